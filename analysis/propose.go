package analysis

import (
	"go/ast"
	"go/parser"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file guesses the directives that might prove a check. A wrong guess only costs a trial.

const reasonToFill = " // TODO say why this holds"

// goals are conditions, as Go, that would prove a check. Each may be empty.
type goals struct {
	inferred string // on the parameters
	missing  string // where the check stands
	whole    string // likewise, with the parts that are known
}

func (a *packageAnalysis) goalsOf(f *prove.Function, s *site.Site) goals {
	var inferred, missing, whole []string
	for _, v := range f.Verdicts {
		if v.Site != s || v.Proved {
			continue
		}
		for _, r := range v.Needs {
			inferred = append(inferred, r.Text)
		}
		for i, part := range v.Parts {
			text := a.describer(v).requirement(part)
			if left, right, _ := strings.Cut(text, " >= "); isNumber(left) && isNumber(right) {
				continue
			}
			if whole = append(whole, text); v.Missing == nil || slices.Contains(v.Missing, i) {
				missing = append(missing, text)
			}
		}
		if text := a.inCaller(v); text != "" {
			whole, missing = append(whole, text), append(missing, text)
		}
	}
	conjoin := func(parts []string) string { return strings.Join(distinct(parts), " && ") }
	return goals{conjoin(inferred), conjoin(missing), conjoin(whole)}
}

// distinct drops the empty texts, and those that came before.
func distinct(texts []string) (kept []string) {
	for _, text := range texts {
		if text != "" && !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

// inCaller returns the precondition of a call in terms of its arguments, if that is one linear case, or else "".
func (a *packageAnalysis) inCaller(v prove.Verdict) string {
	call, isCall := v.Site.Node.(*ast.CallExpr)
	if !isCall || v.Requirement == nil || len(v.Requirement.Holds) != 1 {
		return ""
	}
	args, info := call.Args, a.given.TypesInfo
	if method, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok && info.Selections[method] != nil && info.Selections[method].Kind() == types.MethodVal {
		args = slices.Concat([]ast.Expr{method.X}, args)
	}
	if slices.ContainsFunc(v.Requirement.Places, func(p summary.Place) bool { return p.Root != summary.Param || p.Index >= len(args) }) {
		return ""
	}
	return summary.Spell(v.Requirement.Holds[0], func(x ir.Var) summary.Name {
		place := v.Requirement.Places[x]
		if v.Callee == nil || v.Callee.Params == nil {
			return place.Name(format(args[place.Index]), info.TypeOf(args[place.Index]))
		}
		name := lower.NameOf(v.Callee, place)
		name.Value = strings.Replace(name.Value, v.Callee.Params[place.Index].Name(), format(args[place.Index]), 1)
		return name
	})
}

func (a *packageAnalysis) proposedPreconditions(s *site.Site, g goals) (list []proposal) {
	for _, n := range a.pathTo(s.Pos) {
		if decl, ok := n.(*ast.FuncDecl); ok {
			for _, condition := range distinct([]string{g.inferred, g.missing}) {
				list = append(list, proposal{decl, decl.Doc, []string{summary.Requires + " " + condition}})
			}
		}
	}
	return list
}

func (a *packageAnalysis) proposedAssumptions(s *site.Site, g goals) (list []proposal) {
	path := a.pathTo(s.Pos)
	for i, n := range path[:max(len(path)-1, 0)] {
		switch n.(type) {
		case *ast.CaseClause, *ast.CommClause:
			continue
		}
		switch path[i+1].(type) {
		case *ast.BlockStmt, *ast.CaseClause, *ast.CommClause:
			if _, isStatement := n.(ast.Stmt); isStatement {
				for _, condition := range distinct([]string{g.missing, g.whole}) {
					list = append(list, proposal{n, nil, []string{summary.Assume + " " + condition + reasonToFill}})
				}
				return list
			}
		}
	}
	return nil
}

// proposedInvariants tries the goal as one of each struct whose fields it names, alone and with what a type can say of itself.
func (a *packageAnalysis) proposedInvariants(s *site.Site, g goals) (list []proposal) {
	owners, seen := a.ownersAround(s), map[string]bool{}
	for _, owner := range owners {
		p := a.declarationOf(owner.Type())
		if p.above == nil || seen[owner.Name()] {
			continue
		}
		seen[owner.Name()] = true
		add := func(lines ...string) { list = append(list, proposal{p.above, p.doc, lines}) }
		// A bound on the length is kept by more writers than one on the capacity.
		conditions := distinct([]string{overFields(strings.ReplaceAll(g.whole, "cap(", "len("), owner.Name()), overFields(g.whole, owner.Name())})
		for _, condition := range conditions {
			add(summary.Invariant + " " + condition)
		}
		add(summary.NoReentry)
		for _, condition := range conditions[:min(len(conditions), 1)] {
			add(summary.NoReentry, summary.Invariant+" "+condition)
			add(summary.NoZero, summary.Invariant+" "+condition)
		}
	}
	return list
}

// ownersAround returns the variables whose fields a site selects, and then the receiver of its function.
func (a *packageAnalysis) ownersAround(s *site.Site) (owners []types.Object) {
	info := a.given.TypesInfo
	for n := range ast.Preorder(s.Node) {
		if selector, ok := n.(*ast.SelectorExpr); ok && info.Selections[selector] != nil {
			if id, ok := selector.X.(*ast.Ident); ok && info.Uses[id] != nil {
				owners = append(owners, info.Uses[id])
			}
		}
	}
	for _, n := range a.pathTo(s.Pos) {
		if decl, ok := n.(*ast.FuncDecl); ok && decl.Recv != nil {
			owners = append(owners, info.Defs[decl.Name].(*types.Func).Signature().Recv())
		}
	}
	return owners
}

// declarationOf returns an empty proposal for the struct of this package that t is or points to. If there is none, it is above nothing.
func (a *packageAnalysis) declarationOf(t types.Type) proposal {
	if pointee := gotype.Pointee(t); pointee != nil {
		t = pointee
	}
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() != a.pass.Pkg || gotype.StructOf(named) == nil {
		return proposal{}
	}
	path := a.pathTo(named.Obj().Pos())
	i := slices.IndexFunc(path, func(n ast.Node) bool { _, ok := n.(*ast.TypeSpec); return ok })
	if i < 0 {
		return proposal{}
	} else if decl := path[i+1].(*ast.GenDecl); !decl.Lparen.IsValid() {
		return proposal{above: decl, doc: decl.Doc}
	}
	return proposal{above: path[i], doc: path[i].(*ast.TypeSpec).Doc}
}

// overFields returns the parts of a condition that speak of the fields of one variable alone, by their bare names.
func overFields(condition, owner string) string {
	var kept []string
	for part := range strings.SplitSeq(condition, " && ") {
		e, err := parser.ParseExpr(part)
		if err != nil {
			continue
		}
		hasField, hasOther := false, false
		bare := astutil.Apply(e, func(c *astutil.Cursor) bool {
			switch n := c.Node().(type) {
			case *ast.SelectorExpr:
				if id, ok := n.X.(*ast.Ident); ok && id.Name == owner {
					c.Replace(n.Sel)
					hasField = true
					return false
				}
			case *ast.Ident:
				hasOther = hasOther || c.Name() != "Fun" && c.Name() != "Sel"
			}
			return true
		}, nil)
		if hasField && !hasOther {
			kept = append(kept, format(bare))
		}
	}
	return strings.Join(kept, " && ")
}
