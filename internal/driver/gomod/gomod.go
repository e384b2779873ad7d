// Package gomod finds the module and the workspace of a directory, as the go command does.
package gomod

import (
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"

	"github.com/polyan/polyan/internal/driver/source"
)

// ModuleRoot returns the directory of the go.mod that dir belongs to, or "".
func ModuleRoot(dir string) string { return parentOf(findAbove(dir, "go.mod")) }

// WorkspaceRoot returns the directory of the go.work that is in effect in dir, or "".
func WorkspaceRoot(dir string) string { return parentOf(workspaceFile(dir)) }

func workspaceFile(dir string) string {
	switch name := os.Getenv("GOWORK"); name {
	case "off":
		return ""
	case "", "auto":
		return findAbove(dir, "go.work")
	default:
		return name
	}
}

func findAbove(dir, base string) string {
	for ; !exists(filepath.Join(dir, base)); dir = filepath.Dir(dir) {
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
	return filepath.Join(dir, base)
}

func parentOf(file string) string {
	if file == "" {
		return ""
	}
	return filepath.Dir(file)
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return err == nil
}

// WorkspaceModules returns the directories of the modules in dir's workspace.
// It leaves a faulty go.work for the go command to report.
func WorkspaceModules(dir string) (dirs []string) {
	name := workspaceFile(dir)
	content, _ := os.ReadFile(name)
	work, err := modfile.ParseWork(name, content, nil)
	if err != nil {
		return nil
	}
	for _, use := range work.Use {
		root := use.Path
		if !filepath.IsAbs(root) {
			root = filepath.Join(filepath.Dir(name), root)
		}
		dirs = append(dirs, root)
	}
	slices.Sort(dirs)
	return dirs
}

// IsBesideWorkspace reports whether dir is in a module that the go.work above it does not use.
func IsBesideWorkspace(dir string) bool {
	root, used := ModuleRoot(dir), WorkspaceModules(dir)
	return root != "" && len(used) > 0 && !slices.ContainsFunc(used, func(other string) bool { return source.SameFile(root, other) })
}
