package bound

import "github.com/polyan/polyan/internal/proof/inequality"

// restate tries a bound that is attained, and so needs an identity, with its denominators cleared or a root squared.
func (b *search) restate() {
	cell, boxes := b.root.cell, b.Boxes
	if !b.hunter.best.touches() || b.Method == Squares {
		return
	}
	if cleared, err := cell.Clear(); err == nil {
		if proof := b.aside(cleared, b.left()/4); proof != nil {
			b.conclude(&inequality.Clear{Proof: proof})
			return
		}
	}
	for _, t := range cell.Target().Form.Terms {
		b.Boxes = boxes
		sign, squares, err := cell.Square(t.Node)
		if err != nil {
			continue
		}
		step := &inequality.Square{Root: t.Node}
		if step.Sign = b.aside(sign, b.left()/4); step.Sign == nil {
			continue
		}
		if step.Squares = b.aside(squares, b.left()/4); step.Squares != nil {
			b.conclude(step)
			return
		}
	}
	b.Boxes = boxes
}

// aside looks for the proof of another cell, within some steps.
func (b *search) aside(c *inequality.Cell, steps int) inequality.Proof {
	s := *b.session
	s.problem, s.MaxSteps = c.Problem(), b.Steps+steps
	if s.exhausted() {
		return nil
	}
	h := newHunter(s.problem, c.Target(), c.Facts())
	proof, _ := s.search(c, h)
	if b.Work = s.Work; proof == nil {
		b.hunter.offer(h.best.point, h.box)
	}
	return proof
}
