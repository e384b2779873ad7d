package certify

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// A program is a function as the checker will see it, with every invariant and lemma that might be of use.
type program struct {
	*columns
	fn       *ir.Func
	analysed *ir.Func // with the variables that the analysis added
	passes   []fixpoint.Evidence
	Task

	blocks  []*block // by index
	lines   []*line  // in the order of the file
	checks  []*line  // and shows
	current *block

	owners        map[exact.Var]*block
	mentions      map[exact.Var][]*formula // the facts of all lines, in order; those without variables are under noColumn
	bounds        map[string][]*formula    // the atoms among them, by their form less its constant
	operands      map[ir.Var][][]fixpoint.Operands
	wrapCounts    map[ir.Var]exact.Var // by result, the column that says how often it wraps
	isWrapCount   map[exact.Var]bool
	quotientLines map[exact.Var][]*line // by the ghost of a multiple, those that compute it
	stillChecked  []bool                // by block: the later passes did not skip it
	steps         int
}

const noColumn exact.Var = -1

type block struct {
	*ir.Block
	parent     *block
	children   []*block
	ghosts     []*line
	invariants []*line
	edges      []*line // that lead here
	last       *line   // of those that have facts
	end        int     // the position after all the blocks that it dominates

	multiples    []multiple
	hasMultiples bool // whether those have been listed
}

// A line is one of the file. An optional one is written only if a witness needs it.
type line struct {
	block    *block
	position int
	previous *line // in scope

	keyword string
	text    string // what follows the keyword, unless that is the goal
	facts   []*formula

	optional, needed, failed bool
	isDefinition             bool // it is optional, but written as a line of the ir

	goal        *formula // of a check, lemma or invariant
	obligations []*obligation
	check       int       // its ID
	ghost       exact.Var // that it declares

	cites *fact // in a use, or as the premise of a show
	shows *fact
	given string // the text of that premise, whose facts are in guard

	edge       *ir.Edge
	guard      []*formula
	ghostMoves []ir.Move
	moves      map[exact.Var]exact.Affine
}

// sees reports whether the facts of an earlier line hold at l.
func (l *line) sees(earlier *line) bool {
	return earlier.position < l.position && l.position < earlier.block.end && !earlier.failed
}

func newProgram(task Task) *program {
	result := task.Result
	p := &program{
		columns: newColumns(len(result.Func.Vars)), analysed: result.Func, Task: task, stillChecked: leadingToChecks(result.Func),
		owners: map[exact.Var]*block{}, mentions: map[exact.Var][]*formula{}, bounds: map[string][]*formula{},
		operands: map[ir.Var][][]fixpoint.Operands{}, wrapCounts: map[ir.Var]exact.Var{}, isWrapCount: map[exact.Var]bool{},
		quotientLines: map[exact.Var][]*line{},
	}
	p.fn, p.passes = result.Evidence()
	for i, pass := range p.passes {
		for _, o := range pass.Operands() {
			if p.operands[o.Dst] == nil {
				p.operands[o.Dst] = make([][]fixpoint.Operands, len(p.passes))
			}
			p.operands[o.Dst][i] = append(p.operands[o.Dst][i], o)
		}
	}
	for _, b := range p.fn.Blocks {
		p.blocks = append(p.blocks, &block{Block: b, end: math.MaxInt})
	}
	for i, parent := range result.Order.Dominators() {
		if b := p.blocks[i]; parent != nil {
			b.parent = p.blocks[parent.Index]
			b.parent.children = append(b.parent.children, b)
		}
	}
	p.addBlock(p.blocks[0])
	p.moveProducts()
	return p
}

func (p *program) addBlock(b *block) {
	p.current = b
	if b.parent == nil {
		p.add("block", "b0")
	} else {
		b.last = b.parent.last
		p.add("block", fmt.Sprintf("b%d in b%d", b.Index, b.parent.Index))
		for _, m := range b.Preds[0].Moves {
			p.declare("param", m.Dst)
		}
		p.offerInvariants(b)
	}
	for _, s := range b.Stmts {
		p.addStatement(s)
	}
	ghostMoves := make([][]ir.Move, len(b.Succs))
	for i, e := range b.Succs {
		ghostMoves[i] = append(p.ghostMoves(e), p.addQuotients(e)...)
	}
	for i, e := range b.Succs {
		p.addEdge(e, ghostMoves[i])
	}
	for _, child := range b.children {
		p.addBlock(child)
	}
	b.end = len(p.lines)
}

// add appends a line to the current block.
func (p *program) add(keyword, text string, facts ...*formula) *line {
	l := &line{block: p.current, position: len(p.lines), previous: p.current.last, keyword: keyword, text: text}
	p.lines = append(p.lines, l)
	for _, f := range facts {
		l.facts = f.appendFacts(l.facts)
	}
	for _, f := range l.facts {
		p.index(l, f)
	}
	return l
}

