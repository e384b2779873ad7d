package certify

import (
	"slices"

	"github.com/polyan/polyan/exact"
)

// A witness is as in the checker: a sum of products, or a witness for each case of a choice.
// The choice of a branch is no fact, but an atom and its negation.
type witness struct {
	sum      []product
	choice   *formula
	isBranch bool
	cases    []*witness
}

// visit calls do for each fact that w cites.
func (w *witness) visit(do func(*formula)) {
	for _, p := range w.sum {
		for _, f := range p.atoms {
			do(f)
		}
	}
	if w.choice != nil {
		do(w.choice)
	}
	for _, inner := range w.cases {
		inner.visit(do)
	}
}

// A search looks for the witness of one obligation.
//
// It keeps a rational point that meets the facts that it has taken up, and takes up, splits or branches on
// whatever that point violates. Facts come into view by their distance from the goal, which keeps witnesses local.
type search struct {
	*program
	at     *line
	system system
	budget int

	// thorough turns to the Handelman prover where products of two atoms are not enough.
	thorough bool

	point []exact.Rat // by column
	moved []exact.Var // where it is not 0

	// What is in view.
	nearby   []*formula
	inView   map[*formula]bool
	reached  map[exact.Var]bool
	frontier []exact.Var
	layers   int
	unread   *line // the last one that has not been used to reach further

	// What holds on this path.
	local    []*formula
	split    []*formula
	branched []exact.Var
}

const (
	maxDepth       = 150
	stepsPerSearch = 400_000
	eagerLayers    = 3 // of facts that are tried before any split
	eagerFacts     = 60
	linesPerLeap   = 8 // to facts that nothing links to the goal
)

// refute returns a witness that given contradicts what is known at a line, or nil.
func (p *program) refute(at *line, given []*formula, point []exact.Rat) *witness {
	if w := p.search(at, given, point, false); w != nil || len(p.factorsOf) == 0 {
		return w
	}
	return p.search(at, given, point, true)
}

func (p *program) search(at *line, given []*formula, point []exact.Rat, thorough bool) *witness {
	s := &search{program: p, at: at, point: point, local: slices.Clip(given), thorough: thorough, budget: p.steps + stepsPerSearch,
		inView: map[*formula]bool{}, reached: map[exact.Var]bool{}, unread: at.previous}
	s.reach(noColumn)
	for _, f := range slices.Backward(given) {
		f.visitColumns(s.reach)
	}
	s.widen()
	defer s.clearPoint()
	return s.refute()
}

func (s *search) reach(x exact.Var) {
	if !s.reached[x] {
		s.reached[x], s.frontier = true, append(s.frontier, x)
		if pair, ok := s.factorsOf[x]; ok {
			s.reach(pair[0])
			s.reach(pair[1])
		}
	}
}

// widen brings the next layer of facts into view, and reports whether there was one.
func (s *search) widen() bool {
	for n := 0; s.unread != nil && (len(s.frontier) == 0 || 0 < n && n < linesPerLeap); n, s.unread = n+1, s.unread.previous {
		for _, f := range s.unread.facts {
			f.visitColumns(s.reach)
		}
	}
	frontier, first := s.frontier, len(s.nearby)
	s.frontier, s.layers = nil, s.layers+1
	for _, x := range frontier {
		s.steps += len(s.mentions[x]) / 8
		for _, f := range s.mentions[x] {
			replaced := len(f.replacedBy) > 0 && !slices.ContainsFunc(f.replacedBy, func(l *line) bool { return !s.at.sees(l) })
			if s.at.sees(f.line) && !replaced && !s.inView[f] {
				s.inView[f], s.nearby = true, append(s.nearby, f)
				f.visitColumns(s.reach)
			}
		}
	}
	slices.SortStableFunc(s.nearby[first:], func(f, g *formula) int { return g.line.position - f.line.position })
	return len(frontier) > 0
}

