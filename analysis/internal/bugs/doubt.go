package bugs

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/domain/interval"
)

// isDoubtful reports whether the path may be infeasible after all: it took state or text that the program
// would not make, or a huge argument, or went by the word of unrun code that may have checked these very numbers.
func (q *inquiry) isDoubtful() bool {
	if slices.ContainsFunc(q.atoms, func(a atom) bool {
		return a.class == free && a.node != nil && a.node.hidden && a.value.Less(interval.FromInt64(-1))
	}) ||
		slices.ContainsFunc(q.ofClass(free), func(v ir.Var) bool { return q.atom(v).node.hidden && q.atom(v).value.Sign() < 0 }) {
		return true // private counters and offsets are rarely negative, whether or not that was proved
	}
	if q.isOnFixedText() || q.isOnFormattedText() || q.isBoundedPrivately() || q.isOnOwnEncoding() {
		return true
	}
	for _, e := range q.trace {
		if e.kind != guard {
			continue
		} else if e.marks&wrappedWide != 0 && q.concerns(e) {
			return true
		}
		for _, v := range q.closure(e.vars()) {
			a := q.atom(v)
			if a.class != unsure && (a.class != documented || a.node == nil) || slices.Contains(q.involved, v) {
				continue
			}
			if slices.ContainsFunc(q.nodesOf([]ir.Var{v}), func(seen *node) bool {
				return slices.ContainsFunc(q.nodes, func(n *node) bool { return n.isWithin(seen) || seen.isWithin(n) })
			}) {
				return true
			}
		}
	}
	return false
}

// isOnContent reports whether the goal rests on data, or on what a library finds in it.
func (q *inquiry) isOnContent() bool { return len(q.ofClass(documented))+len(q.ofClass(data)) > 0 }

// isOnFixedText reports whether the goal rests on text that comes with the program: that of a package
// variable, which may be embedded or set by the linker, or what a test reads.
func (q *inquiry) isOnFixedText() bool {
	return slices.ContainsFunc(q.nodes, func(n *node) bool {
		return n.step.kind == toGlobal && holdsText(q.core(n.t)) && q.isOnContent() || !isArgument(n) && q.isInTest()
	})
}

// isBelowPrivateTable reports whether a binary search of private state has come out at its very start.
// Such a table mostly begins with the least key there is.
func (q *inquiry) isBelowPrivateTable(result atom) bool {
	call, ok := result.maker.(*ssa.Call)
	return ok && q.Part == 0 && result.value.Sign() == 0 && strings.Contains(call.Call.Value.Name(), "Search") &&
		slices.ContainsFunc(q.nodes, func(n *node) bool { return n.hidden })
}

// isInTest reports whether the run is of a test, and the goal may rest on its fixtures or on the code under test.
// Whoever wrote it has seen what those give.
func (q *inquiry) isInTest() bool {
	root := q.search.root
	return strings.HasSuffix(root.Prog.Fset.Position(root.Pos()).Filename, "_test.go") && (len(q.nodes) > 0 || q.stoodIn || root.Parent() != nil)
}

// hasNegativeArgument reports whether the goal rests on a negative number that was passed in.
// Only a test of its sign shows that the code expects one.
func (q *inquiry) hasNegativeArgument() bool {
	return slices.ContainsFunc(q.ofClass(free), func(v ir.Var) bool { return q.atom(v).value.Sign() < 0 })
}

// isOnFormattedText reports whether the goal rests on text that some code has laid out, and so has a form.
func (q *inquiry) isOnFormattedText() bool {
	return q.isOnContent() && slices.ContainsFunc(q.involved, func(v ir.Var) bool {
		call, ok := q.atom(v).maker.(*ssa.Call)
		if !ok || q.atom(v).class != unsure {
			return false
		}
		name := q.search.Callee(call.Common()).Name
		isString := strings.HasSuffix(name, ").String") && name != "(*bytes.Buffer).String" && name != "(*strings.Builder).String"
		return isString || name == "fmt.Sprintf" || name == "(time.Time).Format" || strings.HasSuffix(name, ".Repeat")
	})
}

// isBoundedPrivately reports whether a test on the way holds the numbers of the goal to a limit
// that the package keeps, and that the goal does not mention.
func (q *inquiry) isBoundedPrivately() bool {
	isLimit := func(v ir.Var) bool {
		a := q.atom(v)
		return !slices.Contains(q.principals, v) && !a.isLength && (a.class == unsure || a.class == free && a.node.hidden)
	}
	return slices.ContainsFunc(q.trace, func(e event) bool {
		if e.kind != guard || e.frame.returned || len(e.holds) != 1 || e.holds[0].Relation != ir.NonNegative {
			return false
		}
		terms := e.holds[0].Terms
		return slices.ContainsFunc(terms, func(t ir.Term) bool { return t.Coeff < 0 && q.goal.Coeff(t.Var) < 0 }) &&
			slices.ContainsFunc(terms, func(t ir.Term) bool { return isLimit(t.Var) }) && q.controls(e)
	})
}

// isOnOwnEncoding reports whether the goal rests on numbers in a private buffer of a type that writes such numbers itself.
func (q *inquiry) isOnOwnEncoding() bool {
	return q.isOnContent() && slices.ContainsFunc(q.nodes, func(n *node) bool {
		return n.hidden && n.class == free && n.step.kind == toField && hasContent(q.core(n.t)) && q.search.encodes(n.parent.t)
	})
}

