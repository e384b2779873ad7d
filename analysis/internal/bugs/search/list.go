package search

import "github.com/polyan/polyan/analysis/internal/bugs/run"

// This file plans the inputs that need no solving: each alternative of a choice, and seeds.

// Limits on seeds.
const (
	maxSeeded     = 3 // texts of one search
	maxSeedsFirst = 12
)

// maxListings is how often the alternatives of one choice are planned.
const maxListings = 4

// maxPromising is how many alternatives of a choice are tried early. They are listed in that order.
const maxPromising = 6

// listChoices plans each alternative of the choices that a run has left open, with small ordinary arguments.
func (s *Search) listChoices(t *run.Trace) {
	for _, c := range t.Choices {
		count, improvise := s.listed[c.Node], least
		isFurtherCall := t.Ending.IsNormal() && t.Input.Of(c.Node).N == 0 && c.Node.Step.Index > 0
		if count > 0 && (count >= maxListings || !isFurtherCall) {
			continue
		}
		if s.listed[c.Node]++; c.Node.Step.Index > 1 {
			improvise = more
		}
		improvise = unread(t, nil, improvise)
		for k := 1; k < c.Count; k++ {
			p := leading
			if k > maxPromising>>min(count, 1) {
				p = other
			}
			s.plan(p, candidate{input: t.Input.With(c.Node, run.Setting{N: int64(k)}), improviser: limited(improvise, c.Node.Parent)})
		}
	}
}

// listSeeds plans some seeds for a text when a run first comes to it.
func (s *Search) listSeeds(t *run.Trace) {
	seeded := 0
	for _, n := range t.Supplied {
		if !n.IsText || n.Origin.IsMadeUp() {
			continue
		} else if seeded++; seeded > maxSeeded || s.listed[n] > 0 {
			continue
		}
		s.listed[n]++
		seeds := s.subject.Seeds()
		count := min(len(seeds), maxSeedsFirst)
		for k := range count {
			s.push(other, t.Input.With(n, run.Setting{Text: seeds[k*len(seeds)/count]}), nil)
		}
	}
}
