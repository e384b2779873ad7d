package witness

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A callee that is deeper or larger than this is not run. One that leads to a check may be deeper still.
const (
	maxDepth        = 8
	maxSideDepth    = 3
	maxCalleeBlocks = 40
	stepsPerStandIn = 8
)

// isWorthRunning reports whether a function of the package is better run than stood in for.
func (m *machine) isWorthRunning(fn *ssa.Function) bool {
	sideDepth := 0
	for _, f := range m.frames[2:] {
		if !m.search.onTheWay[f.fn] && f.fn.Parent() == nil {
			sideDepth++
		}
	}
	return len(m.frames) < maxDepth && (m.search.onTheWay[fn] || len(fn.Blocks) <= maxCalleeBlocks && (sideDepth < maxSideDepth || fn.Parent() != nil))
}

func (m *machine) call(instr ssa.CallInstruction, callee value, args []value) value {
	common := instr.Common()
	if _, ok := common.Value.(*ssa.Builtin); ok {
		return m.builtin(common, args)
	}
	target := as[reference](callee)
	if !target.present.is {
		m.pointee(target)
	}
	fn, bindings := target.function, target.bindings
	if common.IsInvoke() {
		var receiver value
		fn, receiver = m.method(target, common.Method)
		args = slices.Concat([]value{receiver}, args)
	}
	known := m.search.Callee(common)
	for i := range known.Requires {
		if known.Requires[i].Declared || m.search.Of(known.Function) == nil {
			m.checkRequirement(&known.Requires[i], args)
		}
	}
	if fn != nil && fn.Origin() != nil && m.search.Of(fn.Origin()) != nil {
		for i, t := range fn.TypeArgs() {
			if param := fn.Origin().TypeParams().At(i); t != param {
				m.typeArgs[param] = m.core(t)
			}
		}
		fn = fn.Origin()
	}
	if m.search.Of(fn) != nil && known.Model == nil && m.isWorthRunning(fn) {
		return m.invoke(fn, args, bindings)
	}
	if known.NeverReturns() || known.Model != nil && known.Model.Stops || known.Model == nil && soundsFinal(common) {
		abandon()
	}
	if result := m.native(instr, known, args); result != nil {
		return result
	}
	return m.standIn(instr, known, target, args)
}

// soundsFinal reports whether the name of a callee that is not run says that it ends the program.
func soundsFinal(call *ssa.CallCommon) bool {
	name := call.Value.Name()
	if load, ok := call.Value.(*ssa.UnOp); call.IsInvoke() {
		name = call.Method.Name()
	} else if field := fieldRead(call.Value); field != nil {
		name = gotype.StructOf(gotype.Pointee(field.X.Type())).Field(field.Field).Name()
	} else if ok {
		name = load.X.Name()
	}
	return call.Signature().Results().Len() == 0 && slices.ContainsFunc([]string{"fatal", "panic", "exit", "abort", "usage", "die", "throw", "fail"}, func(word string) bool {
		return strings.HasPrefix(strings.ToLower(name), word)
	})
}

// method returns the function of the package that a call through an interface runs, if any, and its receiver.
func (m *machine) method(r reference, method *types.Func) (*ssa.Function, value) {
	if r.dynamic == nil {
		return nil, r
	}
	obj, path, _ := types.LookupFieldOrMethod(r.dynamic, false, method.Pkg(), method.Name())
	declared, ok := obj.(*types.Func)
	if !ok || len(path) != 1 || declared != declared.Origin() || m.search.Of(m.search.SSA.Prog.FuncValue(declared)) == nil {
		return nil, r
	}
	if gotype.Pointee(r.dynamic) != nil && gotype.Pointee(declared.Signature().Recv().Type()) == nil {
		return m.search.SSA.Prog.FuncValue(declared), m.read(m.pointee(r.boxed))
	}
	return m.search.SSA.Prog.FuncValue(declared), r.boxed
}

// outcomeNode returns the part of the input that says what an instruction brings about this time.
func (m *machine) outcomeNode(instr ssa.Instruction) *node {
	n := m.search.tree.child(step{kind: toOutcome, index: m.outcomes[instr], instr: instr.(ssa.Node)}, nil)
	n.class, n.maker = unsure, instr
	m.outcomes[instr]++
	return n
}

// outcome returns a value from the input, in the place of one that depends on some others in an unknown way.
func (m *machine) outcome(instr ssa.Instruction, t types.Type, c class, operands ...value) value {
	return m.results(m.outcomeNode(instr), t, func(int) class { return c }, operands)
}

func (m *machine) results(outcome *node, t types.Type, classOf func(int) class, operands []value) value {
	list, isTuple := t.(*types.Tuple)
	if !isTuple {
		list = types.NewTuple(types.NewVar(token.NoPos, nil, "", t))
	}
	m.operands[outcome] = sourcesOf(operands...)
	results := make(tuple, list.Len())
	for i := range results {
		n := outcome.child(step{kind: toElement, index: i}, list.At(i).Type())
		n.class = classOf(i)
		results[i] = m.read(&cell{t: n.t, node: n})
	}
	return results.unwrapped()
}

