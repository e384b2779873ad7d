package source

import (
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
)

func TestURIs(t *testing.T) {
	for _, tc := range []struct {
		windows   bool
		path, uri string
		others    []string
	}{
		{false, "/a b/#1.go", "file:///a%20b/%231.go", []string{"file://localhost/a%20b/%231.go", "file:/a%20b/x/../%231.go"}},
		{true, "C:/a/b.go", "file:///C:/a/b.go", []string{"file:///c%3A/a/b.go"}},
		{true, "//server/share/a.go", "file://server/share/a.go", []string{"file:////server/share/a.go"}},
		{true, "//wsl$/Debian/a.go", "file://wsl$/Debian/a.go", []string{"file://wsl%24/Debian/a.go"}},
	} {
		if got := uriOf(tc.path, tc.windows); got != tc.uri {
			t.Errorf("the URI of %s is %s, want %s", tc.path, got, tc.uri)
		}
		for _, uri := range append(tc.others, tc.uri) {
			if got, ok := pathOf(uri, tc.windows); !ok || got != tc.path {
				t.Errorf("%s names %s (%v), want %s", uri, got, ok, tc.path)
			}
		}
	}
	for _, uri := range []string{"untitled:1", "file://server/a.go", "file:a.go", "file:///%zz"} {
		if got, ok := pathOf(uri, false); ok {
			t.Errorf("%s names the local file %s", uri, got)
		}
	}
}

// caseless opens its files by any case of their names.
type caseless struct{ files fstest.MapFS }

func (c caseless) Open(name string) (fs.File, error) {
	for known := range c.files {
		if strings.EqualFold(known, name) {
			name = known
		}
	}
	return c.files.Open(name)
}

func TestAsListed(t *testing.T) {
	files := fstest.MapFS{"App": {Mode: fs.ModeDir}, "App/Main.go": {}}
	for name, want := range map[string]string{"app/main.GO": "App/Main.go", "APP/new.go": "App/new.go"} {
		if got := asListed(caseless{files}, name); got != want {
			t.Errorf("%s is listed as %s, want %s", name, got, want)
		}
		if got := asListed(files, name); got != name {
			t.Errorf("where case matters, %s is taken for %s", name, got)
		}
	}
}