// encodes reports whether a method of t, or a function that returns one, puts numbers into bytes.
func (f *finder) encodes(t types.Type) bool {
	isOwner := func(v *types.Var) bool {
		return v != nil && types.Identical(cmp.Or(gotype.Pointee(v.Type()), v.Type()), t)
	}
	isEncoding := func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		if !ok {
			return false
		}
		name := f.Callee(call.Common()).Name
		return strings.Contains(name, "encoding/binary.") && (strings.Contains(name, ".Put") || strings.Contains(name, ".Append"))
	}
	return slices.ContainsFunc(f.Functions, func(fn *prove.Function) bool {
		return (isOwner(fn.Signature.Recv()) || slices.ContainsFunc(slices.Collect(fn.Signature.Results().Variables()), isOwner)) &&
			hasInstruction(fn.Function, isEncoding)
	})
}

// isVettedByParent reports whether the goal rests on a captured variable that the enclosing code has had a look at.
func (q *inquiry) isVettedByParent() bool {
	fn := q.search.root.Function
	return slices.ContainsFunc(q.nodes, func(n *node) bool {
		i := n.root().step.index - len(fn.Params)
		return isArgument(n) && i >= 0 && isTestedOutside(fn, i)
	})
}

// isTestedOutside reports whether a function around a closure branches on one of its free variables.
func isTestedOutside(closure *ssa.Function, free int) bool {
	for _, use := range *closure.Referrers() {
		made, ok := use.(*ssa.MakeClosure)
		if !ok {
			continue
		}
		variable := made.Bindings[free]
		if outer, ok := variable.(*ssa.FreeVar); ok && isTestedOutside(outer.Parent(), slices.Index(outer.Parent().FreeVars, outer)) {
			return true
		}
		if slices.ContainsFunc(*variable.Referrers(), func(use ssa.Instruction) bool {
			store, ok := use.(*ssa.Store)
			return ok && feedsBranch(store.Val, maxFeedingDepth)
		}) || feedsBranch(variable, maxFeedingDepth) {
			return true
		}
	}
	return false
}

const maxFeedingDepth = 6

func feedsBranch(v ssa.Value, depth int) bool {
	return depth > 0 && v.Referrers() != nil && slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.If:
			return true
		case *ssa.MakeClosure:
			return false
		case ssa.Value:
			return feedsBranch(use, depth-1)
		}
		return false
	})
}

// isRepaired reports whether the branch that a test has taken calls on the package to change something.
func (q *inquiry) isRepaired(branch *ssa.If, taken int) bool {
	b := branch.Block().Succs[taken]
	return len(b.Preds) == 1 && slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
		call, ok := instr.(*ssa.Call)
		return ok && q.search.Of(q.search.Callee(call.Common()).Function) != nil && q.search.Memory.MayWrite(call)
	})
}

// isChosenPrivately reports whether a later test of other private state leads to the check, as in a tagged union.
func (q *inquiry) isChosenPrivately(after int) bool {
	return slices.ContainsFunc(q.trace[after+1:], func(e event) bool {
		return e.kind == guard && !e.frame.returned && !isLoopTest(e.instr) && q.controls(e) && slices.ContainsFunc(q.nodesOf(e.vars()), func(n *node) bool {
			return n.hidden && gotype.Integer(n.t) && !slices.Contains(q.nodes, n)
		})
	})
}

// comparesWithConstant reports whether a branch has a constant for an operand.
func comparesWithConstant(branch *ssa.If) bool {
	comparison, ok := branch.Cond.(*ssa.BinOp)
	return ok && slices.ContainsFunc([]ssa.Value{comparison.X, comparison.Y}, func(v ssa.Value) bool { _, ok := v.(*ssa.Const); return ok })
}

// isRecursive reports whether a function is on the stack twice. What ends a recursion is rarely in plain view.
func (m *machine) isRecursive() bool {
	for i, f := range m.frames {
		if slices.ContainsFunc(m.frames[:i], func(outer *frame) bool { return outer.fn == f.fn }) {
			return true
		}
	}
	return false
}

// awaitsCallers reports whether the fault counts only if a caller bears it out.
func (q *inquiry) awaitsCallers() bool {
	root := q.search.root
	switch {
	case slices.ContainsFunc(q.nodes, isCommandLine):
		// A program mostly looks at its arguments once, at the start.
		return len(root.Users) > 0 && len(q.stack) < maxBlamedDepth || root.Signature.Recv() != nil || root.Parent() != nil
	case slices.ContainsFunc(q.nodes, q.isReadElsewhere):
		return !root.Public && !root.Taken && len(q.stack) < maxBlamedDepth
	case !q.fromArguments:
		return false
	case !q.search.takesAnything() || q.isVettedByParent():
		return true
	}
	// Only its own package can name such a function, and so sets the terms of its calls.
	isDispatched := root.Parent() == nil && !token.IsExported(root.Name()) && (root.Taken || root.Signature.Recv() != nil)
	return isDispatched && (q.Rule == SelfMade || q.Rule == IgnoredTest && (q.hasNegativeArgument() || len(q.stack) > 0))
}

func holdsText(t types.Type) bool {
	if table, ok := t.(*types.Map); ok {
		return hasContent(table.Elem().Underlying())
	}
	return hasContent(t)
}