// index lets searches find a fact of l.
func (p *program) index(l *line, f *formula) {
	p.current.last = l
	f.visit(func(part *formula) { part.line = l })
	var mentioned []exact.Var
	f.visitColumns(func(x exact.Var) { mentioned = append(mentioned, x) })
	if slices.Sort(mentioned); len(mentioned) == 0 {
		mentioned = append(mentioned, noColumn)
	}
	for _, x := range slices.Compact(mentioned) {
		p.mentions[x] = append(p.mentions[x], f)
	}
	if f.kind == atom {
		key := direction(f.form)
		p.bounds[key] = append(p.bounds[key], f)
	}
}

func (p *program) declare(keyword string, v ir.Var) {
	info, x := p.fn.Vars[v], exact.Var(v)
	text := p.names[x] + " " + info.Range.String()
	if info.Name != "" {
		text += " " + quote(info.Name)
	}
	p.owners[x] = p.current
	p.add(keyword, text, formulaOf(ir.Within(v.Expr(), info.Range)))
}

func (p *program) addStatement(s ir.Stmt) {
	for _, v := range ir.Defs(s) {
		p.declare("var", v)
	}
	p.addShows(s)
	switch s := s.(type) {
	case *ir.Define:
		if len(s.Cases) > 0 {
			p.add("assume", p.casesText(s.Cases...), formulaOf(s.Cases...))
		}
	case *ir.Assume:
		if in, ok := p.Citations[s]; ok {
			p.addUse(in)
			break
		}
		text := p.casesText(s.Cases...)
		if s.Reason != "" {
			text = quote(s.Reason) + " " + text
		}
		p.add("assume", text, formulaOf(s.Cases...))
	case *ir.Wrap:
		p.addWrap(s)
	case *ir.Arith:
		p.addArith(s)
	case *ir.Check:
		if name, wanted := p.Checks[s.ID]; wanted {
			goal := s.Goal
			if s.Fits {
				goal = ir.Conj{ir.Equal(ir.Var(p.wrapCounts[s.With[0]]).Expr(), ir.Expr{})}
			}
			l := p.add("check", quote(name)+" "+p.casesText(goal))
			l.goal, l.check, p.checks = formulaOf(goal), s.ID, append(p.checks, l)
		}
	}
	for _, v := range ir.Defs(s) {
		p.offerRange(v)
	}
}

func (p *program) addEdge(e *ir.Edge, ghostMoves []ir.Move) {
	text := "b" + strconv.Itoa(e.To.Index)
	if len(e.Guard) > 0 {
		text += " if " + p.casesText(e.Guard)
	}
	if len(e.Moves) > 0 {
		text += " with " + p.movesText(e.Moves)
	}
	l := p.add("goto", text)
	l.edge, l.guard, l.moves = e, formulaOf(e.Guard).appendFacts(nil), map[exact.Var]exact.Affine{}
	l.ghostMoves = ghostMoves
	for _, m := range slices.Concat(e.Moves, ghostMoves) {
		l.moves[exact.Var(m.Dst)] = affine(m.Src)
	}
	p.blocks[e.To.Index].edges = append(p.blocks[e.To.Index].edges, l)
}

func (p *program) movesText(moves []ir.Move) string {
	return joined(moves, ", ", "", func(m ir.Move) string { return p.names[m.Dst] + " = " + p.text(affine(m.Src)) })
}

// ghostMoves returns the moves on e of the counters that the analysis added. In a certificate they never wrap.
func (p *program) ghostMoves(e *ir.Edge) (moves []ir.Move) {
	from := p.analysed.Blocks[e.From.Index]
	for _, m := range from.Succs[slices.Index(e.From.Succs, e)].Moves {
		if int(m.Dst) < len(p.fn.Vars) {
			continue
		}
		for _, s := range from.Stmts {
			if w, ok := s.(*ir.Wrap); ok && m.Src.Equal(w.Dst.Expr()) {
				m.Src = w.Src
			}
		}
		moves = append(moves, m)
	}
	return moves
}

// leadingToChecks tells for each block whether a check or probe can be reached from it.
func leadingToChecks(fn *ir.Func) []bool {
	leads := make([]bool, len(fn.Blocks))
	var mark func(*ir.Block)
	mark = func(b *ir.Block) {
		if !leads[b.Index] {
			leads[b.Index] = true
			for _, e := range b.Preds {
				mark(e.From)
			}
		}
	}
	for _, b := range fn.Blocks {
		if slices.ContainsFunc(b.Stmts, ir.IsQuestion) {
			mark(b)
		}
	}
	return leads
}
