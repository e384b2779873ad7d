package cert

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
)

// A walk checks one function, whose blocks are nested like scopes.
//
// Soundness: a jump may go only to a block whose parent is open, so on entry to a block the statements of
// all blocks around it have run, and since then none of their variables has been set again. What they
// established is still true. A block's invariants hold by induction, as every jump to it proves them.
type walk struct {
	*checker
	operations map[string]operation

	name   string
	blocks map[string]*block
	open   []*block          // from the entry to the current block
	owners map[string]*block // by variable
	lets   map[string]let    // by variable

	hasChecks bool
	shown     map[*fact]bool
}

type block struct {
	name, parent string
	parameters   []string
	invariants   []statement
	statements   []statement // all of them in order

	isOpen bool
	known  int // how many facts there are at its end
}

// A statement is a line of a block, with the witnesses that follow it.
type statement struct {
	line            int
	keyword, name   string
	operation       string
	low, high       *big.Int
	operands        [2]polynomial
	formula         formula
	moves           map[string]polynomial
	instance, given *instance
	witnesses       []*witness
}

// A let is an operation, with what its letters stand for in one use.
type let struct {
	operation
	values map[string]polynomial
}

func (w *walk) function() {
	var blocks []*block
	var intact bool
	w.name, blocks, intact = w.readFunction()
	if !intact {
		w.fail(w.line-1, "the ir of %s does not match its digest: a statement, edge or check was changed or dropped", w.name)
	}
	w.facts, w.blocks, w.owners, w.lets = nil, map[string]*block{}, map[string]*block{}, map[string]let{}
	w.sources, w.shown = map[source]bool{}, map[*fact]bool{}
	for i, b := range blocks {
		if w.blocks[b.name] != nil || i == 0 && (b.parent != "" || len(b.invariants) > 0) {
			w.stop("%s has two blocks %s, or an entry with a parent or an invariant", w.name, b.name)
		}
		w.blocks[b.name] = b
	}
	for i, b := range blocks {
		for len(w.open) > 0 && w.current().name != b.parent {
			w.current().isOpen, w.open = false, w.open[:len(w.open)-1]
		}
		if len(w.open) > 0 {
			w.forget(w.current().known)
		} else if i > 0 {
			w.stop("block %s of %s does not follow its parent", b.name, w.name)
		}
		b.isOpen, w.open = true, append(w.open, b)
		for _, s := range b.statements {
			w.step(s)
		}
		b.known = len(w.facts)
	}
	w.noteSources()
}

// noteSources takes each check and each fact of the function to rest on all that the function cites.
func (w *walk) noteSources() {
	sources := slices.Collect(maps.Keys(w.sources))
	if w.hasChecks {
		w.report.cited = append(w.report.cited, sources...)
	}
	for f := range w.shown {
		w.spend(len(sources))
		w.premises[f] = append(w.premises[f], sources...)
	}
}

func (w *walk) current() *block {
	//polyan:assume len(w.open) > 0 // a block is opened before its statements are walked
	return w.open[len(w.open)-1]
}

func (w *walk) declare(line int, name string) {
	if w.owners[name] != nil {
		w.fail(line, "%s declares %s twice", w.name, name)
	}
	w.owners[name] = w.current()
}

func (w *walk) use(line int, vars []string) {
	for _, v := range vars {
		if owner := w.owners[v]; owner == nil || !owner.isOpen {
			w.fail(line, "%s uses %s outside its scope", w.name, v)
		}
	}
}

func (w *walk) step(s statement) {
	w.use(s.line, s.formula.vars())
	switch s.keyword {
	case "ghost":
		w.declare(s.line, s.name)
	case "param", "var":
		w.declare(s.line, s.name)
		w.assumeWithin(s)
	case "invariant", "assume":
		s.formula.source.name = s.name
		w.assume(s.formula)
	case "let":
		w.let(s)
	case "width":
		w.use(s.line, []string{s.name})
		values := map[string]polynomial{"n": constant(s.low), "p": constant(new(big.Int).Lsh(big.NewInt(1), uint(s.low.Int64())))}
		maps.Copy(values, w.lets[s.name].values)
		w.assumeAll(w.lets[s.name].width, values)
	case "lemma":
		w.prove(s.line, "a lemma of "+w.name, s.formula, s.witness(0))
		w.assume(s.formula)
	case "check":
		w.prove(s.line, fmt.Sprintf("the check %s of %s", s.name, w.name), s.formula, s.witness(0))
		w.verified[s.name], w.hasChecks = true, true
	case "use":
		w.useFact(s.line, s.instance)
	case "show":
		w.show(s)
	case "uncertified":
		w.uncertified[s.name] = true
	case "goto":
		w.jump(s)
	}
}

func (s statement) witness(i int) *witness {
	if i < len(s.witnesses) {
		return s.witnesses[i]
	}
	return nil
}

func (w *walk) assumeWithin(s statement) {
	w.assume(compare(variable(s.name), ">=", constant(s.low)))
	w.assume(compare(variable(s.name), "<=", constant(s.high)))
}

func (w *walk) assumeAll(facts []formula, values map[string]polynomial) {
	for _, f := range facts {
		w.assume(w.instance(f, values))
	}
}

// let assumes that a variable is the result of an operation, less the multiple of a range's size that puts it in that range.
func (w *walk) let(s statement) {
	op, known := w.operations[s.operation]
	if !known || s.low.Cmp(s.high) > 0 || w.owners[s.name] != w.current() {
		w.stop("line %d has an unknown operation or an empty range, or is not in the block of its variable", s.line)
	}
	values := map[string]polynomial{"x": s.operands[0], "y": s.operands[1]}
	w.use(s.line, slices.Concat(s.operands[:]...).vars())
	for _, letter := range []string{"a", "b", "k"} {
		w.declare(s.line, s.name+"_"+letter)
		values[letter] = variable(s.name + "_" + letter)
	}
	values["e"] = w.instance(formula{poly: op.value}, values).poly
	size := new(big.Int).Sub(s.high, s.low)
	w.assumeWithin(s)
	w.assume(compare(variable(s.name), "==", values["e"].minus(polynomial{{size.Add(size, big.NewInt(1)), []string{s.name + "_k"}}})))
	w.assumeAll(op.facts, values)
	w.lets[s.name] = let{op, values}
}

// jump requires that an edge sets each parameter of its target, and establishes each invariant there.
func (w *walk) jump(s statement) {
	target := w.blocks[s.name]
	if target == nil || w.blocks[target.parent] == nil || !w.blocks[target.parent].isOpen {
		w.fail(s.line, "%s jumps to %s, which is not in scope", w.name, s.name)
		return
	}
	edge := fmt.Sprintf("the edge from %s to %s of %s", w.current().name, s.name, w.name)
	w.spend(len(target.parameters) + len(target.invariants))
	if len(s.moves) != len(target.parameters) || slices.ContainsFunc(target.parameters, func(v string) bool { return s.moves[v] == nil }) {
		w.fail(s.line, "%s does not set exactly the parameters there", edge)
	}
	for _, v := range target.parameters {
		w.use(s.line, s.moves[v].vars())
	}
	known := len(w.facts)
	w.assume(s.formula)
	for i, invariant := range target.invariants {
		w.prove(s.line, fmt.Sprintf("the invariant in line %d, on %s,", invariant.line, edge), w.instance(invariant.formula, s.moves), s.witness(i))
	}
	if len(s.witnesses) > len(target.invariants) {
		w.fail(s.line, "%s has a witness for an invariant that is missing", edge)
	}
	w.forget(known)
}
