package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// An assertion is a fact about places of a function. Variable k stands for places[k], which may be missing.
type assertion struct {
	lower.Fact
	kind     Kind
	places   map[ir.Var]summary.Place
	onReturn bool
}

func relationAssertion(kind Kind, name string, r summary.Relation, onReturn bool) assertion {
	r = r.Trimmed()
	instance, _ := lower.InstanceOf(name, r, lower.ValuesOf(nil, nil))
	a := assertion{instance.Fact, kind, map[ir.Var]summary.Place{}, onReturn}
	for i, p := range r.Places {
		a.places[ir.Var(i)] = p
	}
	return a
}

func (in *instrumenter) assertions(f *prove.Function) (list []assertion) {
	for _, r := range f.Context {
		list = append(list, relationAssertion(Context, lower.ContextName(f.Function), r, false))
	}
	// The second is the first again, unless the type invariants have added to it.
	for _, r := range slices.Compact([]*summary.Relation{f.Summary.Returns, in.Summary(f.Function).Returns}) {
		if r != nil {
			list = append(list, relationAssertion(Summary, lower.SummaryName(f.Function), *r, true))
		}
	}
	return slices.Concat(list, in.invariants(f), in.frozenFields(f))
}

// invariants returns the clauses that f may assume of the places that it has on entry.
func (in *instrumenter) invariants(f *prove.Function) (list []assertion) {
	if len(in.Invariants) == 0 {
		return nil
	}
	lowered := in.Lower(f.Function, lower.Options{Invariants: in.Invariants})
	for _, s := range lowered.IR.Blocks[0].Stmts {
		instance, ok := lowered.Citations[s]
		if !ok {
			continue
		}
		a := assertion{instance.Fact, Invariant, map[ir.Var]summary.Place{}, false}
		for v, value := range instance.Values {
			for _, input := range lowered.Inputs(value.AppendVars(nil), 1) {
				if value.Equal(input.Var.Expr()) {
					a.places[ir.Var(v)] = input.Place
				}
			}
		}
		if len(a.places) > 0 {
			list = append(list, a)
		}
	}
	return list
}

// frozenFields says of the structs that the parameters of f point to that the fields which never change are the same on return.
func (in *instrumenter) frozenFields(f *prove.Function) (list []assertion) {
	for i, param := range f.Params {
		s := gotype.StructOf(gotype.Pointee(param.Type()))
		for k := 0; s != nil && k < min(s.NumFields(), summary.Deref); k++ {
			before := summary.Place{Index: i, Path: summary.Path("").Then(summary.Deref).Then(k)}
			if gotype.All(s.Field(k).Type(), gotype.Sequence) {
				before.Measure = summary.Length
			}
			if !in.Memory.NeverChanges(s, k) || measurer(s.Field(k).Type(), before.Measure) == "" {
				continue
			}
			after := before
			after.After = true
			same := lower.Fact{Name: param.Name() + "." + s.Field(k).Name() + " never changes", Cases: []ir.Conj{{ir.Equal(ir.Var(0).Expr(), ir.Var(1).Expr())}}}
			list = append(list, assertion{same, Frozen, map[ir.Var]summary.Place{0: before, 1: after}, true})
		}
	}
	return list
}

// function puts the assertions about f at the start of its body. Those about its return are deferred, and so run last.
func (in *instrumenter) function(f *prove.Function, signature *ast.FuncType, body *ast.BlockStmt) {
	assertions := in.assertions(f)
	if len(assertions) == 0 {
		return
	}
	w := &prologue{Function: f, results: in.nameResults(signature), values: map[summary.Place]string{}}
	first := len(in.facts)
	for _, a := range assertions {
		call := fmt.Sprintf("polyanCheck(%d, %v", in.addFact(a.kind, a.Fact, signature.Pos()), a.onReturn)
		count := ir.Var(0)
		for _, c := range a.Cases {
			count = slices.Max(append(c.AppendVars(nil), count-1)) + 1
		}
		for v := range count {
			if p, ok := a.places[v]; ok {
				call += ", " + w.value(p)
			} else {
				call += ", polyanValue{}"
			}
		}
		w.add(a.onReturn, call+")")
	}
	if len(w.onReturn) > 0 {
		w.add(false, "defer func() { "+strings.Join(w.onReturn, "; ")+" }()")
	}
	in.insert(body.Lbrace+1, fmt.Sprintf(" if polyanDue(%d) { %s };", first, strings.Join(w.onEntry, "; ")))
}

