package search

import (
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// A solver moves one number at a time, and from zero. Much code only gets going once several have
// ordinary values, so some runs make those up as they come to them.

// maxImprovised is how many settings one run makes up.
const maxImprovised = 32

// least gives each number and list the least ordinary value, and leaves choices as they are.
func least(n *run.Node, choices int) run.Setting {
	if choices > 0 {
		return run.Setting{}
	}
	return ordinary(n, 0, func(int) int { return 0 })
}

// more is least, but with lists of two, so that they outgrow those of an earlier call.
func more(n *run.Node, choices int) run.Setting {
	if _, isList := n.Type.Underlying().(*types.Slice); isList && !run.IsText(n.Type) {
		return run.Setting{N: 2}
	}
	return least(n, choices)
}

// unread keeps an improviser to the parts of the input that a run has not read, and one other.
func unread(t *run.Trace, other *run.Node, improvise run.Improviser) run.Improviser {
	read := slices.Clone(t.Supplied)
	return func(n *run.Node, choices int) run.Setting {
		if n != other && slices.Contains(read, n) {
			return run.Setting{}
		}
		return improvise(n, choices)
	}
}

// ordinary returns a value such as callers mostly give. A function picks among some, of which the first are the plainest.
func ordinary(n *run.Node, choices int, pick func(count int) int) run.Setting {
	among := func(values ...int64) run.Setting { return run.Setting{N: values[pick(len(values))]} }
	switch {
	case n.Origin == run.Guess || n.Origin == run.Documented:
		return run.Setting{}
	case choices > 0 && n.Step.Index == 0 && n.Parent.Step.Kind != run.ToElement:
		return run.Setting{} // the first way to make a value is the plainest
	case choices > 0:
		return run.Setting{N: int64(1+min(pick(choices), pick(choices))) % int64(choices)}
	case run.IsText(n.Type):
		return run.Setting{Text: []string{"a", "b", "1", "abc", "a b", "abcdefgh"}[pick(6)]}
	}
	switch t := n.Type.Underlying().(type) {
	case *types.Slice:
		return among(1, 2, 2, 3)
	case *types.Map:
		return among(1, 0)
	case *types.Basic:
		if t.Info()&types.IsFloat != 0 {
			return among(run.Float(1).N, run.Float(0.5).N, run.Float(10).N)
		} else if t.Info()&types.IsBoolean != 0 {
			return among(0, 0, 1)
		}
		return among(1, 1, 2, 3, 4, 10, 80)
	}
	return run.Setting{}
}

// limited returns an improviser for one run, which keeps to the parts of a node unless that is nil.
func limited(improvise run.Improviser, within *run.Node) run.Improviser {
	left := maxImprovised
	return func(n *run.Node, choices int) (s run.Setting) {
		if left > 0 && (within == nil || n.IsPartOf(within)) {
			if s = improvise(n, choices); s != (run.Setting{}) {
				left--
			}
		}
		return s
	}
}

func (s *Search) anyOrdinary(n *run.Node, choices int) run.Setting {
	return ordinary(n, choices, s.random.IntN)
}

// firstImprovised is how many runs start from nothing but chance, if there is a choice of calls.
const firstImprovised = 4

// planImprovised plans runs that fill in what one has left open, if it is the first to read several parts of the input.
func (s *Search) planImprovised(t *run.Trace) {
	unseen := 0
	for _, n := range t.Supplied {
		if !s.seen[n] && t.Input.Of(n) == (run.Setting{}) && least(n, 0) != (run.Setting{}) {
			s.seen[n] = true
			unseen++
		}
	}
	if unseen > 1 {
		s.plan(leading, candidate{input: t.Input, improviser: limited(least, nil)})
	}
	if len(t.Choices) > 0 && t.Ending != run.Abandoned && !s.hasImprovised {
		s.hasImprovised = true
		for range firstImprovised {
			s.plan(other, candidate{input: t.Input, improviser: limited(s.anyOrdinary, nil)})
		}
	}
}

// reimprovised returns a candidate in which a part of a run's input is made up anew.
func (s *Search) reimprovised(t *run.Trace) candidate {
	part := t.Supplied[s.random.IntN(len(t.Supplied))]
	if len(t.Choices) > 0 && s.random.IntN(2) == 0 {
		// The last choice is mostly that of no further call.
		last := t.Choices[len(t.Choices)-1].Node
		return candidate{input: t.Input, improviser: limited(unread(t, last, s.anyOrdinary), last.Parent)}
	}
	if call := part.Within(run.ToCall); call != nil {
		part = call
	}
	rest := slices.DeleteFunc(slices.Clone(t.Input), func(e run.Entry) bool { return e.Node.IsPartOf(part) })
	return candidate{input: rest, improviser: limited(s.anyOrdinary, part)}
}
