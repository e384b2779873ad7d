package cache

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/polyan/polyan/internal/driver/atomicfile"
)

const (
	entrySuffix = ".polyan"
	trimStamp   = "polyan-trimmed"

	touchInterval = time.Hour // an entry's time of modification is that of its last use, to within this
	trimInterval  = 24 * time.Hour
	lifetime      = 5 * 24 * time.Hour
)

// Trim removes the entries that have not been used for five days, and what killed runs left behind.
// It looks at most once a day, and leaves alone any file that a cache would not have made.
func (c *Cache) Trim() {
	if c == nil {
		return
	}
	stamp := filepath.Join(c.dir, trimStamp)
	if info, err := os.Stat(stamp); err == nil && time.Since(info.ModTime()).Abs() < trimInterval {
		return
	}
	if atomicfile.Write(stamp, nil) != nil {
		return
	}
	for i := range 256 {
		dir := filepath.Join(c.dir, fmt.Sprintf("%02x", i))
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			if !strings.HasSuffix(entry.Name(), entrySuffix) && !strings.HasPrefix(entry.Name(), atomicfile.TemporaryPrefix) {
				continue
			}
			if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > lifetime {
				os.Remove(filepath.Join(dir, entry.Name()))
			}
		}
	}
}
