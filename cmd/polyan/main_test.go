package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/gotooltest"
	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"polyan": main}) }

func TestScripts(t *testing.T) {
	params := testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			path, err := exec.LookPath("polyan")
			env.Setenv("POLYAN", path)
			env.Setenv("GOPROXY", "off")
			env.Setenv("POLYAN_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return err
		},
		Condition: func(condition string) (bool, error) {
			if condition != "cgo" {
				return false, errors.New("unknown condition " + condition)
			}
			enabled, err := exec.Command("go", "env", "CGO_ENABLED").Output()
			return strings.TrimSpace(string(enabled)) == "1", err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "windows": saveAsOnWindows},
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

// saveAsOnWindows rewrites a file with a byte-order mark and CRLF.
func saveAsOnWindows(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte("\ufeff"+strings.ReplaceAll(ts.ReadFile(args[0]), "\n", "\r\n")), 0o666))
}