// nameResults gives a name to each result that has none, and returns all the names.
func (in *instrumenter) nameResults(signature *ast.FuncType) (names []string) {
	if signature.Results == nil {
		return nil
	}
	fresh := func() string { return fmt.Sprint("polyanResult", len(names)) }
	for _, field := range signature.Results.List {
		if field.Names == nil && !signature.Results.Opening.IsValid() {
			in.insert(field.Pos(), "("+fresh()+" ")
			in.insert(field.End(), ")")
			names = append(names, fresh())
		} else if field.Names == nil {
			in.insert(field.Pos(), fresh()+" ")
			names = append(names, fresh())
		}
		for _, id := range field.Names {
			name := id.Name
			if name == "_" {
				name = fresh()
				in.replace(id.Pos(), id.End(), name)
			}
			names = append(names, name)
		}
	}
	return names
}

// A prologue is the statements that are added to one function.
type prologue struct {
	*prove.Function
	results           []string
	onEntry, onReturn []string
	values            map[summary.Place]string // the variables that hold them
}

func (w *prologue) add(onReturn bool, statement string) {
	if onReturn {
		w.onReturn = append(w.onReturn, statement)
	} else {
		w.onEntry = append(w.onEntry, statement)
	}
}

// value returns a variable that holds a place, or is left unknown if the source cannot get at that.
func (w *prologue) value(p summary.Place) string {
	if w.values[p] != "" {
		return w.values[p]
	}
	variable := fmt.Sprint("polyanValue", len(w.values))
	w.values[p] = variable
	w.add(p.After, "var "+variable+" polyanValue")
	e, t, path := w.root(p, variable)
	guards := []string{"true"}
	for _, step := range []byte(path) {
		if e == "" {
			break
		} else if step == summary.Deref {
			guards, e, t = append(guards, e+" != nil"), "(*"+e+")", gotype.Pointee(t)
		} else if field := gotype.StructOf(t).Field(int(step)); field.Name() != "_" && (field.Exported() || field.Pkg() == w.Pkg.Pkg) && !gotype.IsParam(t) {
			e, t = e+"."+field.Name(), field.Type()
		} else {
			e = ""
		}
	}
	if measure := measurer(t, p.Measure); e != "" && measure != "" {
		if p.Measure == summary.NonNil {
			e += " != nil"
		}
		w.add(p.After, fmt.Sprintf("if %s { %s = %s(%s) }", strings.Join(guards, " && "), variable, measure, e))
	}
	return variable
}

// root returns an expression for the start of a place, or "", with its type and the rest of the path.
func (w *prologue) root(p summary.Place, variable string) (string, types.Type, summary.Path) {
	if p.Root == summary.Result {
		return w.results[p.Index], w.Signature.Results().At(p.Index).Type(), p.Path
	}
	if p.Root == summary.FreeVar {
		v := w.FreeVars[p.Index]
		if p.Path == "" || !token.IsIdentifier(v.Name()) {
			return "", v.Type(), ""
		}
		return v.Name(), gotype.Pointee(v.Type()), p.Path[1:]
	}
	param := w.Params[p.Index]
	if name := param.Object().Name(); name == "" || name == "_" {
		return "", param.Type(), ""
	} else if !p.After {
		return param.Name(), param.Type(), p.Path
	}
	// The body may assign to the parameter.
	w.add(false, fmt.Sprintf("%sRoot := %s; _ = %[1]sRoot", variable, param.Name()))
	return variable + "Root", param.Type(), p.Path
}

// measurer returns the function of the support file that takes a measure of a value of type t, or "".
func measurer(t types.Type, m summary.Measure) string {
	switch isSlice := gotype.Core(t) != nil && gotype.All(t, gotype.Slice); {
	case m == summary.NonNil && gotype.All(t, gotype.Nilable), m == summary.Number && gotype.All(t, gotype.Boolean):
		return "polyanFlag"
	case m == summary.Number && gotype.All(t, gotype.Integer):
		return "polyanNumber"
	case m == summary.Length && gotype.All(t, gotype.String):
		return "polyanText"
	case m == summary.Length && isSlice:
		return "polyanLength"
	case m == summary.Spare && isSlice:
		return "polyanSpare"
	}
	return ""
}
