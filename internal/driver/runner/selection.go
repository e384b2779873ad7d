package runner

import (
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// wants reports whether the findings of a file belong in the outcome.
func (c *Config) wants(file string) bool {
	return (c.Files == nil || slices.Contains(c.Files, file)) && (c.Exclude == nil || !c.Exclude(file))
}

// selectRoots drops the packages that have no wanted file, and with them their errors. It also
// returns those of the Files that the go command leaves out of their packages.
func (c *Config) selectRoots(all []*packages.Package) (roots []*packages.Package, leftOut []string) {
	for _, file := range c.Files {
		isIgnored := func(p *packages.Package) bool { return slices.Contains(p.IgnoredFiles, file) }
		isHidden := strings.ContainsAny(filepath.Base(file)[:1], "._")
		if isHidden || slices.ContainsFunc(all, isIgnored) {
			leftOut = append(leftOut, file)
		}
	}
	for _, p := range all {
		isUnlisted := len(p.GoFiles) == 0 && (c.Files == nil || len(p.IgnoredFiles) == 0)
		if isUnlisted || slices.ContainsFunc(p.GoFiles, c.wants) {
			roots = append(roots, p)
		}
	}
	return roots, leftOut
}
