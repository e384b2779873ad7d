// Package atomicfile writes files so that a reader sees the old content or the new, never a part.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// TemporaryPrefix starts the name of a file that is being written, or whose writer was killed.
const TemporaryPrefix = ".polyan-tmp-"

// Write replaces the content of a file, or creates it. A file that exists keeps its permissions,
// and a symbolic link keeps pointing to it.
func Write(name string, content []byte) error {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	old, err := os.Stat(name)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(name, content, 0o666) // a pipe or device must not be replaced
	}
	temporary := filepath.Join(filepath.Dir(name), TemporaryPrefix+rand.Text())
	err = os.WriteFile(temporary, content, 0o666)
	if err == nil && old != nil {
		err = os.Chmod(temporary, old.Mode().Perm())
	}
	if err == nil {
		err = os.Rename(temporary, name)
	}
	if err == nil {
		return nil
	}
	os.Remove(temporary)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // without the temporary name
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
