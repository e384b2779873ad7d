package analysis

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A declaredType is a struct type with directives, of this package or another.
type declaredType struct {
	name *types.TypeName
	memory.Traits
	invariants []*invariant
}

// A statedInvariant is what other packages learn of an invariant.
type statedInvariant struct {
	summary.Formula
	Text string
}

// An invariant is one directive of a type.
type invariant struct {
	statedInvariant
	directive summary.Directive // it has no comment if it is imported
	clauses   []*lower.Clause   // nil once it is withdrawn
}

// importTypes adds the types of other packages that have invariants, and whose values this one has.
func (a *packageAnalysis) importTypes() {
	seen := map[*types.TypeName]bool{}
	consider := func(t types.Type) {
		if pointee := gotype.Pointee(t); pointee != nil {
			t = pointee
		}
		named, ok := types.Unalias(t).(*types.Named)
		if !ok || seen[named.Obj()] {
			return
		}
		seen[named.Obj()] = true
		fact := a.importedDirectives(named.Obj())
		if len(fact.Invariants) == 0 {
			return
		}
		imported := &declaredType{name: named.Obj(), Traits: memory.Traits{HasInvariant: true, NoZero: fact.NoZero}}
		for _, stated := range fact.Invariants {
			imported.invariants = append(imported.invariants, &invariant{statedInvariant: stated})
		}
		a.source.types = append(a.source.types, imported)
	}
	for _, fn := range a.functions {
		for _, param := range fn.Params {
			consider(param.Type())
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if v, ok := instr.(ssa.Value); ok {
					consider(v.Type())
				}
				if field, ok := instr.(*ssa.FieldAddr); ok {
					consider(field.X.Type()) // it may be a package variable
				}
			}
		}
	}
}

// prepareInvariants turns the directives into clauses, but for those that no check of the writers could vouch for.
func (a *packageAnalysis) prepareInvariants() {
	a.importTypes()
	for _, t := range a.source.types {
		a.lowering.Memory.Declare(t.name, t.Traits)
	}
	for _, t := range a.source.types {
		var all []*lower.Clause
		for _, inv := range t.invariants {
			inv.clauses = a.clausesOf(t, inv)
			all = append(all, inv.clauses...)
		}
		// Rule 10: what is assumed even behind nil must be true of some value.
		for _, c := range all {
			a.lowering.PassesSums = a.lowering.PassesSums || c.Multiplies() && t.name.Pkg() == a.pass.Pkg
			c.Declared, c.OnUse = true, !c.HoldsOfZero() && (t.NoZero || !a.lowering.CanBeMet(all))
		}
	}
}

func (a *packageAnalysis) clausesOf(t *declaredType, inv *invariant) []*lower.Clause {
	isOwn, record := t.name.Pkg() == a.pass.Pkg, a.lowering.Memory.RecordOf(t.name.Type())
	refuse := func(pos token.Pos, why string) []*lower.Clause {
		if !pos.IsValid() {
			pos = a.pass.Files[0].Name.Pos()
		}
		c := a.invariantCheck(pos, inv)
		c.Message = "the invariant " + inv.Text + " of " + t.name.Name() + " cannot be relied on: " + why
		a.breaches = append(a.breaches, c)
		return nil
	}
	home := token.NoPos
	if isOwn {
		home = inv.directive.Pos()
	}
	if record == nil || record.Name != t.name {
		return refuse(home, "the package converts it to or from an unnamed struct or an unsafe.Pointer, or has a generic twin of it")
	}
	if problem := a.withInitialValues(inv); problem != "" {
		a.fault(home, summary.Prefix+summary.Invariant+": "+problem)
		return nil
	}
	clauses, ok := lower.ClausesOf(record, inv.Formula)
	if !ok && isOwn {
		a.fault(home, summary.Prefix+summary.Invariant+": it may name only what the struct holds by value, and have one comparison of products in each alternative")
	}
	var parts []int
	for _, c := range clauses {
		if !c.HoldsOfZero() && !record.NeverZero && !t.NoZero {
			return refuse(home, "the zero value breaks it; if that is not for use, say so with "+summary.Prefix+summary.NoZero)
		}
		for _, v := range c.Vars() {
			part, _ := lower.FieldOf(v)
			parts = append(parts, part)
		}
	}
	for _, part := range slices.Compact(slices.Sorted(slices.Values(parts))) {
		if evasion := record.Evasion(part); evasion != nil {
			return refuse(evasion.Pos, evasion.How)
		}
	}
	if isOwn && slices.ContainsFunc(parts, record.IsOpen) {
		a.trust(inv.directive, ", for the code that polyan does not see, which can set these fields of "+t.name.Name())
	}
	return clauses
}

