package source

import (
	"net/url"
	"path/filepath"
	"strings"
)

// URI returns the file URI of an absolute path, or the relative reference of a relative one.
func URI(path string) string {
	u := url.URL{Path: filepath.ToSlash(path)}
	if filepath.IsAbs(path) {
		u.Scheme, u.Path = "file", "/"+strings.TrimPrefix(u.Path, "/") // as in file:///C:/dir
	}
	return u.String()
}

// Path returns the absolute path that a file URI names.
func Path(uri string) (string, bool) {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" {
		return "", false
	}
	path := filepath.FromSlash(u.Path)
	if drive := filepath.VolumeName(strings.TrimPrefix(u.Path, "/")); drive != "" {
		path = strings.ToUpper(drive) + path[1+len(drive):] // as the go command spells it
	}
	return filepath.Clean(path), filepath.IsAbs(path)
}
