// Package site finds, in the syntax of a package, the places where Go can panic over a number,
// and what the order of evaluation leaves open around them.
package site

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Kind is a sort of check.
type Kind string

// The kinds.
const (
	Index  Kind = "index"
	Slice  Kind = "slice"
	Divide Kind = "divide"
	Shift  Kind = "shift"
	Make   Kind = "make"

	Call   Kind = "call"
	Assert Kind = "assert"
	Panic  Kind = "panic"

	// These never panic, so nothing may rely on them.
	Conversion Kind = "conversion"
	Overflow   Kind = "overflow"
	Float      Kind = "float"
)

// A Site is an operation that the type checker does not show to be safe.
type Site struct {
	Kind     Kind
	Pos      token.Pos // of the bracket, operator or parenthesis
	Node     ast.Node
	Function string // the declaration that holds it

	// Subject is what is indexed, sliced or converted, or else the divisor, count or length.
	Subject ast.Expr

	// Stated is set for the kind Assert.
	Stated *Stated

	// Step is set if the operation can panic.
	Step *Step

	// Phantom says that go/ssa evaluates the operation but the compiled program may not.
	Phantom bool
}

// A Table holds the sites of a package.
type Table struct {
	Sites      []*Site
	byPos      map[place]*Site
	positions  map[token.Pos]bool
	byExpr     map[ast.Expr][]*Site
	steps      map[token.Pos]*Step
	afterStore map[token.Pos][]ast.Expr
	regions    []*Region // in order of their start, outer ones first
	swaps      []*Region // likewise
	misread    []ast.Expr
	conditions []ast.Expr // the parts of assertions and assumptions
	hasPanics  bool
}

type place struct {
	pos  token.Pos
	kind Kind
}

// At returns the site of the go/ssa instruction at pos, or nil.
func (t *Table) At(pos token.Pos, kind Kind) *Site { return t.byPos[place{pos, kind}] }

// Has reports whether there is a site at pos, other than one of a call.
func (t *Table) Has(pos token.Pos) bool { return t.positions[pos] }

// Around returns the sites that e is, or is the subject of.
func (t *Table) Around(e ast.Expr) []*Site { return t.byExpr[e] }

type finder struct {
	*Table
	info   *types.Info
	sizes  types.Sizes
	wanted func(Kind) bool
	region map[ast.Node]*Region
}

// Find returns the sites in the files of pkg: all that can panic, and those of other kinds that are wanted.
func Find(pkg *types.Package, files []*ast.File, info *types.Info, sizes types.Sizes, wanted func(Kind) bool, assertions Assertions) *Table {
	table := &Table{
		positions: map[token.Pos]bool{}, byPos: map[place]*Site{}, byExpr: map[ast.Expr][]*Site{},
		steps: map[token.Pos]*Step{}, afterStore: map[token.Pos][]ast.Expr{},
	}
	f := finder{table, info, sizes, wanted, map[ast.Node]*Region{}}
	for _, file := range files {
		for _, decl := range file.Decls {
			function := pkg.Name() + "." + DeclName(decl)
			ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
				switch n := n.(type) {
				case *ast.Ident, *ast.BasicLit, *ast.FieldList, *ast.TypeSpec:
					return false
				case *ast.CallExpr, *ast.BinaryExpr:
					if info.Types[n.(ast.Expr)].Value != nil {
						return false
					}
				}
				f.addTargets(n)
				f.noteTargets(n)
				if f.noteSwap(n); f.isCall(n) {
					f.addCall(n, stack)
					f.addStep(callPos(n), n, stack)
					// Whether a call has a check depends on its callee, so it is not listed.
					if call, ok := n.(*ast.CallExpr); ok {
						f.byPos[place{call.Lparen, Call}] = &Site{Kind: Call, Pos: call.Lparen, Node: n, Function: function, Phantom: f.isUnevaluated(stack)}
					}
				}
				if call, ok := n.(*ast.CallExpr); ok && assertions[call] != nil {
					f.add(&Site{Kind: Assert, Pos: call.Lparen, Node: n, Function: function, Subject: call, Stated: assertions[call]})
					f.conditions = append(f.conditions, call.Args...)
					return false
				}
				if s := f.siteOf(n); s != nil {
					s.Node, s.Function = n, function
					s.Step, s.Phantom = f.addStep(s.Pos, n, stack), f.isPhantom(s, stack)
					f.add(s)
				}
				if s := f.optInSite(n); s != nil {
					s.Node, s.Function = n, function
					f.add(s)
				}
				return true
			})
		}
	}
	f.nestRegions()
	return f.Table
}

