package source

import (
	"net/url"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// URI returns the file URI of an absolute path, or the relative reference of a relative one.
func URI(name string) string { return uriOf(filepath.ToSlash(name), runtime.GOOS == "windows") }

// Path returns the absolute path that a file URI names.
func Path(uri string) (string, bool) {
	name, ok := pathOf(uri, runtime.GOOS == "windows")
	return filepath.FromSlash(name), ok
}

// uriOf and pathOf work on paths with slashes, so that the rules of Windows can be tested anywhere.
func uriOf(name string, windows bool) string {
	u := url.URL{Path: name}
	switch {
	case windows && strings.HasPrefix(name, "//"):
		host, rest, _ := strings.Cut(name[2:], "/")
		u = url.URL{Scheme: "file", Host: host, Path: "/" + rest}
	case windows && hasDrive(name):
		u = url.URL{Scheme: "file", Path: "/" + name}
	case strings.HasPrefix(name, "/"):
		u.Scheme = "file"
	}
	return u.String()
}

func pathOf(uri string, windows bool) (string, bool) {
	// Editors escape hosts such as wsl$, which url.Parse refuses.
	rest, isFile := strings.CutPrefix(uri, "file:")
	name, err := url.PathUnescape(rest)
	if !isFile || err != nil || !strings.HasPrefix(name, "/") {
		return "", false
	}
	host := ""
	if authority, ok := strings.CutPrefix(name, "//"); ok {
		host, name, _ = strings.Cut(authority, "/")
		name = "/" + name
	}
	if windows && host == "" && strings.HasPrefix(name, "//") { // as in file:////server/share
		host, name, _ = strings.Cut(name[2:], "/")
	}
	name = path.Clean("/" + name)
	isLocal := host == "" || host == "localhost"
	switch {
	case !windows:
		return name, isLocal
	case isLocal && hasDrive(name[1:]):
		return strings.ToUpper(name[1:2]) + name[2:], true // as the go command spells it
	}
	return "//" + host + name, host != ""
}

func hasDrive(name string) bool { return len(name) > 2 && name[1:3] == ":/" }
