package config

import (
	"os"
	"path/filepath"

	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/gomod"
)

// FileName is the name of the file of settings.
const FileName = "polyan.toml"

// locate returns the file at the root of dir's module, or else that at the root of its workspace, or "".
func locate(dir string) string {
	for _, root := range []string{gomod.ModuleRoot(dir), gomod.WorkspaceRoot(dir)} {
		name := filepath.Join(root, FileName)
		if _, err := os.Lstat(name); root != "" && err == nil {
			return name
		}
	}
	return ""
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
	for _, root := range append(gomod.WorkspaceModules(dir), dir) {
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
