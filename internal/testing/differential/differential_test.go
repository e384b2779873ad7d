package differential

import (
	"cmp"
	"errors"
	"flag"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"syscall"
	"testing"

	// The tests run polyan as a command. This makes the go command rerun them when the analyzer changes.
	_ "github.com/polyan/polyan/internal/driver/runner"
)

var (
	first     = flag.Int("first", 0, "the first seed")
	functions = flag.Int("functions", 0, "long mode: go on until this many functions have been tested")
	arch      = flag.String("arch", runtime.GOARCH, "the GOARCH of the long mode")
	keep      = flag.String("keep", "", "a directory in which to leave the last batch")
)

const (
	quickUnits = 400
	longUnits  = 2000 // in each batch
)

// build returns a polyan executable, built with the given flags.
func build(t *testing.T, flags ...string) string {
	t.Helper()
	polyan := filepath.Join(t.TempDir(), "polyan.exe")
	command := exec.Command("go", append(append([]string{"build", "-buildvcs=false", "-o", polyan}, flags...), "../../../cmd/polyan")...)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return polyan
}

func newBatch(t *testing.T, dir string, config Config) *Batch {
	t.Helper()
	b, err := NewBatch(dir, config)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// requireSound judges a batch, and has its proofs certified, which is a second opinion on the fixpoint.
func requireSound(t *testing.T, polyan string, b *Batch) {
	t.Helper()
	certificates := t.TempDir()
	j, err := b.Judge(polyan, "-certify="+certificates)
	if err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command(polyan, "verify", certificates).CombinedOutput()
	uncertified := regexp.MustCompile(`(?m)^not certified: .*`).FindAllString(string(output), -1)
	if err != nil {
		t.Errorf("%v\n%s", err, output)
	} else if len(uncertified) > j.Proved/100 {
		t.Errorf("more than 1%% of the proofs have no witness: %q", uncertified)
	}
	for _, description := range j.Unsound[:min(len(j.Unsound), 5)] {
		t.Error(description)
	}
	t.Logf("seeds %d to %d for %s: %d functions, %d checks proved, %d seen to panic, %d watched ranges, %d unsound, %d not certified",
		b.First, b.First+b.Count-1, b.Arch, b.Functions, j.Proved, j.Panics, j.Watches, len(j.Unsound), len(uncertified))
	if min(j.Proved, j.Panics, j.Watches) < b.Count/4 {
		t.Error("the programs have too few proofs or violations to show anything")
	}
}

func TestQuick(t *testing.T) {
	polyan := build(t)
	requireSound(t, polyan, newBatch(t, cmp.Or(*keep, t.TempDir()), Config{First: *first, Count: quickUnits, Arch: runtime.GOARCH}))
	t.Run("386", func(t *testing.T) {
		if runtime.GOARCH != "amd64" || runtime.GOOS != "linux" {
			t.Skip("386 programs are run only on linux/amd64")
		}
		b, err := NewBatch(t.TempDir(), Config{First: *first + quickUnits, Count: quickUnits / 4, Arch: "386"})
		if errors.Is(err, syscall.ENOEXEC) {
			t.Skip("this kernel does not run 386 programs, and qemu-i386 is not installed")
		} else if err != nil {
			t.Fatal(err)
		}
		requireSound(t, polyan, b)
	})
}

func TestLong(t *testing.T) {
	if *functions == 0 {
		t.Skip("needs -functions=N")
	}
	polyan := build(t)
	for done, seed := 0, *first; done < *functions; seed += longUnits {
		b := newBatch(t, cmp.Or(*keep, t.TempDir()), Config{First: seed, Count: min(longUnits, *functions), Arch: *arch, Baseline: seed/longUnits%2 == 1, Library: true})
		requireSound(t, polyan, b)
		done += b.Functions
	}
}