func (f finder) add(s *Site) {
	f.Sites = append(f.Sites, s)
	f.positions[s.Pos], f.positions[s.Node.Pos()] = true, true
	f.byPos[place{s.Pos, s.Kind}] = s
	if e, ok := s.Node.(ast.Expr); ok {
		f.byExpr[e] = append(f.byExpr[e], s)
	} else {
		f.byPos[place{s.Node.Pos(), s.Kind}] = s // where go/ssa puts x /= y
		f.steps[s.Node.Pos()] = cmp.Or(s.Step, f.steps[s.Node.Pos()])
	}
	if subject := ast.Unparen(s.Subject); subject != s.Node {
		f.byExpr[subject] = append(f.byExpr[subject], s)
	}
}

// DeclName returns the name of a declaration, as the Function of a site has it after that of the package.
func DeclName(decl ast.Decl) string {
	fn, ok := decl.(*ast.FuncDecl)
	if !ok {
		return "init"
	}
	if fn.Recv == nil || len(fn.Recv.List) == 0 {
		return fn.Name.Name
	}
	name := ""
	ast.Inspect(fn.Recv.List[0].Type, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && name == "" {
			name = id.Name
		}
		return name == ""
	})
	return name + "." + fn.Name.Name
}

func (f finder) siteOf(n ast.Node) *Site {
	switch n := n.(type) {
	case *ast.IndexExpr:
		if f.needsBounds(n.X, n.Index) {
			return &Site{Kind: Index, Pos: n.Lbrack, Subject: n.X}
		}
	case *ast.SliceExpr:
		if f.needsBounds(n.X, n.Low, n.High, n.Max) {
			return &Site{Kind: Slice, Pos: n.Lbrack, Subject: n.X}
		}
	case *ast.BinaryExpr:
		return f.operatorSite(n.Op, n.OpPos, n.X, n.Y)
	case *ast.AssignStmt:
		if n.Tok != token.ASSIGN && n.Tok != token.DEFINE {
			return f.operatorSite(n.Tok+token.ADD-token.ADD_ASSIGN, n.TokPos, n.Lhs[0], n.Rhs[0])
		}
	case *ast.CallExpr:
		return f.callSite(n)
	}
	return nil
}

func (f finder) isVariable(e ast.Expr) bool { return e != nil && f.info.Types[e].Value == nil }

func (f finder) needsBounds(operand ast.Expr, bounds ...ast.Expr) bool {
	x := f.info.Types[operand]
	if !x.IsValue() || !gotype.Some(x.Type, gotype.Indexed) {
		return false
	}
	if x.Value != nil || !gotype.Some(x.Type, gotype.Sequence) {
		return slices.ContainsFunc(bounds, f.isVariable)
	}
	return slices.ContainsFunc(bounds, func(e ast.Expr) bool { return e != nil })
}

func (f finder) operatorSite(op token.Token, pos token.Pos, x, y ast.Expr) *Site {
	switch {
	case op != token.QUO && op != token.REM && op != token.SHL && op != token.SHR:
	case op == token.QUO || op == token.REM:
		// A constant zero compiles if a type parameter may be a float.
		if (f.isVariable(y) || constant.Sign(f.info.Types[y].Value) == 0) && gotype.Some(f.info.TypeOf(x), gotype.Integer) {
			return &Site{Kind: Divide, Pos: pos, Subject: y}
		}
	case f.isVariable(y) && gotype.Some(f.info.TypeOf(y), gotype.Signed):
		return &Site{Kind: Shift, Pos: pos, Subject: y}
	}
	return nil
}

func (f finder) callSite(call *ast.CallExpr) *Site {
	fun := f.info.Types[call.Fun]
	if fun.IsType() && len(call.Args) == 1 && gotype.Some(f.info.TypeOf(call.Args[0]), gotype.Slice) && ConvertedLength(fun.Type) > 0 {
		return &Site{Kind: Slice, Pos: call.Lparen, Subject: call.Args[0]}
	}
	switch f.builtinName(call) {
	case "Slice", "String": // of package unsafe
		if f.isVariable(call.Args[1]) {
			return &Site{Kind: Make, Pos: call.Lparen, Subject: call.Args[1]}
		}
	case "make":
		// A negative size for a map is only a hint.
		if _, isMap := gotype.Core(f.info.TypeOf(call.Args[0])).(*types.Map); !isMap && slices.ContainsFunc(call.Args[1:], f.isVariable) {
			return &Site{Kind: Make, Pos: call.Lparen, Subject: call.Args[1]}
		}
	}
	return nil
}

// ConvertedLength returns how long a slice must be for its conversion to t to be safe.
func ConvertedLength(t types.Type) (n int64) {
	for _, term := range gotype.Terms(t) {
		if array := gotype.ArrayOf(term); array != nil {
			n = max(n, array.Len())
		}
	}
	return n
}
