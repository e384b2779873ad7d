package main

import (
	"archive/zip"
	"bytes"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/polyan/polyan/internal/testing/testenv"
)

var builds = flag.Bool("build", false, "build a release for this system, which compiles everything anew")

func TestReleasedProgramFindsTheBug(t *testing.T) {
	if !*builds {
		t.Skip("needs -build")
	}
	demo, err := os.ReadFile("../../testdata/src/demo/demo.go")
	if err != nil {
		t.Fatal(err)
	}
	dir := testenv.Module(t, "-- demo.go --\n"+string(demo))
	if err := release("../..", dir, "v1.2.3", []string{runtime.GOOS + "/" + runtime.GOARCH}); err != nil {
		t.Fatal(err)
	}
	folder := "polyan_v1.2.3_" + runtime.GOOS + "_" + runtime.GOARCH
	program := filepath.Join(dir, folder, "polyan")
	for _, step := range []struct {
		args   []string
		status int
		output string
	}{
		{[]string{testenv.Program(t, "sha256sum"), "-c", "polyan_v1.2.3_checksums.txt"}, 0, ".tar.gz: OK"},
		{[]string{testenv.Program(t, "tar"), "xvzf", folder + ".tar.gz"}, 0, "docs/usage.md"},
		{[]string{program, "-version"}, 0, "polyan v1.2.3 "},
		{[]string{program}, 1, "demo.go:14:11: s[i] is out of range"},
	} {
		command := exec.Command(step.args[0], step.args[1:]...)
		command.Dir, command.Env = dir, append(os.Environ(), "POLYAN_CACHE=off")
		if output, err := command.CombinedOutput(); command.ProcessState.ExitCode() != step.status || !strings.Contains(string(output), step.output) {
			t.Fatalf("%v: %v\n%s", step.args, err, output)
		}
	}
}

func TestZip(t *testing.T) {
	packed, err := packZip("top", []member{{"polyan.exe", 0o755, []byte("MZ")}})
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	if content, err := fs.ReadFile(archive, "top/polyan.exe"); string(content) != "MZ" {
		t.Errorf("got %q, %v", content, err)
	}
}

func TestBadArguments(t *testing.T) {
	for cause, err := range map[string]error{
		"not a version":  release("../..", t.TempDir(), "1.2 -X", nil),
		"GOOS/GOARCH":    release("../..", t.TempDir(), "v1.2.3", []string{"linux"}),
		"top of a clone": release(".", t.TempDir(), "v1.2.3", nil),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want %q", err, cause)
		}
	}
}
