// Package repro writes Go tests that trigger findings.
package repro

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/format"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/polyan/polyan/internal/driver/runner"
)

// A File holds the tests for the findings of one source file.
type File struct {
	Path    string // beside the source; nothing was there when it was chosen
	Content []byte
	Tests   int
}

// Create writes f, unless something has come to be at its path.
func (f File) Create() error {
	file, err := os.OpenFile(f.Path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(f.Content)
	if err = errors.Join(err, file.Close()); err != nil {
		err = errors.Join(err, os.Remove(f.Path))
	}
	return err
}

// Files returns tests for those findings that have a reproduction, and no test of it yet.
func Files(findings []runner.Finding) (files []File, err error) {
	groups, directories := map[group][]runner.Finding{}, map[string]*directory{}
	for _, f := range findings {
		if f.Reproduction != nil {
			g := group{f.Written.File, f.Package.Name}
			if f.Reproduction.External != nil {
				f.Reproduction, g.pkg = f.Reproduction.External, g.pkg+"_test"
			}
			groups[g] = append(groups[g], f)
		}
	}
	for _, g := range slices.SortedFunc(maps.Keys(groups), compareGroups) {
		dir := filepath.Dir(g.source)
		if directories[dir] == nil {
			if directories[dir], err = readDirectory(dir); err != nil {
				return nil, err
			}
		}
		file, err := directories[dir].testsFor(g, groups[g])
		if err != nil {
			return nil, err
		} else if file.Tests > 0 {
			files = append(files, file)
		}
	}
	return files, nil
}

// A group is the findings of one source file whose tests are in one package: its own, or
// wherever a program outside can bring them about, that of its external tests.
type group struct{ source, pkg string }

func compareGroups(a, b group) int {
	return cmp.Or(cmp.Compare(a.source, b.source), cmp.Compare(b.pkg, a.pkg))
}

// A directory knows the names that a new test must keep clear of.
type directory struct {
	declared map[string]bool
	planned  []string // the paths of the new files
	tests    [][]byte // the content of the files that were written before
}

const prefix = "repro"

func readDirectory(dir string) (*directory, error) {
	d := &directory{declared: map[string]bool{}}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.IsDir() || !strings.HasSuffix(entry.Name(), ".go") {
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		} else if strings.HasPrefix(entry.Name(), prefix) {
			d.tests = append(d.tests, content)
		}
		// A file that does not parse may be for another build, and still yields most of its names.
		syntax, _ := parser.ParseFile(token.NewFileSet(), "", content, parser.SkipObjectResolution)
		for _, decl := range syntax.Decls {
			d.declare(decl)
		}
	}
	return d, err
}

func (d *directory) declare(decl ast.Decl) {
	ast.Inspect(decl, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			d.declared[n.Name.Name] = d.declared[n.Name.Name] || n.Recv == nil
		case *ast.TypeSpec:
			d.declared[n.Name.Name] = true
		case *ast.ValueSpec:
			for _, name := range n.Names {
				d.declared[name.Name] = true
			}
		}
		_, isGroup := n.(*ast.GenDecl)
		return isGroup
	})
}

// fresh returns name, with a number if it is taken.
func (d *directory) fresh(name string) string {
	candidate := name
	for n := 2; d.declared[candidate]; n++ {
		candidate = name + strconv.Itoa(n)
	}
	return candidate
}

func (d *directory) testsFor(g group, findings []runner.Finding) (file File, err error) {
	var body bytes.Buffer
	var imports []string
	testing, t := d.fresh("testing"), d.fresh("t")
	for _, f := range findings {
		call := "\n\t" + strings.ReplaceAll(f.Reproduction.Statements, "\n", "\n\t") + "\n"
		formatted, err := format.Source([]byte(call))
		if err != nil {
			return file, fmt.Errorf("internal error: the test for %v is malformed: %w", f.Position, err)
		} else if slices.ContainsFunc(d.tests, func(old []byte) bool { return bytes.Contains(old, formatted) }) {
			continue
		}
		name := d.fresh("TestRepro" + title(f.Function))
		d.declared[name], imports = true, append(imports, f.Reproduction.Imports...)
		finding := fmt.Sprintf("%s:%d:%d: %s", filepath.Base(f.Position.Filename), f.Position.Line, f.Position.Column, f.Message)
		fmt.Fprintf(&body, "\nfunc %s(%s *%s.T) {\n\t%[2]s.Log(%[4]q)%[5]s}\n", name, t, testing, finding, call)
		file.Tests++
	}
	header := fmt.Sprintf("package %s\n\nimport (\n", g.pkg)
	if testing != "testing" {
		header += testing
	}
	header += " \"testing\"\n"
	slices.Sort(imports)
	for _, path := range slices.Compact(imports) {
		if path != "testing" || testing != "testing" {
			header += strconv.Quote(path) + "\n"
		}
	}
	conditions, err := buildConstraint(g.source)
	if err != nil {
		return file, err
	}
	if file.Content, err = format.Source([]byte(conditions + header + ")\n" + body.String())); err != nil {
		return file, err
	}
	if file.Path, err = d.freePath(g.source); file.Tests > 0 {
		d.planned = append(d.planned, file.Path)
	}
	return file, err
}

// title turns a name such as "bytes.Buffer.next" into BufferNext.
func title(function string) (name string) {
	for _, word := range strings.Split(function, ".")[1:] {
		if runes := []rune(word); len(runes) > 0 {
			name += string(unicode.ToUpper(runes[0])) + string(runes[1:])
		}
	}
	return name
}

// buildConstraint returns that of a source file as a line, so that its tests are built whenever it is.
func buildConstraint(source string) (string, error) {
	syntax, err := parser.ParseFile(token.NewFileSet(), source, nil, parser.PackageClauseOnly|parser.ParseComments)
	if err != nil {
		return "", err
	}
	for _, group := range syntax.Comments {
		for _, c := range group.List {
			if condition, err := constraint.Parse(c.Text); err == nil && constraint.IsGoBuild(c.Text) {
				return "//go:build " + condition.String() + "\n\n", nil
			}
		}
	}
	return "", nil
}

// freePath keeps the end of the source's name, which may stand for a system or an architecture.
func (d *directory) freePath(source string) (string, error) {
	base := strings.TrimSuffix(strings.TrimSuffix(filepath.Base(source), ".go"), "_test")
	for n, number := 1, ""; ; n, number = n+1, strconv.Itoa(n+1) {
		path := filepath.Join(filepath.Dir(source), prefix+number+"-"+base+"_test.go")
		if slices.Contains(d.planned, path) {
			continue
		} else if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			return path, nil
		} else if err != nil {
			return "", err
		}
	}
}
