package run

import (
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A Watch says which checks of an instruction a run reports on.
type Watch uint8

// The checks that an instruction can have.
const (
	WatchPanic Watch = 1 << iota // its own, or the preconditions of its callee
	WatchFit                     // that its result does not wrap
)

// A World stands in for what a run cannot see.
type World interface {
	// Describe may change the origin and the least length of a new node.
	Describe(n *Node)

	// Supply may return the value of a node, in the place of the one that its type and setting would give.
	Supply(m *Machine, n *Node) (Value, bool)

	// Enter is told of a watched call before it is made.
	Enter(m *Machine, c *Call)

	// Perform carries out a call of a function that it knows, or returns false.
	Perform(m *Machine, c *Call) (Value, bool)

	// Guess makes up the effects and results of any other call.
	Guess(m *Machine, c *Call) Value
}

// A Config describes the package to be run.
type Config struct {
	Package   *ssa.Package
	Functions []*ssa.Function // all of it that have a body
	Sizes     types.Sizes
	World     World
	Watch     func(ssa.Instruction) Watch

	// Order, if set, lists the instructions of a block other than phis, in the order in which they run.
	Order func(*ssa.BasicBlock) []ssa.Instruction

	// Import, if set, returns what [Export] has made of a function of another package, or nil.
	Import func(*types.Func) []byte
}

// A Program is a package whose functions are compiled as runs come to them. It is for one goroutine.
type Program struct {
	config Config
	sizes  types.Sizes
	world  World

	codes      map[codeKey]*Code
	imported   map[*types.Func]*Code
	globals    map[*ssa.Global]*global
	methods    map[methodKey]*method
	assertions map[[2]types.Type]bool
	outside    *Node
	nodes      int32
	instrs     uint32
}

type codeKey struct {
	function      *ssa.Function
	typeArguments string
}

func newProgram(config Config) *Program {
	p := &Program{
		config: config, sizes: config.Sizes, world: config.World,
		codes: map[codeKey]*Code{}, imported: map[*types.Func]*Code{}, globals: map[*ssa.Global]*global{},
		methods: map[methodKey]*method{}, assertions: map[[2]types.Type]bool{},
	}
	p.outside = p.NewTree(Guess)
	return p
}

// Package returns the one that is run.
func (p *Program) Package() *types.Package { return p.config.Package.Pkg }

// A Code is a function in the form that a machine runs.
type Code struct {
	function *ssa.Function // nil for one of another package
	given    TypeArguments

	instrs    []instr // nil until it is first called
	constants []Value
	registers int
	hasDefer  bool
	recoverAt int32 // where it goes on once a panic has been stopped, or -1
	mayGiveUp bool  // it has an instruction that cannot be run
}

// An instr computes register dst from the operands x, y and z. A negative operand is a constant.
type instr struct {
	op      opcode
	token   token.Token
	shape   shape    // of the result; of the operands for a comparison
	from    shape    // of x
	counts  [3]shape // of indexes, bounds, sizes and shift counts
	commaOK bool
	watch   Watch

	dst, x, y, z int32
	n            int64 // the length of an array, the size of an element, or the number of fields
	inner        int32 // the number of fields of a field or variable that is a struct
	args         []int32
	edges        []edge
	callee       *callee
	global       *global
	typ          types.Type

	id     uint32
	source ssa.Instruction // nil in code of another package
}

// An edge leads to a block, and sets its phis.
type edge struct {
	to    int32
	moves []move
}

type move struct {
	dst, src   int32
	startsLoop bool
}

// codeOf returns the code of a function that has a body, or nil.
func (p *Program) codeOf(fn *ssa.Function, outer TypeArguments) *Code {
	var given TypeArguments
	if origin := fn.Origin(); origin != nil {
		given = bind(origin.TypeParams(), fn.TypeArgs(), outer)
		fn = origin
	} else if fn.TypeParams().Len() > 0 {
		given = outer
	}
	if len(fn.Blocks) == 0 {
		return nil
	}
	key := codeKey{function: fn}
	if given != nil {
		var names []string
		for param := range fn.TypeParams().TypeParams() {
			names = append(names, given.Resolve(param).String())
		}
		key.typeArguments = strings.Join(names, ";")
	}
	if p.codes[key] == nil {
		p.codes[key] = &Code{function: fn, given: given}
	}
	return p.codes[key]
}

func bind(params *types.TypeParamList, arguments []types.Type, outer TypeArguments) TypeArguments {
	given := TypeArguments{}
	for i := range min(params.Len(), len(arguments)) {
		given[params.At(i)] = outer.Resolve(arguments[i])
	}
	return given
}

// Function returns the function of the package that c runs, or nil.
func (c *Closure) Function() *ssa.Function {
	if c.code == nil {
		return nil
	}
	return c.code.function
}
