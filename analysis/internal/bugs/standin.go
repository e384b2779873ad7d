package bugs

import (
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// fieldWidth finds a verb that scans only so many characters, and so cannot give just any number.
var fieldWidth = regexp.MustCompile(`%\d`)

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

// standIn gives a call that is not run any outcome that its summary allows.
func (m *machine) standIn(instr ssa.CallInstruction, known lower.Callee, target reference, args []value) value {
	m.steps += stepsPerStandIn
	m.stoodIn = true
	object, isObject := first(args).(reference)
	if known.Model == nil || known.Model.Effect != library.Pure || known.Callbacks != nil || len(args) != 1 || !isObject {
		return m.anyOutcome(instr, known, target, args)
	}
	// Asking an object the same thing twice, as for the text of a scanner, gives the same answer.
	key := question{known.Name, object.node, object.cell}
	if _, ok := m.answers[key]; !ok {
		m.answers[key] = m.anyOutcome(instr, known, target, args)
	}
	return m.answers[key]
}

// A question is a call of a pure method without arguments.
type question struct {
	name string
	node *node
	cell *cell
}

func (m *machine) anyOutcome(instr ssa.CallInstruction, known lower.Callee, target reference, args []value) value {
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
	given := slices.Clone(args)
	for _, arg := range args {
		if r, ok := arg.(reference); ok && r.node == nil {
			given = append(given, r.cell.contents()...)
		}
	}
	m.standInEffects(instr, known, model, target, args)
	outcome := m.outcomeNode(instr)
	// A search through nothing has one outcome only.
	if size, ok := m.place(summary.Place{Measure: summary.Length}, args, nil, nil); ok && known.Model != nil && known.Model.Effect == library.Pure {
		m.forced[outcome] = size.n.Sign() == 0 && known.Model.Returns != nil
	}
	results := m.results(outcome, instr.Common().Signature().Results(), func(i int) class {
		switch {
		case model != nil && model.Effect == library.Pure && len(args) > 0 && !isNumber(args[0]) && sourcesOf(args[0]) == nil:
			// What it would find in something that the code has made is not open to choice.
		case model != nil && i < len(model.Origins) && model.Origins[i] != library.Plain:
			return map[library.Origin]class{library.Documented: documented, library.Input: data}[model.Origins[i]]
		case model != nil && isError(instr.Common().Signature().Results().At(i).Type()):
			return free
		}
		return unsure
	}, given)
	if match, ok := results.(slice); ok && model != nil && model.Groups != 0 && match.length.n.Sign() > 0 {
		m.atoms[match.length.sym.Terms[0].Var].class = unsure // the pattern, which is not known, decides on the groups
	}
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

func (m *machine) standInEffects(instr ssa.CallInstruction, known lower.Callee, model *library.Model, target reference, args []value) {
	if known.Function == nil || known.Function.Pkg == m.search.SSA || known.Function.Parent() != nil {
		m.inexact = true
	}
	if model != nil && model.Fills != nil {
		outcome := m.outcomeNode(instr)
		for _, i := range model.Fills {
			if format, ok := args[max(i-1, 0)].(text); !ok || !strings.HasSuffix(known.Name, "canf") || !fieldWidth.MatchString(format.s) {
				outcome.class = data
			}
			m.fill(args[i], outcome, model.KeepsSizes)
		}
	} else if call, ok := instr.(*ssa.Call); !ok || m.search.Memory.MayWrite(call) {
		m.forgetAll(instr, append(slices.Clip(args), target))
	}
}

func isNumber(v value) bool {
	_, ok := v.(integer)
	return ok
}
