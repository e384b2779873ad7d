package runner

import (
	"cmp"
	"context"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/internal/driver/cache"
)

// A listing is the go command's answer for one file. Asking takes longer than most analyses,
// so it stands until something changes that the answer depends on.
type listing struct {
	file     string
	roots    []*packages.Package // the one that holds the file, if any does
	dirs     []string            // of the packages that can be edited
	modFiles []string
	faulty   bool // the cure, such as a download, may not show in any file

	fingerprint cache.Key
	headers     map[cache.Key]cache.Key // by the hash of the whole file
}

func isTestFile(name string) bool { return strings.HasSuffix(name, "_test.go") }

func listFor(ctx context.Context, config Config, file string, files *sources) (*listing, error) {
	dir := filepath.Dir(file)
	config.Dir, config.Tests, config.Patterns = nearestOnDisk(dir), isTestFile(file), []string{dir}
	config.Files = []string{file}
	all, _, err := load(ctx, config, files.overlay)
	lacksFile := func(p *packages.Package) bool { return !slices.Contains(p.GoFiles, file) }
	inPackage := slices.ContainsFunc(all, func(p *packages.Package) bool { return len(p.GoFiles) > 0 })
	roots := slices.DeleteFunc(all, lacksFile)
	if len(roots) == 0 && ctx.Err() == nil {
		// It may be a program in one file. But a part of a package, left out by its build constraints, is not
		// analysed alone: what is proved of a function can depend on its callers.
		config.Patterns = []string{file}
		all, _, err = load(ctx, config, files.overlay)
		roots = slices.DeleteFunc(all, func(p *packages.Package) bool { return lacksFile(p) || inPackage && p.Name != "main" })
	}
	if err != nil || ctx.Err() != nil {
		return nil, fmt.Errorf("cannot list the package of %s: %w", file, cmp.Or(ctx.Err(), err))
	}

	l := &listing{file: file, roots: roots, dirs: []string{dir}}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		l.modFiles = append(l.modFiles, filepath.Join(dir, "go.mod"), filepath.Join(dir, "go.work"))
	}
	for p := range packages.Postorder(roots) {
		l.faulty = l.faulty || len(p.Errors) > 0
		if isEditable(p) {
			l.dirs = append(l.dirs, p.Dir)
		}
		if isEditable(p) && p.Module != nil && !slices.Contains(l.modFiles, p.Module.GoMod) {
			l.modFiles = append(l.modFiles, p.Module.GoMod)
		}
	}
	slices.Sort(l.dirs)
	l.dirs = slices.Compact(l.dirs)
	l.fingerprint = l.hash(files)
	return l, nil
}

// nearestOnDisk returns dir or its closest ancestor that exists. A new buffer may be in a new directory.
func nearestOnDisk(dir string) string {
	if _, err := os.Stat(dir); err != nil && dir != filepath.Dir(dir) {
		return nearestOnDisk(filepath.Dir(dir))
	}
	return dir
}

// isEditable is false of the standard library and of downloaded modules.
func isEditable(p *packages.Package) bool {
	if m := p.Module; m != nil {
		return cmp.Or(m.Replace, m).Version == ""
	}
	first, _, _ := strings.Cut(p.PkgPath, "/")
	return strings.Contains(first, ".")
}

func (l *listing) serves(file string) bool {
	holds := func(p *packages.Package) bool { return slices.Contains(p.GoFiles, file) }
	return file == l.file || isTestFile(file) == isTestFile(l.file) && slices.ContainsFunc(l.roots, holds)
}

func (l *listing) isCurrent(files *sources) bool { return !l.faulty && l.hash(files) == l.fingerprint }

// hash covers the module files, and the names and headers of the source files.
func (l *listing) hash(files *sources) cache.Key {
	h := cache.NewHash()
	for _, name := range l.modFiles {
		_, sum, _ := files.read(name)
		h.Key(sum)
	}
	headers := map[cache.Key]cache.Key{}
	for _, dir := range l.dirs {
		for _, name := range files.namesIn(dir) {
			if h.Strings(name); !strings.HasSuffix(name, ".go") {
				continue
			}
			content, sum, _ := files.read(name)
			header, ok := l.headers[sum]
			if !ok {
				header = hashHeader(content)
			}
			headers[sum] = header
			h.Key(header)
		}
	}
	l.headers = headers
	return h.Sum()
}

// hashHeader covers what the go command reads of a file: its constraints, package name and imports,
// or all of it if cgo is to rewrite it.
func hashHeader(content []byte) cache.Key {
	h := cache.NewHash()
	file, err := parser.ParseFile(token.NewFileSet(), "", string(content), parser.ImportsOnly|parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return h.Strings(err.Error()).Sum()
	}
	h.Strings(file.Name.Name)
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text, "//go:build") || strings.Contains(comment.Text, "+build") {
				h.Strings(comment.Text)
			}
		}
	}
	for _, spec := range file.Imports {
		if h.Strings(spec.Path.Value); spec.Path.Value == `"C"` {
			h.Bytes(content)
		}
	}
	return h.Sum()
}