// withInitialValues replaces the package variables of an invariant by their values. It says what is wrong if it cannot.
func (a *packageAnalysis) withInitialValues(inv *invariant) (problem string) {
	f := summary.Formula{}
	values := make([]ir.Expr, len(inv.Places))
	for i, p := range inv.Places {
		if p.Root != summary.Variable {
			values[i], f.Places = ir.Var(len(f.Places)).Expr(), append(f.Places, p)
			continue
		}
		var ok bool
		if values[i], ok = a.lowering.InitialValue(a.functions[len(a.functions)-1], p); !ok {
			return "nothing shows that " + p.Variable + " keeps its initial value, and the writers of the type cannot answer for it"
		}
	}
	substitute := func(e ir.Expr) ir.Expr {
		e, ok := e.Substitute(func(v ir.Var) (ir.Expr, bool) { return values[v], true })
		if !ok {
			problem = "the condition is too large"
		}
		return e
	}
	for _, op := range inv.Operations {
		dst, _ := values[op.Dst].AsVar()
		f.Operations = append(f.Operations, ir.Arith{Dst: dst, Op: op.Op, X: substitute(op.X), Y: substitute(op.Y)})
	}
	for _, c := range inv.Broken {
		f.Broken = append(f.Broken, c.Map(substitute))
	}
	inv.Formula = f
	return problem
}

func (a *packageAnalysis) declaredClauses() (clauses []*lower.Clause) {
	for _, t := range a.source.types {
		for _, inv := range t.invariants {
			clauses = append(clauses, inv.clauses...)
		}
	}
	return clauses
}

// invariantCheck returns a finding about an invariant, without its message.
func (a *packageAnalysis) invariantCheck(pos token.Pos, inv *invariant) Check {
	s := a.siteAt(pos, site.Assert)
	c := Check{Pos: pos, Start: s.Node.Pos(), End: s.Node.End(), Kind: Assert, Verdict: Unknown, Function: s.Function, Required: true}
	if d := inv.directive; d.Comment != nil && d.Pos() == pos {
		c.Start, c.End = d.Pos(), d.End()
	} else if d.Comment != nil {
		c.Related = []analysis.RelatedInformation{{Pos: d.Pos(), Message: "the invariant is stated here"}}
	}
	return c
}

// siteAt makes a site for the innermost expression or statement at a position.
func (a *packageAnalysis) siteAt(pos token.Pos, kind site.Kind) *site.Site {
	s := &site.Site{Kind: kind, Pos: pos, Node: &ast.Ident{NamePos: pos, Name: "_"}, Function: a.pass.Pkg.Name() + ".init"}
	for _, n := range slices.Backward(a.pathTo(pos)) {
		switch n := n.(type) {
		case *ast.FuncDecl:
			s.Function = a.pass.Pkg.Name() + "." + site.DeclName(n)
		case *ast.SelectorExpr, *ast.KeyValueExpr, *ast.CallExpr:
			if n.Pos() <= pos && pos < n.End() {
				s.Node = n
			}
		}
	}
	return s
}

// withdrawInvariants gives up each that some writer may break, with a finding at that writer.
func (a *packageAnalysis) withdrawInvariants(isLate bool) (failed bool) {
	for _, t := range a.source.types {
		for _, inv := range t.invariants {
			before := len(a.breaches)
			for _, u := range a.proofs.Upkeep {
				if i := slices.IndexFunc(inv.clauses, func(c *lower.Clause) bool { return slices.Contains(u.Failed, c) }); i >= 0 {
					a.breaches = append(a.breaches, a.breach(t, inv, u, inv.clauses[i], isLate))
				}
			}
			if len(a.breaches) > before {
				inv.clauses, failed = nil, true
			}
		}
	}
	return failed
}

func (a *packageAnalysis) breach(t *declaredType, inv *invariant, u prove.Upkeep, clause *lower.Clause, isLate bool) Check {
	c := a.invariantCheck(a.writePos(u, clause), inv)
	what := " the invariant " + inv.Text + " of " + t.name.Name()
	c.Message = c.Function + " may break" + what
	if slices.Contains(u.Refuted, clause) {
		c.Verdict, c.Rule, c.Message = Fails, certainRule, c.Function+" breaks"+what
	} else if isLate {
		c.Message += restsOnWithdrawn
	}
	return c
}

func (a *packageAnalysis) writePos(u prove.Upkeep, clause *lower.Clause) token.Pos {
	if write := a.proofs.Culprit(u, clause); write != nil {
		return write.Pos()
	} else if u.Writer.Pos().IsValid() {
		return u.Writer.Pos()
	}
	return a.pass.Files[0].Name.Pos()
}

// keptInvariants returns a check for each writer that keeps the invariants which are left, and enters its proof in the certificate.
func (a *packageAnalysis) keptInvariants() (checks []Check) {
	for _, u := range a.proofs.Upkeep {
		s := a.siteAt(a.writePos(u, u.Clauses[0]), site.Assert)
		if u.Lowered == nil || len(u.Failed) > 0 || slices.ContainsFunc(a.breaches, func(c Check) bool { return c.Function == s.Function }) {
			continue
		}
		judged := map[int]*site.Site{}
		for _, o := range u.Lowered.Obligations {
			if o.Declared {
				judged[o.Check.ID] = s
			}
		}
		if a.certifies() {
			a.certifier.add(u.Result, u.Lowered, judged)
		}
		checks = append(checks, Check{Pos: s.Pos, Start: s.Node.Pos(), End: s.Node.End(), Kind: Assert, Function: s.Function,
			Message: s.Function + " keeps the invariant of " + u.Clauses[0].Record.Name.Name()})
	}
	return checks
}
