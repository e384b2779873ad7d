package runner

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// maxErrors is how many of a package's compile errors are worth showing.
const maxErrors = 10

// check parses and type-checks u, and sets its types unless its declarations are faulty.
func (r *runner) check(u *unit) (files []*ast.File, info *types.Info, problems []string) {
	if u.PkgPath == "unsafe" {
		u.types = types.Unsafe
		return nil, nil, nil
	}
	u.broken = u.PkgPath
	for _, e := range u.Errors {
		problems = append(problems, strings.TrimPrefix(strings.TrimSpace(e.Error()), "-: "))
	}
	if len(problems) > 0 {
		return nil, nil, problems
	}
	if i := slices.IndexFunc(u.needs, func(n *unit) bool { return n.types == nil }); i >= 0 {
		if u.broken = u.needs[i].broken; !u.root {
			return nil, nil, nil
		}
		return nil, nil, []string{fmt.Sprintf("%s is not analysed, because it depends on %s", u.PkgPath, u.broken)}
	}
	for _, name := range u.CompiledGoFiles {
		file, err := parser.ParseFile(r.fset, name, nil, parser.ParseComments|parser.SkipObjectResolution)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			err = list[0] // the rest tend to follow from it
		}
		if err != nil {
			problems = append(problems, err.Error())
		}
		files = append(files, file)
	}
	if len(problems) > 0 {
		return nil, nil, problems
	}

	usable := true
	config := types.Config{
		Importer:         importer{r, u},
		Sizes:            u.TypesSizes,
		IgnoreFuncBodies: u.twin != nil,
		Error: func(err error) {
			usable = usable && inFunctionBody(files, err.(types.Error).Pos)
			if len(problems) < maxErrors {
				problems = append(problems, err.Error())
			}
		},
	}
	if u.Module != nil && u.Module.GoVersion != "" {
		config.GoVersion = "go" + u.Module.GoVersion
	}
	if u.twin == nil {
		info = newInfo()
	}
	if pkg, _ := config.Check(u.PkgPath, r.fset, files, info); usable {
		u.types = pkg
	}
	return files, info, problems
}

func newInfo() *types.Info {
	return &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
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

type importer struct {
	r *runner
	u *unit
}

func (i importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if p := i.u.Imports[path]; p != nil {
		return i.r.units[p].types, nil
	}
	return nil, errors.New("the go command did not find it, or it is part of an import cycle")
}