// forgetAll lets code that is not run change whatever some values refer to.
func (m *machine) forgetAll(instr ssa.Instruction, values []value) {
	outcome := m.outcomeNode(instr)
	for i, v := range values {
		m.forget(v, outcome.child(step{kind: toArgument, index: i}, nil), 2)
	}
}

// standIn gives a call that is not run any outcome that its summary allows.
func (m *machine) standIn(instr ssa.CallInstruction, known lower.Callee, target reference, args []value) value {
	m.steps += stepsPerStandIn
	model := known.Model
	if model == nil {
		model = known.Contract
	}
	before := map[summary.Place]integer{}
	relations := []*summary.Relation{known.Returns}
	if known.Contract != nil {
		relations = append(relations, known.Contract.Returns)
	}
	relations = slices.DeleteFunc(relations, func(r *summary.Relation) bool { return r == nil })
	for _, r := range relations {
		for _, p := range r.Places {
			if x, ok := m.place(p, args, target.bindings, nil); ok && !p.After {
				before[p] = x
			}
		}
	}
	m.standInEffects(instr, known, model, target, args)
	outcome := m.outcomeNode(instr)
	// A search through nothing has one outcome only.
	if size, ok := m.place(summary.Place{Measure: summary.Length}, args, nil, nil); ok && known.Model != nil && known.Model.Effect == summary.Pure {
		m.forced[outcome] = size.n.Sign() == 0 && known.Model.Returns != nil
	}
	results := m.results(outcome, instr.Common().Signature().Results(), func(i int) class {
		switch {
		case model != nil && model.Effect == summary.Pure && len(args) > 0 && !isNumber(args[0]) && sourcesOf(args[0]) == nil:
			// What it would find in something that the code has made is not open to choice.
		case model != nil && i < len(model.Origins) && model.Origins[i] != summary.Plain:
			return map[summary.Origin]class{summary.Documented: documented, summary.Input: data}[model.Origins[i]]
		case model != nil && isError(instr.Common().Signature().Results().At(i).Type()):
			return free
		}
		return unsure
	}, args)
	for _, r := range relations {
		cases, _ := m.instantiate(r.Cases, func(v ir.Var) (integer, bool) {
			if x, ok := before[r.Places[v]]; !r.Places[v].After {
				return x, ok
			}
			return m.place(r.Places[v], args, target.bindings, results)
		})
		m.require(cases, definition, instr.Pos())
	}
	if x, ok := results.(integer); ok && model != nil && relations == nil && m.anyOfClass(sourcesOf(x), documented) {
		// A span of time can be negative, but not so that anyone need expect it.
		m.require([]ir.Conj{{ir.LessEq(ir.Expr{}, x.sym)}}, definition, instr.Pos())
	}
	return results
}

func (m *machine) standInEffects(instr ssa.CallInstruction, known lower.Callee, model *summary.Model, target reference, args []value) {
	if known.Function == nil || known.Function.Pkg == m.search.SSA || known.Function.Parent() != nil {
		m.inexact = true
	}
	if model != nil && model.Fills != nil {
		outcome := m.outcomeNode(instr)
		outcome.class = data
		for _, i := range model.Fills {
			m.forget(args[i], outcome, 0)
		}
	} else if call, ok := instr.(*ssa.Call); !ok || m.search.Memory.MayWrite(call) {
		m.forgetAll(instr, append(slices.Clip(args), target))
	}
}

func isNumber(v value) bool {
	_, ok := v.(integer)
	return ok
}

// place returns a place of a callee.
func (m *machine) place(p summary.Place, args, bindings []value, results value) (integer, bool) {
	roots := map[summary.Root][]value{summary.Param: args, summary.FreeVar: bindings, summary.Result: {results}}[p.Root]
	if several, ok := results.(tuple); ok && p.Root == summary.Result {
		roots = several
	}
	if p.Index >= len(roots) {
		return integer{}, false
	}
	return m.measure(roots[p.Index], p)
}

// formula returns the values of the places of a precondition.
func (m *machine) formula(f summary.Formula, args []value) func(ir.Var) (integer, bool) {
	var place func(ir.Var) (integer, bool)
	operand := func(e ir.Expr) integer {
		cases, whole := m.instantiate([]ir.Conj{{{Expr: e}}}, place)
		if !whole {
			abandon()
		}
		return integer{n: m.eval(cases[0][0].Expr), sym: cases[0][0].Expr}
	}
	place = func(v ir.Var) (integer, bool) {
		if f.Places[v].Root != summary.Computed {
			return m.place(f.Places[v], args, nil, nil)
		}
		a := f.Operations[f.Places[v].Index]
		op, x, y := map[ir.Op]token.Token{ir.Mul: token.MUL, ir.Quo: token.QUO, ir.Rem: token.REM}[a.Op], operand(a.X), operand(a.Y)
		if result, ok := m.linear(op, x, y, interval.Signed(64)); ok {
			return result, true
		}
		return m.nonlinear(op, x, y, interval.Signed(64)), true
	}
	return place
}