func (s *search) clearPoint() {
	for _, x := range s.moved {
		s.point[x] = exact.Rat{}
	}
	s.moved = s.moved[:0]
}

// facts lists what is in view, the closest first.
func (s *search) facts(yield func(*formula) bool) {
	for _, list := range [][]*formula{s.local, s.nearby} {
		for _, f := range list {
			if s.steps++; !yield(f) {
				return
			}
		}
	}
}

func (s *search) refute() *witness {
	for s.steps < s.budget && len(s.split)+len(s.branched) < maxDepth {
		contradiction := s.system.solve()
		s.steps, s.system.pivots = s.steps+4*s.system.pivots, 0
		if contradiction != nil {
			return &witness{sum: expanded(contradiction)}
		}
		s.clearPoint()
		for _, r := range s.system.rows {
			if r.basic < firstSlack {
				s.point[r.basic], s.moved = r.value.Const(), append(s.moved, r.basic)
			}
		}
		if s.takeUpAtoms() || s.layers < eagerLayers && len(s.nearby) < eagerFacts && len(s.frontier) > 0 && s.widen() {
			continue
		}
		if choice := s.violatedChoice(); choice != nil {
			return s.splitOn(&witness{choice: choice})
		}
		if s.takeUpProducts() {
			continue
		}
		if choice := s.helpfulChoice(); choice != nil {
			return s.splitOn(&witness{choice: choice})
		}
		if s.thorough && s.missesProduct() {
			if w := s.byHandelman(); w != nil {
				return w
			} else if w = s.hiddenFact(); w != nil {
				return s.splitOn(w)
			}
		}
		if w, tried := s.branch(); tried {
			return w
		}
		if !s.widen() {
			break
		}
	}
	return nil
}

// takeUpAtoms gives the system a few of the atoms that the point violates, and reports whether there are any.
func (s *search) takeUpAtoms() bool {
	taken := 0
	for f := range s.facts {
		if f.kind == atom && !f.holds(s.point) {
			s.system.assume(f)
			if taken++; taken == 3 {
				break
			}
		}
	}
	return taken > 0
}

// violatedChoice returns the choice to split next. The many that negating an invariant's cases gives come last.
func (s *search) violatedChoice() (choice *formula) {
	for f := range s.facts {
		if f.kind == anyOf && !f.holds(s.point) && !slices.Contains(s.split, f) {
			if !f.late {
				return f
			} else if choice == nil {
				choice = f
			}
		}
	}
	return choice
}

func (s *search) splitOn(w *witness) *witness {
	if !w.isBranch {
		s.split = append(s.split, w.choice)
		defer func() { s.split = s.split[:len(s.split)-1] }()
	}
	return s.refuteEach(w)
}

// refuteEach completes w. If a case is refuted without its own facts, that witness does for them all.
func (s *search) refuteEach(w *witness) *witness {
	known, atoms := len(s.local), len(s.system.slacks)
	w.cases = make([]*witness, len(w.choice.parts))
	for i, part := range w.choice.parts {
		s.local = part.appendFacts(s.local)
		added := slices.Clone(s.local[known:])
		inner := s.refute()
		s.local = s.local[:known]
		s.system.retract(atoms)
		if inner == nil {
			return nil
		}
		needed := false
		if inner.visit(func(f *formula) { needed = needed || slices.Contains(added, f) }); !needed {
			return inner
		}
		w.cases[i] = inner
	}
	return w
}

// expanded returns the same sum in atoms that the checker has.
func expanded(sum []product) (result []product) {
	for _, p := range sum {
		i := slices.IndexFunc(p.atoms, func(f *formula) bool { return f.products != nil })
		if i < 0 {
			result = append(result, p)
			continue
		}
		for _, q := range p.atoms[i].products {
			result = append(result, expanded([]product{{p.coeff.Mul(q.coeff), slices.Concat(p.atoms[:i], q.atoms, p.atoms[i+1:])}})...)
		}
	}
	return result
}
