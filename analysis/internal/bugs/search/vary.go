package search

import (
	"go/types"
	"math"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// How many inputs of each sort are made from one that was of use.
const (
	flipsPerTurn     = 5
	breaksPerTurn    = 3
	mutationsPerTurn = 6
)

// vary runs an input that was of use again, and plans some that are near it. Later ones get more turns.
func (s *Search) vary() {
	s.turn++
	pick := len(s.useful) - 1 - min(s.random.IntN(len(s.useful)), s.random.IntN(len(s.useful)))
	if s.turn%2 == 0 {
		pick = s.turn / 2 % len(s.useful)
	}
	in := s.useful[pick]
	if near, ok := s.pickLead(); ok && s.random.IntN(2) == 0 {
		in = near
	}
	t := s.run(in, nil)
	v := &solver{trace: t}
	var checks, branches []int
	for i := range t.Events {
		switch e := &t.Events[i]; {
		case !e.Varies():
		case e.Kind == run.Passed && e.Watched && s.subject.Wants(e):
			checks = append(checks, i)
		case s.isOpening(e) || e.Kind == run.Branch && e.Frame.IsAside:
			branches = append(branches, i)
		}
	}
	s.flipSome(v, checks, breaksPerTurn)
	s.flipSome(v, branches, flipsPerTurn)
	s.spend(len(t.Events)/4 + v.work)
	for range mutationsPerTurn {
		s.push(other, s.mutated(t), nil)
	}
	if len(t.Supplied) > 1 {
		for range 1 + min(len(t.Choices), 2) {
			s.plan(other, s.reimprovised(t))
		}
	}
}

func (s *Search) flipSome(v *solver, events []int, count int) {
	for range min(count, len(events)) {
		event := events[max(s.random.IntN(len(events)), s.random.IntN(len(events)))]
		inputs := v.flip(event, maxSolutions)
		if len(inputs) == 0 {
			inputs = v.gambles(event, true)
		}
		if len(inputs) > 0 {
			s.push(other, inputs[s.random.IntN(len(inputs))], nil)
		}
	}
}

// mutated returns the input of a run with one part changed, most often a text.
func (s *Search) mutated(t *run.Trace) run.Input {
	if len(t.Supplied) == 0 {
		return t.Input
	}
	n := t.Supplied[s.random.IntN(len(t.Supplied))]
	for range 5 {
		if !n.IsText || !n.IsRead || n.Origin.IsMadeUp() {
			n = t.Supplied[s.random.IntN(len(t.Supplied))]
		}
	}
	if i := slices.IndexFunc(t.Choices, func(c run.Choice) bool { return c.Node == n }); i >= 0 {
		return t.Input.With(n, run.Setting{N: s.random.Int64N(int64(t.Choices[i].Count))})
	} else if n.IsText {
		return t.Input.With(n, run.Setting{Text: s.mutatedText(n, t.Input.Of(n).Text)})
	}
	return t.Input.With(n, run.Setting{N: s.number(n.Type)})
}

func pickFrom[T any](s *Search, list ...T) T { return list[s.random.IntN(len(list))] }

// number returns a small setting for a node that is no text.
func (s *Search) number(t types.Type) int64 {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		if t.Info()&types.IsFloat != 0 {
			return run.Float(pickFrom(s, 0, 0.5, 1, 2, 100, -1, 1e12, math.NaN())).N
		}
		return pickFrom[int64](s, 0, 1, 1, 2, 3, 10, 100, 1000, -1)
	case *types.Slice, *types.Map:
		return pickFrom[int64](s, 0, 1, 2, 3)
	}
	return pickFrom[int64](s, 0, 1)
}

// maxMutated is the length beyond which a mutation does not grow a text.
const maxMutated = 400

func (s *Search) mutatedText(n *run.Node, text string) string {
	from := s.random.IntN(len(text) + 1)
	to := min(from+1+s.random.IntN(4), len(text))
	donor := s.useful[s.random.IntN(len(s.useful))].Of(n).Text
	if seeds := s.subject.Seeds(); len(seeds) > 0 && s.random.IntN(3) == 0 {
		donor = pickFrom(s, seeds...)
	}
	if len(text)+len(donor) > maxMutated {
		return pickFrom(s, text[:from], text[from:], text[:from]+text[to:], donor)
	}
	if len(s.tokens) > 0 && s.random.IntN(2) == 0 {
		var some string
		for range 1 + s.random.IntN(3) {
			some += pickFrom(s, s.tokens...)
		}
		return pickFrom(s, text[:from]+some+text[from:], text+some, some+text, text[:from]+some)
	}
	switch s.random.IntN(10) {
	case 0:
		return text[:from]
	case 1:
		return text[:from] + text[to:]
	case 2:
		return pickFrom(s, text+text, text[:to]+strings.Repeat(text[from:to], pickFrom(s, 1, 2, 10))+text[to:])
	case 3:
		return text[:from] + pickFrom(s, "\x00", "\x01", "\x7f", "\x80", "\xff", "\xff\xff") + text[min(from+1, len(text)):]
	case 4, 5:
		return text[:from] + pickFrom(s, " ", "\n", "a", "1", "世", "é", "\xff", "-", "\\", "\"", "\t", "İ") + text[from:]
	case 6:
		return text[:from] + donor[s.random.IntN(len(donor)+1):]
	case 7:
		return text + pickFrom(s, "", "\n", " ") + donor
	case 8:
		return text[:from] + donor + text[from:]
	}
	return donor
}
