package runner

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/source"
)

// clockGrain is how long after a write another may still get the same time of modification.
const clockGrain = 2 * time.Second

// sources reads files, from an overlay where it has them.
type sources struct {
	overlay source.Overlay

	mu   sync.Mutex
	seen map[string]seenFile // nil unless files are to be kept between runs
}

type seenFile struct {
	info    os.FileInfo
	content []byte
	sum     cache.Key
}

// read returns the content of a file, and its hash.
func (s *sources) read(name string) ([]byte, cache.Key, error) {
	if _, ok := s.overlay[name]; ok {
		content, err := s.overlay.Read(name)
		return content, cache.NewHash().Bytes(content).Sum(), err
	}
	var info os.FileInfo
	if s.seen != nil {
		info, _ = os.Stat(name)
		s.mu.Lock()
		old, ok := s.seen[name]
		s.mu.Unlock()
		if ok && info != nil && os.SameFile(info, old.info) && info.Size() == old.info.Size() && info.ModTime().Equal(old.info.ModTime()) {
			return old.content, old.sum, nil
		}
	}
	content, err := os.ReadFile(name)
	sum := cache.NewHash().Bytes(content).Sum()
	if err == nil && info != nil && time.Since(info.ModTime()) > clockGrain {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.seen[name] = seenFile{info, content, sum}
	}
	return content, sum, err
}

// namesIn returns the Go and assembly files of a directory, on disk or only in a buffer.
func (s *sources) namesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".go" || isAssembly(entry.Name()) {
			names = append(names, filepath.Join(dir, entry.Name()))
		}
	}
	for name := range s.overlay {
		if filepath.Dir(name) == dir {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
