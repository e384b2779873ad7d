package summary

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Directive is a comment of the form //polyan:NAME TEXT.
type Directive struct {
	*ast.Comment
	Name string
	Text string // without a comment that follows it

	textPos token.Pos
}

// Directives returns those of a file.
func Directives(file *ast.File) (list []Directive) {
	for _, group := range file.Comments {
		for _, c := range group.List {
			rest, ok := strings.CutPrefix(c.Text, "//polyan:")
			if !ok {
				continue
			}
			name := rest[:strings.IndexAny(rest+" ", " \t")]
			text := strings.TrimLeft(rest[len(name):], " \t")
			d := Directive{Comment: c, Name: name, textPos: c.Pos() + token.Pos(len(c.Text)-len(text))}
			text, _, _ = strings.Cut(text, "//")
			d.Text = strings.TrimSpace(text)
			list = append(list, d)
		}
	}
	return list
}

// A Source is a package whose types have been checked.
type Source struct {
	Fset  *token.FileSet
	Pkg   *types.Package
	Sizes types.Sizes
}

// Condition parses the text of d as a boolean expression in the scope at a position, and enters its types in info.
// The function at maps a position in the expression to the comment.
func (s Source) Condition(d Directive, scope token.Pos, info *types.Info) (e ast.Expr, at func(token.Pos) token.Pos, problem *SyntaxError) {
	if d.Text == "" {
		return nil, nil, &SyntaxError{d.Pos(), "the condition is missing"}
	}
	// Its own file keeps the expression apart from the code around the comment.
	e, err := parser.ParseExprFrom(s.Fset, "", d.Text, parser.SkipObjectResolution)
	if list := (scanner.ErrorList{}); errors.As(err, &list) {
		return nil, nil, &SyntaxError{d.textPos + token.Pos(min(list[0].Pos.Offset, len(d.Text))), list[0].Msg}
	}
	at = func(pos token.Pos) token.Pos { return d.textPos + token.Pos(s.Fset.File(e.Pos()).Offset(pos)) }
	if typeError := (types.Error{}); errors.As(types.CheckExpr(s.Fset, s.Pkg, scope, e, info), &typeError) {
		return nil, nil, &SyntaxError{at(typeError.Pos), typeError.Msg}
	}
	if tv := info.Types[e]; !tv.IsValue() || !gotype.All(tv.Type, gotype.Boolean) {
		return nil, nil, &SyntaxError{d.textPos, d.Text + " is not a boolean"}
	}
	return e, at, nil
}

// Requirement reads a requires directive of fn, whose body starts at a position.
func (s Source) Requirement(d Directive, fn *types.Func, body token.Pos) (Requirement, *SyntaxError) {
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{}}
	e, at, problem := s.Condition(d, body, info)
	if problem != nil {
		return Requirement{}, problem
	}
	params := slices.Collect(fn.Signature().Params().Variables())
	if receiver := fn.Signature().Recv(); receiver != nil {
		params = slices.Insert(params, 0, receiver)
	}
	c := compiler{
		negate:   true,
		place:    placer{s.Sizes, info, params}.place,
		constant: func(e ast.Expr) constant.Value { return info.Types[e].Value },
		notNumber: func(e ast.Expr) bool {
			return !gotype.All(info.TypeOf(e), gotype.Integer) && !gotype.All(info.TypeOf(e), gotype.Boolean)
		},
	}
	formula, problem := c.compile(e)
	if problem != nil {
		return Requirement{}, &SyntaxError{at(problem.Pos), problem.Message}
	}
	return Requirement{formula, d.Text, true, s.Fset.Position(d.Pos())}, nil
}

type placer struct {
	sizes  types.Sizes
	info   *types.Info
	params []*types.Var
}

func (p placer) place(e ast.Expr) (place Place, ok bool) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, _ := p.info.Uses[e].(*types.Var)
		place.Index = slices.Index(p.params, v)
		return place, place.Index >= 0
	case *ast.StarExpr:
		place, ok = p.place(e.X)
		place.Path = place.Path.Then(Deref)
	case *ast.CallExpr:
		if p.info.Types[e.Fun].IsType() && p.widens(p.info.TypeOf(e.Args[0]), p.info.TypeOf(e)) {
			return p.place(e.Args[0])
		}
	case *ast.SelectorExpr:
		selection := p.info.Selections[e]
		if selection == nil || selection.Kind() != types.FieldVal {
			break
		}
		place, ok = p.place(e.X)
		t := selection.Recv()
		for _, i := range selection.Index() {
			if pointee := gotype.Pointee(t); pointee != nil {
				place.Path, t = place.Path.Then(Deref), pointee
			}
			place.Path, t, ok = place.Path.Then(i), gotype.StructOf(t).Field(i).Type(), ok && i < Deref
		}
	}
	return place, ok
}

// widens reports whether a conversion is between integers, and keeps every value.
func (p placer) widens(from, to types.Type) bool {
	x, y := gotype.Core(from), gotype.Core(to)
	if !gotype.Integer(x) || !gotype.Integer(y) {
		return false
	}
	room := p.sizes.Sizeof(y) - p.sizes.Sizeof(x)
	return gotype.Signed(x) == gotype.Signed(y) && room >= 0 || gotype.Signed(y) && room > 0
}
