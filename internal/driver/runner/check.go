package runner

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"sync"
)

// maxErrors is how many of a package's compile errors are worth showing.
const maxErrors = 10

// checked is a package after type checking.
type checked struct {
	fset     *token.FileSet
	contents map[string][]byte
	files    []*ast.File
	types    *types.Package
	info     *types.Info
}

// check parses and type-checks u. It returns nil if the declarations are faulty.
func (r *runner) check(u *unit, contents map[string][]byte) (code *checked, problems []string) {
	if u.PkgPath == "unsafe" {
		return &checked{types: types.Unsafe}, nil
	}
	code = &checked{fset: token.NewFileSet(), contents: contents}
	size := 0
	for _, name := range u.CompiledGoFiles {
		size += len(contents[name])
	}
	if problems = code.parse(u.CompiledGoFiles); len(problems) > 0 {
		return nil, problems
	}

	usable := true
	config := types.Config{
		Importer: importer(u.imports),
		Sizes:    u.TypesSizes,
		// The analyzer has no facts about the runtime, and does not look at it as a dependency.
		IgnoreFuncBodies: u.group == nil && u.PkgPath == "runtime",
		Error: func(err error) {
			e := err.(types.Error)
			usable = usable && (e.Soft || inFunctionBody(code.files, e.Pos))
			if len(problems) < maxErrors {
				problems = append(problems, err.Error())
			}
		},
	}
	if u.Module != nil && u.Module.GoVersion != "" {
		config.GoVersion = "go" + u.Module.GoVersion
	}
	code.info = newInfo(size)
	if code.types, _ = config.Check(u.PkgPath, code.fset, code.files, code.info); !usable {
		return nil, problems
	}
	return code, problems
}

// parse reads files in parallel, yet gives them the positions that they would get one by one:
// the analyzer orders things by position.
func (c *checked) parse(names []string) (problems []string) {
	c.files = make([]*ast.File, len(names))
	sets, failures := make([]*token.FileSet, len(names)), make([]error, len(names))
	var parsers sync.WaitGroup
	base := c.fset.Base()
	for i, name := range names {
		sets[i] = token.NewFileSet()
		if gap := base - sets[i].Base(); gap > 0 {
			sets[i].AddFile("", -1, gap-1)
		}
		base += len(c.contents[name]) + 1
		parsers.Go(func() {
			c.files[i], failures[i] = parser.ParseFile(sets[i], name, c.contents[name], parser.ParseComments|parser.SkipObjectResolution)
		})
	}
	parsers.Wait()
	for i, err := range failures {
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			err = list[0] // the rest tend to follow from it
		}
		if err != nil {
			problems = append(problems, err.Error())
		} else {
			c.fset.AddExistingFiles(sets[i].File(c.files[i].FileStart))
		}
	}
	return problems
}

// newInfo sizes the large maps for typical code of so many bytes, which saves growing them.
func newInfo(size int) *types.Info {
	return &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, size/20),
		Defs:         make(map[*ast.Ident]types.Object, size/200),
		Uses:         make(map[*ast.Ident]types.Object, size/40),
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Selections:   make(map[*ast.SelectorExpr]*types.Selection, size/300),
		Scopes:       map[ast.Node]*types.Scope{},
		FileVersions: map[*ast.File]string{},
	}
}

func inFunctionBody(files []*ast.File, pos token.Pos) bool {
	for _, file := range files {
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil && fn.Body.Pos() <= pos && pos < fn.Body.End() {
				return true
			}
		}
	}
	return false
}

type importer map[string]*unit

func (imports importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if u := imports[path]; u != nil {
		return u.summary.types()
	}
	return nil, errors.New("the go command did not find it, or it is part of an import cycle")
}
