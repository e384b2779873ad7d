// Package lower translates go/ssa into [ir]. Every proof trusts it, together with the packages
// beside it, for what Go's operations mean.
//
// Checks and branches are translated in order. Values are translated when something asks for them,
// and their definitions go to the point where Go computes them. Whatever has no rule here becomes
// a variable that can have any value of its type.
package lower

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A Package is what lowering needs to know besides the function.
type Package struct {
	SSA    *ssa.Package
	Sizes  types.Sizes
	Sites  *site.Table
	Memory *memory.Package

	// Citing asks for the Citations of each function.
	Citing bool

	// Without lists the lemmas that are switched off.
	Without []lemma.Lemma

	Directives

	// Summary describes a function of this package or another, or returns nil.
	Summary func(*ssa.Function) *summary.Summary

	// UnionOf describes the calls with a dispatch that is followed, or returns nil.
	UnionOf func(*ssa.CallCommon, *memory.Dispatch) *summary.Relation

	// Ranges has those that are known of pools.
	Ranges map[*memory.Pool]interval.Interval

	descriptions sync.Map // from descriptionKey to description
	tables       sync.Map // from tableKey to tableFacts
}

// Options say what to assume of a function, and what to ask about it besides its checks.
type Options struct {
	Context       []summary.Relation // what its callers establish
	Preconditions []summary.Requirement
	Invariants    map[*memory.Record][]*Clause

	// Thorough adds variables that the source does not have, such as counts of rounds. They may
	// cost other proofs their budget, so they are for a second attempt.
	Thorough bool

	Summarize bool                        // ask for Exits and Callbacks
	Needs     func(*ssa.Function) []*Need // if set, ask for Entries
	Hinting   bool                        // ask for Fields and FieldUses
	Obliged   bool                        // ask for Obligations
	Supplying *memory.Pool                // if set, ask for Supplies

	// These ask for Views: at some checks, and before an instruction.
	Explained func(*site.Site) bool
	Viewed    ssa.Instruction

	// Spared are taken to write nothing. That is not so, and serves only to ask what they cost.
	Spared []ssa.Instruction
}

// A Function is the translation of a function.
type Function struct {
	IR     *ir.Func
	Checks []Check // by ID

	// Touched lists the sites that go/ssa kept, whether or not they have a check.
	Touched []*site.Site

	// Hasty says that [Options.Thorough] would add something.
	Hasty bool

	// HidesProducts says that this includes a product which a callee computes.
	HidesProducts bool

	Exits       *Question
	Value       *summary.Polynomial
	Callbacks   map[int]*Question // by parameter
	Entries     []Entry
	Obligations []Obligation
	Supplies    []*ir.Probe
	Views       []*View
	Origins     []Origin // if Explained is set

	RequiredProducts []RequiredProduct

	// Citations has the fact behind each assumption, and each premise of a probe, that rests on another function.
	Citations  map[ir.Stmt]Instance
	Statements []Statement // likewise only for certificates

	Pooled      []Pooled
	Assumed     []*Clause
	Fields      []Field // that it reads
	FieldUses   []FieldUse
	SizedFields []SizedField

	source    *ssa.Function
	inputs    []Input
	reduced   map[ir.Var][]*sourceOperation // by the result of a statement that may overflow
	fieldView fieldView
}

// A Check ties an [ir.Check] to the source.
type Check struct {
	Site  *site.Site // nil for an obligation
	Instr ssa.Instruction
	Goal  ir.Conj
	Parts []Part // by constraint of the goal, unless that is of a call or an assertion

	// Optional says that the program may go on even if the goal does not hold.
	Optional bool

	// IsIndirect says that the source may be right even where a part of the goal is false.
	IsIndirect bool

	// These are set for a call.
	Requirement *summary.Requirement
	Callee      *ssa.Function
}

// Source returns the go/ssa block that b translates, or nil.
func (f *Function) Source(b *ir.Block) *ssa.BasicBlock {
	if b.Index == 0 {
		return nil
	}
	return f.source.Blocks[b.Index-1]
}

// BlockOf returns the block that a check is in.
func (f *Function) BlockOf(c Check) *ir.Block { return f.IR.Blocks[c.Instr.Block().Index+1] }

