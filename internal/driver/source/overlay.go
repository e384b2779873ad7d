package source

import (
	"io/fs"
	"maps"
	"os"
)

// An Overlay holds contents that stand in for files on disk, by absolute path. A nil content hides the file.
type Overlay map[string][]byte

// Read returns the content of a file, from the overlay or else from disk.
func (o Overlay) Read(name string) ([]byte, error) {
	content, ok := o[name]
	if !ok {
		return os.ReadFile(name)
	} else if content == nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return content, nil
}

// With returns an overlay in which the files of top stand in for those of o.
func (o Overlay) With(top Overlay) Overlay {
	both := Overlay{}
	maps.Copy(both, o)
	maps.Copy(both, top)
	return both
}
