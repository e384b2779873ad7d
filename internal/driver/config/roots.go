package config

import (
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"

	"github.com/polyan/polyan/internal/driver/cache"
)

// FileName is the name of the file of settings.
const FileName = "polyan.toml"

// locate returns the file at the root of dir's module, or else that at the root of its workspace, or "".
func locate(dir string) string {
	for _, root := range []string{ModuleRoot(dir), parentOf(WorkspaceFile(dir))} {
		if name := filepath.Join(root, FileName); root != "" && exists(name) {
			return name
		}
	}
	return ""
}

// ModuleRoot returns the directory of the go.mod that dir belongs to, or "".
func ModuleRoot(dir string) string { return parentOf(findAbove(dir, "go.mod")) }

// WorkspaceFile returns the go.work that is in effect in dir, or "".
func WorkspaceFile(dir string) string {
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

// Digest hashes the files that the settings come from, the baseline among them.
func (s *Settings) Digest() cache.Key {
	h := cache.NewHash()
	for _, name := range []string{s.File, s.Baseline} {
		content, _ := os.ReadFile(name) // who reads it for its meaning reports the error
		h.Strings(name).Bytes(content)
	}
	return h.Sum()
}

// DigestAll hashes the settings of each module that a go command in dir may treat as the user's.
// It is for hosts that cache results, and is the zero key if none of them has a file.
func DigestAll(dir string) (digest cache.Key, err error) {
	for _, root := range append(workspaceModules(WorkspaceFile(dir)), dir) {
		s, err := Load(root, nil)
		if err == nil {
			_, err = s.ReadBaseline()
		}
		if err != nil {
			return digest, err
		}
		if s.File != "" {
			digest = cache.NewHash().Key(digest).Key(s.Digest()).Sum()
		}
	}
	return digest, nil
}

// workspaceModules leaves a faulty go.work for the go command to report.
func workspaceModules(name string) (dirs []string) {
	content, _ := os.ReadFile(name)
	work, err := modfile.ParseWork(name, content, nil)
	if err != nil {
		return nil
	}
	for _, use := range work.Use {
		dir := use.Path
		if !filepath.IsAbs(dir) {
			dir = filepath.Join(filepath.Dir(name), dir)
		}
		dirs = append(dirs, dir)
	}
	slices.Sort(dirs)
	return dirs
}
