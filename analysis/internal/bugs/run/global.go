package run

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A global is a package variable.
type global struct {
	cell   Value
	source *ssa.Global
	run    int // that has last looked at it

	isChanged bool // by something other than the initialization
	isUnknown bool // it is of another package, or its initialization could not be followed
}

func (p *Program) globalOf(v *ssa.Global) *global {
	if p.globals[v] == nil {
		p.globals[v] = &global{source: v, isUnknown: v.Pkg != p.config.Package}
	}
	return p.globals[v]
}

// variable returns the cell of a package variable.
func (m *Machine) variable(g *global) *Value {
	if g.run == m.runs {
		return &g.cell
	}
	g.run = m.runs
	t := gotype.Pointee(g.source.Type())
	madeUp := func(origin Origin) { m.set(&g.cell, Pending(m.Outside(g.source.String(), t, origin))) }
	switch s := m.shapeOf(t); {
	case s.class == structClass && gotype.StructOf(t).NumFields() == 0:
	case g.isUnknown:
		madeUp(Guess)
	case m.isInitializing():
	case g.isChanged && m.isLocal && isEmpty(g.cell):
		madeUp(Private)
	case g.isChanged && s.isMeasured():
		m.markKept(&g.cell, s)
	}
	return &g.cell
}

func isEmpty(v Value) bool {
	t, isMap := v.Ref.(*table)
	return v.N == 0 && (v.Ref == nil || isMap && len(t.entries) == 0)
}

func (m *Machine) isInitializing() bool { return m.runs == 1 }

// maxInitialSteps limits the initialization of a package.
const maxInitialSteps = 400_000

// initialize runs the package's initializer, and keeps what it has written.
func (m *Machine) initialize() {
	initializer := m.config.Package.Func("init")
	m.findChanges()
	m.begin(Start{Steps: maxInitialSteps})
	m.aside++
	isComplete := m.attempt(func() { m.Start(initializer, nil, nil) }) == nil
	for _, member := range m.config.Package.Members {
		if v, ok := member.(*ssa.Global); ok && m.globalOf(v).cell == (Value{}) {
			// Other packages may set an exported variable, and go:embed or the linker a text.
			g := m.globalOf(v)
			g.isChanged = g.isChanged || token.IsExported(v.Name())
			g.isUnknown = !isComplete || !g.isChanged && IsText(gotype.Pointee(v.Type()))
		}
	}
	m.writes, m.undos, m.initialAtoms = m.writes[:0], m.undos[:0], m.atoms+1
	m.finish()
}

// findChanges notes the variables that a function other than an initializer stores to, or takes the address of.
func (m *Machine) findChanges() {
	var operands []*ssa.Value
	for _, fn := range m.config.Functions {
		if isInitializer(fn) {
			continue
		}
		for _, b := range fn.Blocks {
			for _, source := range b.Instrs {
				operands = source.Operands(operands[:0])
				for _, operand := range operands {
					if v, ok := (*operand).(*ssa.Global); ok && !onlyReads(source) {
						m.globalOf(v).isChanged = true
					}
				}
			}
		}
	}
}

func isInitializer(fn *ssa.Function) bool {
	return fn.Parent() == nil && fn.Signature.Recv() == nil && (fn.Name() == "init" || strings.HasPrefix(fn.Name(), "init#"))
}

// onlyReads reports whether an instruction does no more with an address than load from it, or from a part.
func onlyReads(source ssa.Instruction) bool {
	switch source := source.(type) {
	case *ssa.UnOp, *ssa.DebugRef:
		return true
	case *ssa.FieldAddr, *ssa.IndexAddr:
		uses := *source.(ssa.Value).Referrers()
		return !slices.ContainsFunc(uses, func(use ssa.Instruction) bool { return !onlyReads(use) })
	}
	return false
}