type lowerer struct {
	*Package
	*Function
	Options

	graph        *memory.Graph
	origins      []slot // by variable, as far as it goes
	values       map[slot]ir.Expr
	operations   map[ir.Var]ssa.Value // what each Arith computes, and each Wrap of an overflow
	unreduced    map[*ssa.BinOp]bool  // the operations whose results are left to be reduced where they are used
	stmts        []placedStmt
	asking       []int // by block, how many of its instructions have a question at or after them
	shared       map[string][]sharedResult
	cursors      map[*ssa.Next]cursor
	dividends    map[ir.Var]division
	texts        texts
	elementLoads []*ssa.UnOp
	lookups      []*ssa.Lookup              // in maps that the function makes
	steps        map[ast.Node][]placedStep  // by statement
	pending      map[memory.Point][]ir.Conj // the goals that count as passed after an instruction
	unwrapping   []sharedResult             // products that an assumption has said do not wrap
	unfilled     []func()                   // they add the moves of merged values
	depth        int                        // of the measures that are being translated
	usesCap      bool
	named        []naming
	lastSorted   sortedLoad
	changes      changes
	settled      []instance         // where a change ends
	tests        map[ir.Var][]*test // by their first variable
	spans        map[group][2]ir.Expr
	asked        map[ast.Node][]askedCheck // by statement

	// These are set if the function is read as a helper.
	caller      *callSite
	helperDepth int
}

func (p *Package) newLowerer(fn *ssa.Function, into *ir.Func, options Options) *lowerer {
	return &lowerer{
		Package:    p,
		Options:    options,
		Function:   &Function{IR: into, source: fn},
		graph:      p.Memory.Graph(fn),
		values:     map[slot]ir.Expr{},
		operations: map[ir.Var]ssa.Value{},
		unreduced:  map[*ssa.BinOp]bool{},
		shared:     map[string][]sharedResult{},
		cursors:    map[*ssa.Next]cursor{},
		dividends:  map[ir.Var]division{},
		usesCap:    callsCap(fn),
	}
}

// Lower translates fn, which has a body.
func (p *Package) Lower(fn *ssa.Function, options Options) *Function {
	l := p.newLowerer(fn, &ir.Func{Name: fn.RelString(nil)}, options)
	l.graph.Spared = options.Spared
	l.copyGraph()
	l.findSteps()
	for _, r := range options.Context {
		l.assumeOnEntry(r, ContextName(fn))
	}
	for _, r := range options.Preconditions {
		l.assumeRequirement(r)
	}
	l.findChanges()
	l.findQuestions()
	for _, b := range fn.DomPreorder() {
		for i, instr := range b.Instrs {
			l.instruction(instr, memory.Point{Block: b, Index: i})
		}
	}
	l.checkPanics()
	l.checkDuties()
	if options.Obliged {
		l.confirmObligations()
	}
	l.askOwnState()
	if options.Supplying != nil {
		l.askSources()
	}
	if options.Summarize {
		l.askExits()
		l.Value = l.resultPolynomial()
	}
	if options.Invariants == nil {
		l.listSizedFields()
	}
	l.fill()
	l.boundElements()
	l.boundMapValues()
	l.fill()
	l.assumeInvariants()
	l.fill()
	l.placeStatements()
	l.listInputs()
	l.listOperations()
	if options.Explained != nil {
		l.listOrigins()
	}
	for _, v := range l.Views {
		l.narrow(v)
	}
	if options.Hinting {
		l.listFieldUses()
	}
	if options.Summarize {
		l.addInputs(l.Exits)
		for _, q := range l.Callbacks {
			l.addInputs(q)
		}
	}
	return l.Function
}

func (p *Package) uses(l lemma.Lemma) bool { return !slices.Contains(p.Without, l) }

// isThorough is asked when there is something to add.
func (l *lowerer) isThorough() bool {
	l.Hasty = !l.Thorough
	return l.Thorough
}

func (l *lowerer) fill() {
	for len(l.unfilled) > 0 {
		next := l.unfilled[0]
		l.unfilled = l.unfilled[1:]
		next()
	}
}

