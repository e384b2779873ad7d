// Release builds an archive of polyan for each system, and a file of their checksums.
//
// Usage, at the top of a clone:
//
//	go run ./tools/release [-o DIR] [-targets linux/amd64,...] VERSION
//
// The same sources, version and Go give the same bytes.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/semver"
)

const allTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

func main() {
	dir := flag.String("o", "dist", "the directory for the archives")
	targets := flag.String("targets", allTargets, "the systems to build for")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: go run ./tools/release [-o DIR] [-targets GOOS/GOARCH,...] VERSION")
		os.Exit(2)
	}
	if err := release(".", *dir, flag.Arg(0), strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// release writes the checksums last, so that they are there only if all went well.
func release(checkout, dir, version string, targets []string) error {
	if semver.Canonical(version) != version || version == "" {
		return fmt.Errorf("%q is not a version such as v1.2.3 or v1.2.3-rc.1", version)
	}
	manual, err := readManual(os.DirFS(checkout))
	if err != nil {
		return fmt.Errorf("%w; run this at the top of a clone", err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var checksums []byte
	for _, target := range targets {
		goos, goarch, ok := strings.Cut(target, "/")
		if !ok {
			return fmt.Errorf("the target %q is not of the form GOOS/GOARCH", target)
		}
		program, err := build(checkout, version, goos, goarch)
		if err != nil {
			return fmt.Errorf("building for %s: %w", target, err)
		}
		folder, extension, pack := fmt.Sprintf("polyan_%s_%s_%s", version, goos, goarch), ".tar.gz", packTar
		if goos == "windows" {
			extension, pack = ".zip", packZip
		}
		archive, err := pack(folder, append([]member{program}, manual...))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, folder+extension), archive, 0o666)
		}
		if err != nil {
			return err
		}
		fmt.Println(filepath.Join(dir, folder+extension))
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(archive), folder+extension)
	}
	return os.WriteFile(filepath.Join(dir, "polyan_"+version+"_checksums.txt"), checksums, 0o666)
}

func readManual(checkout fs.FS) (members []member, err error) {
	add := func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(checkout, name)
		members = append(members, member{name, 0o644, content})
		return err
	}
	err = errors.Join(fs.WalkDir(checkout, "README.md", add), fs.WalkDir(checkout, "docs", add))
	return members, err
}

func build(checkout, version, goos, goarch string) (member, error) {
	program := member{name: "polyan", mode: 0o755}
	if goos == "windows" {
		program.name += ".exe"
	}
	scratch, err := os.MkdirTemp("", "polyan-release")
	if err != nil {
		return program, err
	}
	defer os.RemoveAll(scratch)
	output := filepath.Join(scratch, program.name)
	command := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w -X main.release="+version, "-o", output, "./cmd/polyan")
	command.Dir, command.Stderr = checkout, os.Stderr
	command.Env = append(command.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	if err := command.Run(); err != nil {
		return program, err
	}
	program.content, err = os.ReadFile(output)
	return program, err
}
