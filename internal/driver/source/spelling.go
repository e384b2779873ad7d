package source

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// AsOnDisk returns an absolute path in the case that its directories list it in, which is how the go command
// names it. Where the file system ignores case, an editor or a command line may have it in another.
func AsOnDisk(name string) string {
	root := filepath.VolumeName(name) + string(filepath.Separator)
	rest := filepath.ToSlash(strings.TrimPrefix(name, root))
	return filepath.Join(root, filepath.FromSlash(asListed(os.DirFS(root), rest)))
}

func asListed(disk fs.FS, name string) string {
	listed := "."
	for element := range strings.SplitSeq(name, "/") {
		entries, _ := fs.ReadDir(disk, listed)
		isExact := slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == element })
		similar := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), element) })
		if _, err := fs.Stat(disk, path.Join(listed, element)); err == nil && !isExact && similar >= 0 {
			element = entries[similar].Name()
		}
		listed = path.Join(listed, element)
	}
	return listed
}

// SameFile reports whether two paths lead to one file.
func SameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, other := os.Stat(b)
	return err == nil && other == nil && os.SameFile(first, second)
}
