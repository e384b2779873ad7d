// Package differential tests polyan's proofs against what compiled Go really does.
//
// It generates programs whose guards are nearly right, compiles them with the go command and runs
// them on edge and random inputs. No check that such a run violates may be proved.
package differential

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/polyan/polyan/internal/testing/differential/harness"
)

//go:embed harness/*.go
var harnessFiles embed.FS

// A Config chooses the programs of a batch.
type Config struct {
	First, Count int    // the seeds of its units
	Arch         string // a GOARCH whose programs this machine can run
	Baseline     bool   // on amd64, do without the instructions of GOAMD64=v3, which fuse products with sums
	Library      bool   // call the standard library too, which makes the analysis slower to start
}

func (c Config) wordBits() int {
	if c.Arch == "386" || c.Arch == "arm" || c.Arch == "mips" || c.Arch == "mipsle" {
		return 32
	}
	return 64
}

// A violation is a check that a run has broken.
type violation struct {
	pkg    string
	line   int
	kind   string
	caller int // the line in package prog that made the call, or 0
}

type observations struct {
	harness.Report
	violations []violation
}

// A Batch is a module of generated code, and what running it has shown.
type Batch struct {
	Config
	Dir       string // holds the module for polyan to analyse
	Functions int    // declarations and literals

	sources    map[string][]string // lines by package
	violations []violation
}

// NewBatch generates, compiles and runs a batch in an empty directory.
func NewBatch(dir string, config Config) (*Batch, error) {
	b := &Batch{Config: config, Dir: filepath.Join(dir, "analysed"), sources: map[string][]string{}}
	entries, err := b.generate()
	if err != nil {
		return nil, err
	}
	seen, err := b.observe(filepath.Join(dir, "compiled"), entries)
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for pkg, lines := range b.sources {
		files[pkg+"/"+pkg+".go"] = analysed(pkg, lines, seen)
		b.sources[pkg] = strings.Split(files[pkg+"/"+pkg+".go"], "\n")
	}
	for _, p := range seen.Panics {
		seen.violations = append(seen.violations, violation{p.Package, p.Line, p.Kind, p.Caller})
	}
	b.violations = seen.violations
	return b, writeModule(b.Dir, files)
}

const unitHeading = "// Seed "

func (b *Batch) generate() (entries []string, err error) {
	g := parseGrammar(grammarText)
	declarations := map[string][]string{"lib": {libPrelude}}
	for seed := b.First; seed < b.First+b.Count; seed++ {
		u, heading := generate(g, b.Config, seed), fmt.Sprint(unitHeading, seed)
		declarations["prog"] = append(append(declarations["prog"], heading), u.main...)
		declarations["lib"] = append(append(declarations["lib"], heading), u.lib...)
		for _, name := range u.entries {
			entries = append(entries, fmt.Sprintf("{Seed: %d, Func: prog.%s},\n", seed, name))
		}
	}
	for pkg := range declarations {
		var functions int
		if b.sources[pkg], functions, err = layOut(pkg, declarations[pkg]); err != nil {
			return nil, err
		}
		b.Functions += functions
	}
	return entries, nil
}

// observe runs the instrumented program.
func (b *Batch) observe(dir string, entries []string) (*observations, error) {
	files := map[string]string{"main.go": `package main
import ("generated/harness"; "generated/prog")
func main() { harness.Main([]harness.Entry{` + "\n" + strings.Join(entries, "") + "}) }"}
	for pkg, lines := range b.sources {
		files[pkg+"/"+pkg+".go"] = instrumented(pkg, lines)
	}
	names, _ := fs.Glob(harnessFiles, "harness/*.go")
	for _, name := range names {
		content, _ := harnessFiles.ReadFile(name)
		files[name] = string(content)
	}
	if err := writeModule(dir, files); err != nil {
		return nil, err
	}
	program := filepath.Join(dir, "generated.exe")
	if _, err := b.run(dir, "go", "build", "-trimpath", "-ldflags=-s -w", "-gcflags=-dwarf=false", "-o", program); err != nil {
		return nil, err
	}
	output, err := b.run(dir, program)
	if emulator, _ := exec.LookPath("qemu-i386"); errors.Is(err, syscall.ENOEXEC) && b.Arch == "386" && emulator != "" {
		output, err = b.run(dir, emulator, "-E", "GODEBUG=asyncpreemptoff=1", program)
	}
	if err != nil && !b.Baseline && strings.Contains(err.Error(), "microarchitecture") {
		b.Baseline = true // the processor lacks those instructions
		return b.observe(dir, entries)
	} else if err != nil {
		return nil, err
	}
	seen := &observations{}
	return seen, json.Unmarshal(output, &seen.Report)
}

func writeModule(dir string, files map[string]string) error {
	files["go.mod"] = "module generated\n\ngo 1.26\n"
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			return err
		}
	}
	return nil
}

// run returns what a command prints. It takes a non-zero status for an error only if the command complains.
func (b *Batch) run(dir, name string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	command := exec.Command(name, args...)
	command.Dir, command.Stderr = dir, &stderr
	command.Env = append(command.Environ(), "GOARCH="+b.Arch, "CGO_ENABLED=0", "GOWORK=off", "GOFLAGS=")
	if b.Arch == "amd64" && !b.Baseline {
		command.Env = append(command.Env, "GOAMD64=v3")
	}
	// A cache beside the executable spares later batches the analysis of the standard library.
	command.Env = append(command.Env, "POLYAN_CACHE="+name+".cache")
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err == nil || ok && exit.ExitCode() == 1 && stderr.Len() == 0 {
		return output, nil
	}
	return nil, fmt.Errorf("%s in %s: %w\n%.4000s", name, dir, err, &stderr)
}
