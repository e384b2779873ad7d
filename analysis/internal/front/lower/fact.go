package lower

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// This file names what one function shows and others rely on, so that a certificate can match the two.

// A Fact is a summary, a context or a clause of a type invariant. It is the same in every package that knows it.
type Fact struct {
	Name   string
	Places string // what the variables of Cases stand for
	Cases  []ir.Conj
}

// An Instance is a fact with a value for each of its variables.
type Instance struct {
	Fact
	Values []ir.Expr
}

// SummaryName returns the name of the fact that holds whenever fn returns.
func SummaryName(fn *ssa.Function) string { return "summary of " + fn.String() }

// DispatchName returns the name of the fact that holds whenever one of the targets of d returns.
func DispatchName(d *memory.Dispatch) string { return "summary of " + d.Name }

// CallbackName returns the name of the fact that holds whenever fn calls a parameter, or its iterator yields.
func CallbackName(fn *ssa.Function, param int) string {
	if param == summary.Yield {
		return SummaryName(fn) + ", on what it yields"
	}
	return fmt.Sprintf("%s, on the calls of parameter %d", SummaryName(fn), param)
}

// ContextName returns the name of a fact that holds whenever fn is entered.
func ContextName(fn *ssa.Function) string { return "what the callers of " + fn.String() + " establish" }

// InstanceOf returns a relation as a fact over the places that it constrains. It fails if value does for one of them.
func InstanceOf(name string, r summary.Relation, value func(summary.Place) (ir.Expr, bool)) (in Instance, ok bool) {
	r.Ranges = make([]interval.Interval, len(r.Places)) // a model has none, and a fact needs none
	r = r.Trimmed()
	meanings, whole := make([]string, len(r.Places)), true
	for i, p := range r.Places {
		e, ok := value(p)
		meanings[i], in.Values, whole = fmt.Sprintf("x%d is %v", i, p), append(in.Values, e), whole && ok
	}
	in.Fact = Fact{name, strings.Join(meanings, ", "), r.Cases}
	return in, whole
}

// ValuesOf returns a function that finds the value of each of places in a list.
func ValuesOf(places []summary.Place, values []ir.Expr) func(summary.Place) (ir.Expr, bool) {
	return func(p summary.Place) (ir.Expr, bool) {
		if i := slices.Index(places, p); i >= 0 {
			return values[i], true
		}
		return ir.Expr{}, false
	}
}

// ClauseFact returns a clause as a fact.
func (p *Package) ClauseFact(c *Clause) Fact {
	var meanings []string
	for _, v := range slices.Compact(slices.Sorted(slices.Values(c.Vars()))) {
		field, m := FieldOf(v)
		meanings = append(meanings, fmt.Sprintf("x%d is %v", v, summary.Name{Value: c.Record.Parts[field].Name, Measure: m}))
	}
	for _, op := range c.Operations {
		spell := func(e ir.Expr) string { return strings.ReplaceAll(e.String(), "v", "x") }
		operator := map[ir.Op]string{ir.Mul: "*", ir.Quo: "/", ir.Rem: "%"}[op.Op]
		meanings = append(meanings, fmt.Sprintf("x%d is (%s) %s (%s)", op.Dst, spell(op.X), operator, spell(op.Y)))
	}
	if c.Sized != nil {
		meanings = append(meanings, fmt.Sprintf("x%d is less the size that its constructor gives it", c.Sized.Var))
	}
	if name := c.Record.Name; name.Parent() != name.Pkg().Scope() {
		at := p.SSA.Prog.Fset.Position(name.Pos())
		meanings = append(meanings, fmt.Sprintf("the type is that of %s:%d:%d", filepath.Base(at.Filename), at.Line, at.Column))
	}
	return Fact{p.invariantName(c.Record), strings.Join(meanings, ", "), c.Cases()}
}

func (p *Package) invariantName(r *memory.Record) string {
	return "invariant of " + r.Name.Pkg().Path() + "." + r.Name.Name()
}

// cite records that an assumption, or the premise of a probe, follows from an instance of a fact.
func (l *lowerer) cite(s ir.Stmt, instance func() Instance) {
	if !l.Citing {
		return
	} else if l.caller != nil {
		l.caller.cite(s, instance)
		return
	}
	if l.Citations == nil {
		l.Citations = map[ir.Stmt]Instance{}
	}
	l.Citations[s] = instance()
}

// relationInstance puts off the work of naming an instance, which only certificates need.
func relationInstance(name string, r summary.Relation, values []ir.Expr) func() Instance {
	return func() Instance {
		in, _ := InstanceOf(name, r, ValuesOf(r.Places, values))
		return in
	}
}

// relyOn is rely for cases that follow from a relation which polyan has inferred.
func (l *lowerer) relyOn(at memory.Point, name string, r summary.Relation, cases []ir.Conj, values []ir.Expr, about []ir.Var) {
	if s := l.rely(at, name, cases, values, about); s != nil {
		l.cite(s, relationInstance(name, r, values))
	}
}
