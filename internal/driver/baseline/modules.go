package baseline

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/module"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

// modulesOf returns the directory of each module that holds one of the packages, by its path.
func modulesOf(packages []*runner.Package) map[string]string {
	dirs := map[string]string{}
	for _, p := range packages {
		if within, ok := pathWithin(p.Module, p.Path); ok && p.Module != "" {
			if strings.HasSuffix(p.Name, "_test") {
				within = strings.TrimSuffix(within, "_test")
			}
			dirs[p.Module] = strings.TrimSuffix(p.Dir, filepath.FromSlash(within))
		}
	}
	return dirs
}

// pathWithin returns what follows the path of a module in that of a package, if the package may belong to it.
func pathWithin(module, pkg string) (string, bool) {
	rest, ok := strings.CutPrefix(pkg, module)
	return rest, ok && (rest == "" || rest == "_test" || rest[0] == '/')
}

func withoutMajor(path string) string {
	prefix, _, _ := module.SplitPathVersion(path)
	return prefix
}

// upgraded returns the path that a package has now that its module has moved to a later major version.
func upgraded(pkg string, modules map[string]string) string {
	for path := range modules {
		if _, ok := pathWithin(path, pkg); ok {
			return pkg
		}
	}
	longest, now := "", pkg
	for _, path := range slices.Sorted(maps.Keys(modules)) {
		for _, old := range earlierPaths(path) {
			if rest, ok := pathWithin(old, pkg); ok && len(old) > len(longest) {
				longest, now = old, path+rest
			}
		}
	}
	return now
}

// maxMajors bounds the earlier versions that are tried, for modules that number theirs by date.
const maxMajors = 100

// earlierPaths returns the paths of a module at its earlier major versions.
func earlierPaths(path string) (paths []string) {
	prefix, suffix, _ := module.SplitPathVersion(path)
	if suffix == "" {
		return nil
	}
	mark := strings.TrimRight(suffix, "0123456789") // "/v", or ".v" at gopkg.in
	major, _ := strconv.Atoi(strings.TrimPrefix(suffix, mark))
	for n := max(major-maxMajors, 0); n < major; n++ {
		paths = append(paths, prefix+mark+strconv.Itoa(n))
	}
	return append(paths, prefix)
}

// Stale describes those of the entries that a run of the packages would have matched if their findings were
// still there, and those of packages that are gone. The run is one that shows the given kinds and verdicts.
func (b *Baseline) Stale(packages []*runner.Package, shows func(analysis.Kind, analysis.Verdict) bool) (lines []string) {
	modules, analysed := modulesOf(packages), map[string]bool{}
	for _, p := range packages {
		analysed[p.Path] = true
	}
	for _, e := range b.entries {
		isJudged := analysed[e.Package] && shows(analysis.Kind(e.Kind), severity(e.Verdict))
		if isJudged || !analysed[e.Package] && isGone(e.Package, modules) {
			lines = append(lines, e.Code+" in "+cmp.Or(e.Function, e.Package))
		}
	}
	slices.Sort(lines)
	return lines
}

func isGone(pkg string, modules map[string]string) (gone bool) {
	for path, dir := range modules {
		if rest, ok := pathWithin(path, pkg); ok {
			if _, err := os.Stat(filepath.Join(dir, strings.TrimSuffix(rest, "_test"))); err == nil {
				return false
			}
			gone = true
		}
	}
	return gone
}
