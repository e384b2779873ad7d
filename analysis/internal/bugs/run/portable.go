package run

import (
	"encoding/binary"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A small function whose instructions need no types can be run by the packages that import it. They
// then see where its results come from, and on which arguments it panics, as they do for their own.

// maxExported is how many instructions of go/ssa a function and all that it calls may have.
const maxExported = 160

// An Exporter encodes the functions of a package for those that import it.
type Exporter struct {
	program  *Program
	performs func(name string) bool
	sizes    map[*ssa.Function]int
}

// NewExporter takes a configuration without a world, and a test of whether the world of an importer performs a function.
func NewExporter(config Config, performs func(name string) bool) *Exporter {
	config.Watch = func(ssa.Instruction) Watch { return 0 }
	return &Exporter{newProgram(config), performs, map[*ssa.Function]int{}}
}

// Export returns the code of fn with all that it calls, or nil if that is too large or needs more than its arguments.
func (e *Exporter) Export(fn *ssa.Function) []byte {
	w := writer{Exporter: e, functions: []*ssa.Function{fn}}
	for i, size := 0, 0; i < len(w.functions); i++ {
		if size += e.sizeOf(w.functions[i]); size > maxExported || !w.code(w.functions[i]) {
			return nil
		}
	}
	return w.bytes
}

// sizeOf counts instructions, and gives too many for a function that surely cannot be exported.
func (e *Exporter) sizeOf(fn *ssa.Function) int {
	size, ok := e.sizes[fn]
	if ok {
		return size
	}
	if len(fn.Blocks) == 0 || fn.TypeParams().Len() > 0 || len(fn.AnonFuncs) > 0 {
		size = maxExported + 1
	}
	for _, b := range fn.Blocks {
		for _, source := range b.Instrs {
			if _, isDebug := source.(*ssa.DebugRef); !isDebug {
				size++
			}
		}
	}
	e.sizes[fn] = size
	return size
}

type writer struct {
	*Exporter
	functions []*ssa.Function
	bytes     []byte
}

func (w *writer) numbers(list ...int64) {
	for _, n := range list {
		w.bytes = binary.AppendVarint(w.bytes, n)
	}
}

func (w *writer) text(s string) {
	w.numbers(int64(len(s)))
	w.bytes = append(w.bytes, s...)
}

func (w *writer) code(fn *ssa.Function) bool {
	code := &Code{function: fn}
	w.program.compile(code)
	w.numbers(int64(code.registers), int64(len(code.constants)), int64(len(code.instrs)))
	for _, k := range code.constants {
		if _, isFunction := k.Ref.(*Closure); isFunction {
			return false
		} else if w.numbers(k.N); k.Ref == nil {
			w.text("")
		} else {
			w.text(constantText(k))
		}
	}
	for i := range code.instrs {
		in := withoutErrorVariables(code.instrs, i)
		if in.op >= opGlobal || in.op == opUnsupported {
			return false
		}
		w.instruction(in)
		if in.op == opCall && !w.callee(in.callee.static) {
			return false
		}
	}
	return true
}

// withoutErrorVariables returns an instruction, or if it helps to load a package variable that is an error, one that makes some error.
func withoutErrorVariables(instrs []instr, i int) instr {
	in := instrs[i]
	if load, ok := in.source.(*ssa.UnOp); ok && IsError(load.Type()) {
		if _, isGlobal := load.X.(*ssa.Global); isGlobal {
			in.op = opError
		}
	}
	return in
}

func (w *writer) instruction(in instr) {
	w.numbers(int64(in.op), int64(in.token), Bool(in.commaOK).N, int64(in.dst), int64(in.x), int64(in.y), int64(in.z), in.n)
	for _, s := range append([]shape{in.shape, in.from}, in.counts[:]...) {
		w.numbers(int64(s.class) | int64(s.bits/8)<<4)
	}
	w.numbers(int64(len(in.args)), int64(len(in.edges)))
	for _, operand := range in.args {
		w.numbers(int64(operand))
	}
	for _, e := range in.edges {
		w.numbers(int64(e.to), int64(len(e.moves)))
		for _, move := range e.moves {
			w.numbers(int64(move.dst), int64(move.src), Bool(move.startsLoop).N)
		}
	}
}

// callee writes the name of a library function, or else no name and the index of a function of the package.
func (w *writer) callee(c *Closure) bool {
	switch {
	case c == nil || c.Func == nil:
		return false
	case w.performs(c.Func.FullName()):
		w.text(c.Func.FullName())
		return true
	case c.code == nil:
		return false
	case !slices.Contains(w.functions, c.code.function):
		w.functions = append(w.functions, c.code.function)
	}
	w.text("")
	w.numbers(int64(slices.Index(w.functions, c.code.function)))
	return true
}

// importedCode returns that of a function of another package, or nil.
func (p *Program) importedCode(fn *types.Func) *Code {
	code, ok := p.imported[fn]
	if !ok && fn != nil && p.config.Import != nil {
		if encoded := p.config.Import(fn); encoded != nil {
			code = (&reader{Program: p, rest: encoded}).all()
		}
		p.imported[fn] = code
	}
	return code
}

// A reader decodes what a writer of this very build has written.
type reader struct {
	*Program
	rest  []byte
	codes []*Code
}

func (r *reader) number() int64 {
	n, size := binary.Varint(r.rest)
	r.rest = r.rest[size:]
	return n
}

func (r *reader) index() int32 { return int32(r.number()) }

func (r *reader) text() string {
	n := r.number()
	s := string(r.rest[:n])
	r.rest = r.rest[n:]
	return s
}

func (r *reader) codeAt(i int) *Code {
	for len(r.codes) <= i {
		r.codes = append(r.codes, &Code{recoverAt: -1})
	}
	return r.codes[i]
}

func (r *reader) all() *Code {
	for i := 0; len(r.rest) > 0; i++ {
		code := r.codeAt(i)
		code.registers = int(r.number())
		code.constants, code.instrs = make([]Value, r.number()), make([]instr, r.number())
		for k := range code.constants {
			code.constants[k].N = r.number()
			if s := r.text(); s != "" {
				code.constants[k] = Text(s)
			}
		}
		for k := range code.instrs {
			r.instruction(&code.instrs[k])
		}
	}
	return r.codes[0]
}

func (r *reader) instruction(in *instr) {
	r.instrs++
	in.id, in.op, in.token, in.commaOK = r.instrs, opcode(r.number()), token.Token(r.number()), r.number() != 0
	in.dst, in.x, in.y, in.z, in.n = r.index(), r.index(), r.index(), r.index(), r.number()
	for _, s := range []*shape{&in.shape, &in.from, &in.counts[0], &in.counts[1], &in.counts[2]} {
		n := r.number()
		*s = shape{class(n & 15), uint8(n >> 4 * 8)}
	}
	in.args, in.edges = make([]int32, r.number()), make([]edge, r.number())
	for i := range in.args {
		in.args[i] = r.index()
	}
	for i := range in.edges {
		in.edges[i] = edge{r.index(), make([]move, r.number())}
		for k := range in.edges[i].moves {
			in.edges[i].moves[k] = move{r.index(), r.index(), r.number() != 0}
		}
	}
	if in.op == opCall {
		if in.callee = (&callee{name: r.text()}); in.callee.name == "" {
			in.callee.static = &Closure{code: r.codeAt(int(r.number()))}
		}
	}
}
