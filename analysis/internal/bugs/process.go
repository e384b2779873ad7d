package bugs

import (
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// setting returns a part of the input that the process is started with. It is the same wherever it is read.
func (m *machine) setting(s step, t types.Type) *node {
	n := m.search.tree.child(s, t)
	n.class = data
	return n
}

func isCommandLine(n *node) bool { return n.root().step.kind == toCommandLine }

// isReadElsewhere reports whether n is an environment variable that another function of the package asks for too.
func (q *inquiry) isReadElsewhere(n *node) bool {
	return n.root().step.kind == toEnvironment && slices.ContainsFunc(q.search.Functions, func(fn *prove.Function) bool {
		return fn.Function != n.maker.Parent() && hasInstruction(fn.Function, func(instr ssa.Instruction) bool { return isCallWith(instr, n.root().step.name) })
	})
}

func isCallWith(instr ssa.Instruction, name string) bool {
	call, ok := instr.(*ssa.Call)
	if !ok || len(call.Call.Args) != 1 {
		return false
	}
	key, ok := call.Call.Args[0].(*ssa.Const)
	return ok && key.Value != nil && key.Value.Kind() == constant.String && constant.StringVal(key.Value) == name
}

// ofProcess carries out the functions that read the command line or the environment, or returns nil.
func (c *nativeCall) ofProcess(name string) value {
	read := func(s step, t types.Type) value {
		n := c.setting(s, t)
		if n.maker == nil {
			n.maker = c.instr
		}
		return c.supplied(n)
	}
	operands := func() slice {
		return as[slice](read(step{kind: toCommandLine, name: "flag.Args"}, types.NewSlice(types.Typ[types.String])))
	}
	switch name {
	case "flag.Args":
		return operands()
	case "flag.NArg":
		return operands().length
	case "flag.Arg":
		i := as[integer](c.args[0])
		if c.decide(c.test(ir.Less(i.sym, operands().length.sym), 0), 0) {
			return c.read(c.element(operands(), i.small()))
		}
		return text{}
	case "os.Getenv", "os.LookupEnv":
		key := as[text](c.args[0])
		if !key.length.sym.IsConst() {
			return nil
		}
		content := as[text](read(step{kind: toEnvironment, name: key.s}, types.Typ[types.String]))
		if name == "os.Getenv" {
			return content
		} else if content.s != "" {
			return tuple{content, boolean{is: true}}
		}
		return tuple{content, c.supplied(content.node.child(step{kind: toKey}, types.Typ[types.Bool]))}
	}
	return nil
}
