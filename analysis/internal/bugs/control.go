package bugs

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// isLoopTest reports whether instr is a part of the condition of a loop.
func isLoopTest(instr ssa.Instruction) bool {
	branch, ok := instr.(*ssa.If)
	if !ok {
		return false
	}
	// go/ssa names its blocks after the syntax. A break joins the block that ends the loop, but not its body.
	b := branch.Block()
	return strings.HasSuffix(b.Comment, ".loop") || b.Succs[0].Comment == "for.body" || b.Succs[0].Comment == "rangeint.body"
}

// loopTests returns the tests of the loop in which a counter has a round, and if asked those that may break out of it.
func (q *inquiry) loopTests(r *round, breaks bool) (tests []event) {
	mayBreak := func(e event) bool {
		branch, ok := e.instr.(*ssa.If)
		return ok && breaks && slices.ContainsFunc(branch.Block().Succs, func(b *ssa.BasicBlock) bool {
			return !reaches(b, r.head, r.head.Idom()) && (r.frame.returned || reaches(b, r.frame.instr.Block(), nil))
		})
	}
	for _, e := range q.trace {
		if e.kind == guard && e.frame == r.frame && (isLoopTest(e.instr) || mayBreak(e)) {
			if b := e.instr.Block(); slices.Contains(b.Succs, r.head) || r.head.Dominates(b) && reaches(b, r.head, r.head.Idom()) {
				tests = append(tests, e)
			}
		}
	}
	return tests
}

func (q *inquiry) counters() (rounds []*round) {
	for _, v := range q.involved {
		if r := q.atom(v).loop; r != nil {
			rounds = append(rounds, r)
		}
	}
	return rounds
}

func (q *inquiry) isInLoop(r *round) bool {
	return !r.frame.returned && r.head.Dominates(r.frame.instr.Block()) && reaches(r.frame.instr.Block(), r.head, r.head.Idom())
}

func (q *inquiry) roundsOf(test event) (n int) {
	for _, e := range q.trace {
		if e.instr == test.instr && e.frame == test.frame {
			n++
		}
	}
	return n
}

// controls reports whether the run could not have come here if a test had gone the other way.
// The tests of a callee that has returned count, since its result may have been their verdict.
func (q *inquiry) controls(e event) bool {
	branch, ok := e.instr.(*ssa.If)
	return !ok || e.frame.returned || !reaches(branch.Block().Succs[1-e.taken], e.frame.instr.Block(), branch.Block())
}

// isClamp reports whether a test has let a value pass which its other branch would have replaced.
func isClamp(e event) bool {
	branch, ok := e.instr.(*ssa.If)
	if !ok {
		return false
	}
	comparison, ok := branch.Cond.(*ssa.BinOp)
	next, skipped := branch.Block().Succs[e.taken], branch.Block().Succs[1-e.taken]
	if !ok || comparison.Op == token.EQL || comparison.Op == token.NEQ || !slices.Equal(skipped.Succs, []*ssa.BasicBlock{next}) {
		return false
	}
	return slices.ContainsFunc(next.Instrs, func(instr ssa.Instruction) bool {
		phi, ok := instr.(*ssa.Phi)
		return ok && phi.Edges[slices.Index(next.Preds, branch.Block())] == comparison.X && !isLoopHead(next)
	}) || slices.ContainsFunc(skipped.Instrs, func(instr ssa.Instruction) bool {
		store, ok := instr.(*ssa.Store)
		if !ok {
			return false
		}
		written, _ := store.Addr.(*ssa.FieldAddr)
		return isSameField(written, fieldRead(comparison.X))
	})
}

// reaches reports whether a path leads from one block to another without passing a third.
func reaches(from, to, avoided *ssa.BasicBlock) bool {
	seen := make([]bool, len(from.Parent().Blocks))
	for work := []*ssa.BasicBlock{from}; len(work) > 0; {
		b := work[len(work)-1]
		if work = work[:len(work)-1]; b == to && b != avoided {
			return true
		} else if !seen[b.Index] && b != avoided {
			seen[b.Index], work = true, append(work, b.Succs...)
		}
	}
	return false
}

// cite names a test as the cause.
func (q *inquiry) cite(e event) {
	q.Cause, q.IsLoop, q.Passed = e.instr.Pos(), isLoopTest(e.instr), e.taken == 0
	if branch, ok := e.instr.(*ssa.If); ok {
		q.Cause = branch.Cond.Pos()
	}
	if q.Cause == token.NoPos && q.IsLoop {
		q.Cause = loopPos(e.instr.Block())
	}
}

// loopPos returns a position in the header of a range loop, whose test has none.
func loopPos(b *ssa.BasicBlock) token.Pos {
	for ; b != nil; b = b.Idom() {
		for _, instr := range slices.Backward(b.Instrs) {
			if _, isPhi := instr.(*ssa.Phi); !isPhi && instr.Pos().IsValid() {
				return instr.Pos()
			}
		}
	}
	return token.NoPos
}
