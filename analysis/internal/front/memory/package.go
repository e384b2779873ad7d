package memory

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
)

// A Package knows what the functions of one package do to memory.
// It is safe to use the graphs of different functions at the same time.
type Package struct {
	pkg       *ssa.Package
	sites     *site.Table
	imported  func(*types.Func) (Writes, bool)
	external  func(name string) bool
	functions map[*ssa.Function]*function
	order     []*function

	typeParams map[*types.TypeParam]int // the position of each among those of its function

	objects   map[ssa.Value]*object
	addressed map[Class]bool // fields whose address is passed on
	mutated   map[Class]bool // fields that are written once their struct may be in use
	leaked    map[Class]bool // structs, by their first field, that other packages can get hold of

	boxings  []*ssa.MakeInterface
	asserted []types.Type
	reaches  map[*types.TypeName]Reach

	sorted []types.Type // the types that go to package sort alone

	dispatches map[*ssa.CallCommon]*Dispatch
	dispatched map[*ssa.Function]bool

	sharedTypes []types.Type // that are not confined, but for those of package variables
	held        sync.Map     // from a type to the structs that it leads to
	shared      func() map[Class]bool

	typePools  func() map[*types.TypeName]*Pool
	enclosures func() *enclosures
	records    func() map[*types.TypeName]*Record
	tables     map[*ssa.Global]*table

	declared  []declaration
	unentered []*ownWrites

	unknownInInit []Point // calls of the initializer that may run any method

	classifier
}

type function struct {
	*ssa.Function
	index   map[ssa.Instruction]int32 // in long blocks
	writers [][]int                   // by block, the instructions that may write
	calls   map[token.Pos]ssa.Instruction
	effects map[ssa.Instruction]*Writes // of each writer
	writes  Writes                      // as its callers see it
}

// longBlock is the number of instructions from which a map finds one sooner than a search does.
const longBlock = 48

func (fn *function) before(instr ssa.Instruction) Point {
	b := instr.Block()
	if len(b.Instrs) < longBlock {
		return Point{b, slices.Index(b.Instrs, instr)}
	}
	return Point{b, int(fn.index[instr])}
}

// NewPackage analyses functions, which are all those of pkg with a body, each before its closures.
// The function imported tells what a function of another package, or one without a body, writes;
// external tells whether code in another language, or the linker, knows a name of the package.
func NewPackage(pkg *ssa.Package, info *types.Info, functions []*ssa.Function, sites *site.Table, imported func(*types.Func) (Writes, bool), external func(string) bool) *Package {
	p := &Package{pkg: pkg, sites: sites, imported: imported, external: external, tables: map[*ssa.Global]*table{}, functions: map[*ssa.Function]*function{},
		objects: map[ssa.Value]*object{}, addressed: map[Class]bool{}, mutated: map[Class]bool{}, leaked: map[Class]bool{}, typeParams: map[*types.TypeParam]int{},
		classifier: classifier{structs: map[*types.Struct]Class{}}}
	for _, fn := range functions {
		p.functions[fn] = newFunction(fn)
		p.order = append(p.order, p.functions[fn])
		for i := range min(fn.TypeParams().Len(), maxTypeParams) {
			p.typeParams[fn.TypeParams().At(i)] = i
		}
	}
	for _, fn := range p.order {
		p.findEscapes(fn)
	}
	p.findDispatches(info)
	p.shared, p.typePools = sync.OnceValue(p.findShared), sync.OnceValue(p.findTypePools)
	p.enclosures = sync.OnceValue(p.findEnclosures)
	p.findReaches(info)
	p.findWrites()
	p.findEarlyCode()
	structs := declaredStructs(info) // now, so that info is not kept
	p.records = sync.OnceValue(func() map[*types.TypeName]*Record { return p.findRecords(structs) })
	return p
}

func newFunction(fn *ssa.Function) *function {
	f := &function{Function: fn, index: map[ssa.Instruction]int32{}, writers: make([][]int, len(fn.Blocks)),
		calls: map[token.Pos]ssa.Instruction{}, effects: map[ssa.Instruction]*Writes{}}
	for _, b := range fn.Blocks {
		for i, instr := range b.Instrs {
			if len(b.Instrs) >= longBlock {
				f.index[instr] = int32(i)
			}
		}
	}
	return f
}

// Has reports whether fn is a function of the package that has a body.
func (p *Package) Has(fn *ssa.Function) bool { return p.functions[fn] != nil }

// WritesOf returns what a call of fn, a function of the package, may write.
func (p *Package) WritesOf(fn *ssa.Function) Writes { return p.functions[fn].writes }

// RunsUnknownCode reports whether an instruction may run code that cannot be seen, or let other goroutines run.
func (p *Package) RunsUnknownCode(instr ssa.Instruction) bool { return p.writesOf(instr).Unknown }

// MayWrite reports whether an instruction may change any memory.
func (p *Package) MayWrite(instr ssa.Instruction) bool {
	w := p.writesOf(instr)
	return w.Unknown || w.Params != 0 || len(w.Classes) > 0
}

func (p *Package) writesOf(instr ssa.Instruction) Writes {
	return p.functions[instr.Parent()].writesOf(instr)
}

func (fn *function) writesOf(instr ssa.Instruction) Writes {
	if w := fn.effects[instr]; w != nil {
		return *w
	}
	return Writes{}
}
