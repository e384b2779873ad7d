package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestNested(t *testing.T) {
	run.Panics(t, traps.PutInOwnSlot)

	type tree struct{ heap traps.Heap[tree] }
	var outer traps.Heap[tree]
	outer.Push(tree{})
	top := outer.Push(tree{})
	top.heap = outer
	run.Panics(t, top.heap.Pop)

	var stack traps.Stack[int]
	stack.Push(1)
	stack.Pop()
	if stack.Pop(); len(stack.Items()) != 0 {
		t.Error("the stack is not empty")
	}
}