// copyGraph gives each block its translation. An extra first block leads to the entry, and to the
// block where a recovered panic resumes.
func (l *lowerer) copyGraph() {
	start := l.IR.NewBlock()
	l.IR.NewBlocks(len(l.source.Blocks))
	ir.Connect(start, l.block(l.source.Blocks[0]))
	if l.source.Recover != nil && l.mayRecover() {
		ir.Connect(start, l.block(l.source.Recover))
	}
	for _, b := range l.source.Blocks {
		for _, succ := range b.Succs {
			ir.Connect(l.block(b), l.block(succ))
		}
	}
}

func (l *lowerer) block(b *ssa.BasicBlock) *ir.Block { return l.IR.Blocks[b.Index+1] }

// edge returns the edge from a predecessor into b.
func (l *lowerer) edge(b *ssa.BasicBlock, pred int) *ir.Edge {
	from := b.Preds[pred]
	// Both branches of an if may lead here.
	if from.Succs[0] == b && slices.Index(b.Preds, from) == pred {
		return l.block(from).Succs[0]
	}
	return l.block(from).Succs[1]
}

// A placedStmt is a statement that belongs just before an instruction.
type placedStmt struct {
	block, index int32
	ir.Stmt
}

func (l *lowerer) emit(at memory.Point, s ir.Stmt) {
	if l.caller != nil {
		l.caller.emit(l.caller.at.Next(), s)
		return
	}
	l.stmts = append(l.stmts, placedStmt{int32(l.block(at.Block).Index), int32(at.Index), s})
}

func (l *lowerer) placeStatements() {
	entry := int32(l.block(l.source.Blocks[0]).Index)
	for i, s := range l.stmts {
		// The block where a panic resumes needs what holds on entry.
		if s.block == entry && s.index == 0 {
			l.stmts[i].block = 0
		}
	}
	slices.SortStableFunc(l.stmts, func(a, b placedStmt) int { return cmp.Or(int(a.block-b.block), int(a.index-b.index)) })
	all, start := make([]ir.Stmt, len(l.stmts)), 0
	for i, s := range l.stmts {
		if all[i] = s.Stmt; s.block != l.stmts[start].block {
			start = i
		}
		l.IR.Blocks[s.block].Stmts = all[start : i+1 : i+1]
	}
}

func (l *lowerer) newVar(r interval.Interval) ir.Var { return l.IR.NewVar(ir.VarInfo{Range: r}) }

// define returns a new variable in r that meets one of the cases, if there are any.
func (l *lowerer) define(at memory.Point, r interval.Interval, cases func(ir.Expr) []ir.Conj) ir.Expr {
	v := l.newVar(r)
	s := &ir.Define{Vars: []ir.Var{v}}
	if cases != nil {
		s.Cases = cases(v.Expr())
	}
	l.emit(at, s)
	return v.Expr()
}

// rangeOf returns the range of e that follows from the ranges of its variables.
func (l *lowerer) rangeOf(e ir.Expr) interval.Interval {
	r := interval.Point(e.Const)
	for _, t := range e.Terms {
		r = r.Add(l.IR.Vars[t.Var].Range.Scale(t.Coeff))
	}
	return r
}

func (l *lowerer) instruction(instr ssa.Instruction, at memory.Point) {
	for _, c := range l.changes.ending[at] {
		l.settle(instance{c.record, c.base, at})
	}
	if instr == l.Viewed {
		l.view(-1, nil, at, instr.Pos())
	}
	switch instr := instr.(type) {
	case *ssa.DebugRef:
		if l.Invariants == nil {
			l.Touched = append(l.Touched, l.Sites.Around(instr.Expr)...)
		}
		l.checkIntegerConversion(instr, at)
	case *ssa.If:
		c, edges := l.condition(l.graph.Of(instr.Cond), at), l.block(at.Block).Succs
		edges[0].Guard, edges[1].Guard = c.ifTrue, c.ifFalse
		l.noteTextTest(instr)
		l.noteTest(at.Block)
	case *ssa.Phi:
		if l.Needs != nil {
			l.askOperands(instr)
		}
		if l.asksAfter(at) {
			l.relateToRounds(instr)
		}
	default:
		if l.Needs != nil {
			l.askOperands(instr)
		}
		l.checkInstruction(instr, at)
	}
	l.releaseAssumptions(at)
}

func callsCap(fn *ssa.Function) bool {
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok && memory.BuiltinName(call) == "cap" {
				return true
			}
		}
	}
	return false
}
