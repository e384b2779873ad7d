// Package cache keeps byte strings in a directory, under the hash of all that they were computed from.
//
// An entry is written under a temporary name and renamed, and ends in a checksum of its key and
// content. Any number of processes may share a directory without locks, and whatever goes wrong with
// it, the worst outcome is a miss.
package cache

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/polyan/polyan/internal/driver/atomicfile"
)

// A Cache is safe for concurrent use. A nil one holds nothing.
type Cache struct {
	dir     string
	build   Key
	failure atomic.Pointer[error]
}

// FromEnvironment returns the cache that POLYAN_CACHE names, or else the user's default one.
// It returns nil if the variable is "off".
func FromEnvironment() (*Cache, error) {
	dir := os.Getenv("POLYAN_CACHE")
	if dir == "off" {
		return nil, nil
	}
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return nil, fmt.Errorf("POLYAN_CACHE is not set, and %w", err)
		}
		dir = filepath.Join(base, "polyan")
	}
	build, err := HashExecutable()
	if err != nil {
		return nil, fmt.Errorf("cannot identify this build: %w", err)
	}
	return New(dir, build), nil
}

// New returns the cache in dir, which need not exist. It sees only the entries of the given build.
func New(dir string, build Key) *Cache { return &Cache{dir: dir, build: build} }

// HashExecutable identifies the running build.
func HashExecutable() (Key, error) {
	// Where there is one, this name still gives the running program after a new one is installed over it.
	file, err := os.Open("/proc/self/exe")
	if err != nil {
		var name string
		if name, err = os.Executable(); err == nil {
			file, err = os.Open(name)
		}
	}
	if err != nil {
		return Key{}, err
	}
	defer file.Close()
	h := NewHash()
	_, err = io.Copy(h.state, file)
	return h.Sum(), err
}

func (c *Cache) file(key Key) string {
	sum := NewHash().Key(c.build).Key(key).Sum()
	name := hex.EncodeToString(sum[:])
	return filepath.Join(c.dir, name[:2], name+entrySuffix)
}

func (c *Cache) checksum(key Key, content []byte) []byte {
	sum := NewHash().Key(c.build).Key(key).Bytes(content).Sum()
	return sum[:]
}

// Get returns what was put under key, if it is still there and intact.
func (c *Cache) Get(key Key) ([]byte, bool) {
	if c == nil {
		return nil, false
	}
	name := c.file(key)
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return nil, false
	}
	entry, err := os.ReadFile(name)
	end := len(entry) - len(key)
	if err != nil || end < 0 || !bytes.Equal(entry[end:], c.checksum(key, entry[:end])) {
		return nil, false
	}
	if now := time.Now(); now.Sub(info.ModTime()) > touchInterval {
		os.Chtimes(name, now, now) // at worst it is trimmed early
	}
	return entry[:end:end], true
}

// Put stores content under key. If it cannot, Err says why.
func (c *Cache) Put(key Key, content []byte) {
	if c == nil {
		return
	}
	name, entry := c.file(key), append(content[:len(content):len(content)], c.checksum(key, content)...)
	err := atomicfile.Write(name, entry)
	if errors.Is(err, os.ErrNotExist) {
		if err = os.MkdirAll(filepath.Dir(name), 0o777); err == nil {
			err = atomicfile.Write(name, entry)
		}
	}
	if err != nil {
		c.failure.CompareAndSwap(nil, &err)
	}
}

// Err returns the first failure to store an entry.
func (c *Cache) Err() error {
	if c == nil || c.failure.Load() == nil {
		return nil
	}
	return *c.failure.Load()
}
