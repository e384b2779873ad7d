package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/gotooltest"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/testing/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"polyan": main, "cacheprog": cacheProgram})
}

func TestScripts(t *testing.T) { runScripts(t, "testdata/script", "") }

func TestVet(t *testing.T) { runScripts(t, "testdata/vet", "") }

// newerGo has another way of caching in go vet, and more syntax.
const newerGo = "go1.27.3"

func TestNewerGo(t *testing.T) {
	if runner.TooNew(newerGo) == nil {
		t.Skip("the other tests run with a Go that is as new")
	}
	find := exec.Command("go", "env", "GOROOT")
	find.Env = append(find.Environ(), "GOTOOLCHAIN="+newerGo, "GOPROXY=off")
	goroot, err := find.Output()
	if err != nil {
		testenv.Missing(t, "the toolchain "+newerGo)
	}
	for _, dir := range []string{"vet", "newergo"} {
		t.Run(dir, func(t *testing.T) { runScripts(t, "testdata/"+dir, strings.TrimSpace(string(goroot))) })
	}
}

// runScripts uses the go command of goroot, unless that is empty.
func runScripts(t *testing.T, dir, goroot string) {
	checkout, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	params := testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			path, err := exec.LookPath("polyan")
			env.Setenv("POLYAN", path)
			env.Setenv("CHECKOUT", checkout)
			env.Setenv("GOPROXY", "off")
			env.Setenv("POLYAN_CACHE", filepath.Join(env.WorkDir, ".cache"))
			for _, role := range []string{"AUTHOR", "COMMITTER"} {
				env.Setenv("GIT_"+role+"_NAME", "test")
				env.Setenv("GIT_"+role+"_EMAIL", "test@example.com")
			}
			env.Setenv("GIT_CEILING_DIRECTORIES", filepath.Dir(env.WorkDir))
			if goroot != "" {
				env.Setenv("GOROOT", goroot)
				env.Setenv("PATH", filepath.Join(goroot, "bin")+string(os.PathListSeparator)+env.Getenv("PATH"))
			}
			return err
		},
		Condition: func(condition string) (bool, error) {
			if condition != "cgo" {
				return false, errors.New("unknown condition " + condition)
			}
			enabled, err := exec.Command("go", "env", "CGO_ENABLED").Output()
			return strings.TrimSpace(string(enabled)) == "1", err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "control": putControlCharacters, "windows": saveAsOnWindows, "samelines": sameLines,
		},
	}
	if err := gotooltest.Setup(&params); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, params)
}

// status runs a command and requires an exit status: status 2 polyan ./...
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// sameLines requires two files to have the same findings, in any order.
func sameLines(ts *testscript.TestScript, _ bool, args []string) {
	read := func(name string) (lines []string) {
		for line := range strings.Lines(ts.ReadFile(name)) {
			if !strings.HasPrefix(line, "#") {
				lines = append(lines, strings.Join(strings.Fields(line), " "))
			}
		}
		slices.Sort(lines)
		return lines
	}
	if a, b := read(args[0]), read(args[1]); len(a) == 0 || !slices.Equal(a, b) {
		ts.Fatalf("%s has\n%s\n%s has\n%s", args[0], strings.Join(a, "\n"), args[1], strings.Join(b, "\n"))
	}
}

// saveAsOnWindows rewrites a file with a byte-order mark and CRLF.
func saveAsOnWindows(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte("\ufeff"+strings.ReplaceAll(ts.ReadFile(args[0]), "\n", "\r\n")), 0o666))
}

// putControlCharacters replaces each ESC in a file with that character.
func putControlCharacters(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(ts.ReadFile(args[0]), "ESC", "\x1b")), 0o666))
}

func TestHelpFitsAScreen(t *testing.T) {
	lines := strings.Split(usage, "\n")
	if len(lines) > 24 || slices.ContainsFunc(lines, func(line string) bool { return len(line) > 80 }) {
		t.Errorf("the help is larger than 80 by 24:\n%s", usage)
	}
}

// TestKilledRun stops a run as soon as it has written to the cache.
func TestKilledRun(t *testing.T) {
	t.Parallel()
	store := t.TempDir()
	command := func(cache string) *exec.Cmd {
		c := exec.Command("polyan", "-test=false", "-report=all", "math/bits", "unicode/utf8", "unicode/utf16", "cmp", "container/list", "container/ring")
		c.Env = append(c.Environ(), "POLYAN_CACHE="+cache)
		return c
	}
	victim := command(store)
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		if entries, _ := filepath.Glob(filepath.Join(store, "*", "*")); len(entries) > 2 {
			break
		} else if time.Now().After(deadline) {
			t.Fatal("the run writes nothing to the cache")
		}
	}
	victim.Process.Kill()
	victim.Wait()
	want, _ := command("off").CombinedOutput()
	if got, _ := command(store).CombinedOutput(); string(got) != string(want) || !strings.Contains(string(want), "utf8.go") {
		t.Errorf("after the kill, got\n%s\nwant\n%s", got, want)
	}
}
