// Package testenv gives tests the files and programs that they need.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/tools/txtar"
)

// Missing skips a test that lacks something, or fails it if CI is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is needed when CI is set", what)
	}
	t.Skipf("%s is not installed", what)
}

// Program returns the path of the first of the named programs that is installed.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0])
	return ""
}

// Module returns a new directory that holds the module "m" with the files of a txtar archive.
func Module(t testing.TB, archive string) string {
	t.Helper()
	dir := t.TempDir()
	Write(t, dir, "-- go.mod --\nmodule m\n\ngo 1.24\n"+archive)
	return dir
}

// Write adds the files of a txtar archive to a directory.
func Write(t testing.TB, dir, archive string) {
	t.Helper()
	for _, file := range txtar.Parse([]byte(archive)).Files {
		name := filepath.Join(dir, file.Name)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, file.Data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
