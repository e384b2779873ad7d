package differential

import (
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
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

// bodies returns the syntax of a file, and where the body of each function starts and ends.
func bodies(t *testing.T, source string) (file *ast.File, spans [][2]int) {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok {
			spans = append(spans, [2]int{int(fn.Body.Pos() - file.FileStart), int(fn.Body.End() - file.FileStart)})
		}
	}
	return file, spans
}

// switchable returns a file in which each function has its faulty bodies beside its own, chosen by the variable injectedFault.
func switchable(t *testing.T, path string, faults []fault) (pkg, source string) {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	source = string(content)
	file, spans := bodies(t, source)
	branches := make([]string, len(spans))
	for _, f := range faults {
		_, faulty := bodies(t, f.source)
		for i, span := range faulty {
			if body := f.source[span[0]:span[1]]; body != source[spans[i][0]:spans[i][1]] {
				branches[i] += fmt.Sprintf("if injectedFault == %q %s else ", f.name, body)
			}
		}
	}
	for i, span := range slices.Backward(spans) {
		source = source[:span[0]] + "{ " + branches[i] + source[span[0]:span[1]] + " }" + source[span[1]:]
	}
	return file.Name.Name, source
}

// overlay returns the flag that builds one polyan with all the faults, and leaves the real files alone.
// The name of the executable says which fault is in force.
func overlay(t *testing.T, faults []fault) string {
	byPath := map[string][]fault{}
	for _, f := range faults {
		byPath[f.path] = append(byPath[f.path], f)
	}
	dir, replaced := t.TempDir(), map[string]string{}
	write := func(name, content string) string {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(dir, name)
	}
	for path, faults := range byPath {
		pkg, source := switchable(t, path, faults)
		replaced[path] = write(faults[0].name+".go", source)
		replaced[filepath.Join(filepath.Dir(path), "injected.go")] = write(pkg+".go", "package "+pkg+`
			import ("os"; "path/filepath")
			var injectedFault = filepath.Base(os.Args[0])`)
	}
	replacements, _ := json.Marshal(map[string]map[string]string{"Replace": replaced})
	return "-overlay=" + write("overlay.json", string(replacements))
}

// TestFaultsAreNoticed checks the net itself. Without -faults it only requires that each fault still applies.
func TestFaultsAreNoticed(t *testing.T) {
	faults := readFaults(t)
	if !*injectFaults {
		return
	}
	const maxBatches = 10
	batches := map[Config]*Batch{}
	dir, withAll := t.TempDir(), build(t, overlay(t, faults))
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			polyan := filepath.Join(filepath.Dir(withAll), f.name)
			if err := os.Link(withAll, polyan); err != nil {
				t.Fatal(err)
			}
			for i := range maxBatches {
				config := Config{First: i * quickUnits, Count: quickUnits, Arch: runtime.GOARCH, Library: f.library}
				if batches[config] == nil {
					batches[config] = newBatch(t, filepath.Join(dir, strconv.Itoa(len(batches))), config)
				}
				j, err := batches[config].Judge(polyan)
				if _, cause, crashed := strings.Cut(fmt.Sprint(err), "internal error: "); crashed {
					t.Logf("noticed in batch %d, by the internal error %.60q", i+1, cause)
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
