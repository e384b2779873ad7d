package ir

import (
	"math"
	"slices"
)

// This file computes a weak topological order, after Bourdoncle,
// "Efficient chaotic iteration strategies with widenings".

// An Element of the order is a block, or a loop whose head is that block.
type Element struct {
	Block *Block
	Loop  *Loop
}

// A Loop is a strongly connected set of blocks. Every cycle in it passes Head or lies in an inner loop.
type Loop struct {
	Head   *Block
	Body   []Element
	Blocks []*Block // all of them in order, Head and inner loops included
	Parent *Loop
}

// An Order lists the reachable blocks so that only the edges to the head of a loop lead backward.
type Order struct {
	Elements  []Element
	Blocks    []*Block // flattened
	innermost []*Loop
	position  []int
}

// Order returns a weak topological order of f.
func (f *Func) Order() *Order {
	o := &Order{innermost: make([]*Loop, len(f.Blocks)), position: make([]int, len(f.Blocks))}
	for i := range o.position {
		o.position[i] = -1
	}
	search := orderSearch{number: make([]int, len(f.Blocks))}
	search.visit(f.Blocks[0], &o.Elements)
	o.Blocks = make([]*Block, 0, len(f.Blocks))
	o.flatten(o.Elements, nil)
	return o
}

// Reaches reports whether a path leads from the start to b.
func (o *Order) Reaches(b *Block) bool { return o.position[b.Index] >= 0 }

// LoopOf returns the innermost loop that holds b, or nil.
func (o *Order) LoopOf(b *Block) *Loop { return o.innermost[b.Index] }

// Holds reports whether b is one of the blocks of l.
func (o *Order) Holds(l *Loop, b *Block) bool {
	offset := o.position[b.Index] - o.position[l.Head.Index]
	return 0 <= offset && offset < len(l.Blocks)
}

// After returns the blocks that come after all those of l.
func (o *Order) After(l *Loop) []*Block { return o.Blocks[o.position[l.Head.Index]+len(l.Blocks):] }

// IsNatural reports whether l can be entered only at its head.
func (o *Order) IsNatural(l *Loop) bool {
	for _, b := range l.Blocks[1:] {
		if slices.ContainsFunc(b.Preds, func(e *Edge) bool { return o.Reaches(e.From) && !o.Holds(l, e.From) }) {
			return false
		}
	}
	return true
}

func (o *Order) flatten(elements []Element, parent *Loop) {
	slices.Reverse(elements)
	for _, e := range elements {
		start := len(o.Blocks)
		o.Blocks = append(o.Blocks, e.Block)
		o.position[e.Block.Index], o.innermost[e.Block.Index] = start, parent
		if e.Loop != nil {
			o.innermost[e.Block.Index], e.Loop.Parent = e.Loop, parent
			o.flatten(e.Loop.Body, e.Loop)
			e.Loop.Blocks = o.Blocks[start:]
		}
	}
}

type orderSearch struct {
	number []int // depth-first numbers; 0 if unvisited, MaxInt once placed
	stack  []*Block
	count  int
}

// visit appends what can be reached from b in reverse order, and returns the least number that it reaches.
func (s *orderSearch) visit(b *Block, reversed *[]Element) int {
	s.stack = append(s.stack, b)
	s.count++
	s.number[b.Index] = s.count
	head, cyclic := s.count, false
	for _, e := range b.Succs {
		reached := s.number[e.To.Index]
		if reached == 0 {
			reached = s.visit(e.To, reversed)
		}
		if reached <= head {
			head, cyclic = reached, true
		}
	}
	if head != s.number[b.Index] {
		return head
	}
	for top := (*Block)(nil); top != b; {
		top, s.stack = s.stack[len(s.stack)-1], s.stack[:len(s.stack)-1]
		s.number[top.Index] = 0
	}
	s.number[b.Index] = math.MaxInt
	element := Element{Block: b}
	if cyclic {
		element.Loop = &Loop{Head: b}
		for _, e := range b.Succs {
			if s.number[e.To.Index] == 0 {
				s.visit(e.To, &element.Loop.Body)
			}
		}
	}
	*reversed = append(*reversed, element)
	return head
}
