package differential

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var injectFaults = flag.Bool("faults", false, "break the analyzer in each way that testdata/faults.txt lists")

// A fault is a source file of the analyzer with one unsound change.
type fault struct {
	name, path, source string
	library            bool // only programs that call the standard library can show it
}

func readFaults(t *testing.T) (faults []fault) {
	table, err := os.ReadFile("testdata/faults.txt")
	if err != nil {
		t.Fatal(err)
	}
	lines := slices.DeleteFunc(strings.Split(strings.ReplaceAll(string(table), "\r", ""), "\n"), func(l string) bool { return l == "" || l[0] == '#' })
	for path := ""; len(lines) > 0; lines = lines[3:] {
		if file, ok := strings.CutPrefix(lines[0], "== "); ok {
			path, _ = filepath.Abs("../../../" + file)
			lines = lines[1:]
		}
		source, err := os.ReadFile(path)
		name, library := strings.CutSuffix(lines[0], " library")
		old, replacement := lines[1][2:], lines[2][2:]
		if n := strings.Count(string(source), old); err != nil || n != 1 {
			t.Errorf("update the fault %s in testdata/faults.txt: %s has %q %d times", name, path, old, n)
			continue
		}
		faults = append(faults, fault{name, path, strings.Replace(string(source), old, replacement, 1), library})
	}
	return faults
}

// overlay returns the flag that builds with f, and leaves the real file alone.
func (f fault) overlay(t *testing.T) string {
	source, overlay := filepath.Join(t.TempDir(), "faulty.go"), filepath.Join(t.TempDir(), "overlay.json")
	replacements, _ := json.Marshal(map[string]map[string]string{"Replace": {f.path: source}})
	for path, content := range map[string][]byte{source: []byte(f.source), overlay: replacements} {
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return "-overlay=" + overlay
}

// TestFaultsAreNoticed checks the net itself. Without -faults it only requires that each fault still applies.
func TestFaultsAreNoticed(t *testing.T) {
	faults := readFaults(t)
	if !*injectFaults {
		return
	}
	const maxBatches = 10
	batches := map[Config]*Batch{}
	dir := t.TempDir()
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			polyan := build(t, f.overlay(t))
			for i := range maxBatches {
				config := Config{First: i * quickUnits, Count: quickUnits, Arch: runtime.GOARCH, Library: f.library}
				if batches[config] == nil {
					batches[config] = newBatch(t, filepath.Join(dir, strconv.Itoa(len(batches))), config)
				}
				j, err := batches[config].Judge(polyan)
				if err != nil && strings.Contains(err.Error(), "internal error") {
					t.Logf("noticed in batch %d, by an internal error", i+1)
					return
				} else if err != nil {
					t.Fatal(err)
				} else if len(j.Unsound) > 0 {
					t.Logf("noticed in batch %d, by %d wrong proofs", i+1, len(j.Unsound))
					return
				}
			}
			t.Error("no run contradicts a proof")
		})
	}
}
