package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/polyan/polyan/cert"
)

// A checkout is the module or workspace whose files "polyan verify -sources" compares with certificates.
type checkout struct {
	dir     string
	modules map[string]string // the directory of each module of a workspace, by its path
}

func openCheckout(dir string) (*checkout, error) {
	if _, err := os.ReadDir(dir); err != nil {
		return nil, fmt.Errorf("cannot read the sources: %w", err)
	}
	c := &checkout{dir, map[string]string{}}
	name := filepath.Join(dir, "go.work")
	content, err := os.ReadFile(name)
	if os.IsNotExist(err) {
		return c, nil
	} else if err != nil {
		return nil, err
	}
	work, err := modfile.ParseWork(name, content, nil)
	if err != nil {
		return nil, err
	}
	for _, use := range work.Use {
		root := use.Path
		if !filepath.IsAbs(root) {
			root = filepath.Join(dir, root)
		}
		if content, err = os.ReadFile(filepath.Join(root, "go.mod")); err != nil {
			return nil, err
		}
		c.modules[modfile.ModulePath(content)] = root
	}
	return c, nil
}

// rootOf returns the directory of the module with the longest path that holds a package.
func (c *checkout) rootOf(pkg string) string {
	for _, module := range slices.Backward(slices.Sorted(maps.Keys(c.modules))) {
		if pkg == module+"_test" || strings.HasPrefix(pkg+"/", module+"/") {
			return c.modules[module]
		}
	}
	return c.dir
}

// compare returns an error unless each source of a certificate is as it was analysed.
func (c *checkout) compare(shown *cert.Report) error {
	for _, path := range slices.Sorted(maps.Keys(shown.Sources)) {
		if !filepath.IsLocal(path) {
			return fmt.Errorf("%w: the source %q is not inside a module", cert.ErrMalformed, path)
		}
		name := filepath.Join(c.rootOf(shown.Package), path)
		content, err := os.ReadFile(name)
		if err != nil {
			return err
		} else if fmt.Sprintf("%x", sha256.Sum256(content)) != shown.Sources[path] {
			return fmt.Errorf("%s is not the file that was analysed", name)
		}
	}
	return nil
}
