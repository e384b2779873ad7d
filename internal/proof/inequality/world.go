package inequality

import "slices"

// A world is one of the cases into which the conditions so far have divided the box. It is immutable.
//
// Soundness: the worlds that are left open and those that are closed cover the box. One is closed only
// where an assumption fails or the claim is true, and each operation on the way to it has its goal.
type world struct {
	steps []Step
	facts []Fact
	tests path
	id    int // the same for worlds with the same facts
}

type worldKey struct {
	parent int
	fact   string
	is     Relation
}

func (w world) after(s Step) world {
	w.steps = append(slices.Clip(w.steps), s)
	return w
}

// knowing returns a world with one more fact.
func (p *parser) knowing(w world, f Fact, s Step) world {
	if len(w.facts) == maxStatements {
		p.previous.fail("more than the limit of %d assumptions", maxStatements)
	}
	key := worldKey{w.id, formatForm(f.Form), f.Relation}
	if p.worldIDs[key] == 0 {
		p.worldIDs[key] = len(p.worldIDs) + 1
	}
	w.facts, w.id = append(slices.Clip(w.facts), f), p.worldIDs[key]
	return w.after(s)
}

// follow takes a world along a path, or reports that it cannot go there.
func (p *parser) follow(w world, along path) (_ world, possible bool) {
	if _, possible := w.tests.then(along...); !possible {
		return w, false
	}
	var operations []int
	for _, e := range along {
		if e.test == "" {
			operations = append(operations, e.node)
		} else if tests, _ := w.tests.then(e); len(tests) > len(w.tests) {
			w = p.knowing(p.defined(w, operations), e.fact(), Step{Kind: Test, Fact: Fact{Form: e.form}, Holds: e.holds})
			w.tests, operations = tests, nil
		}
	}
	return p.defined(w, operations), true
}

// defined adds the goals that say that some operations are defined, the inner ones first.
func (p *parser) defined(w world, operations []int) world {
	slices.Sort(operations)
	for _, node := range operations {
		key := [2]int{node, w.id}
		if _, ok := p.goalFor[key]; !ok {
			p.goalFor[key] = p.addGoal(w, p.conditions[node])
		}
		w = w.after(Step{Kind: Show, Goal: p.goalFor[key]})
	}
	return w
}

func (p *parser) addGoal(w world, g Goal) int {
	if len(p.Goals) == maxGoals {
		p.previous.fail("more than the limit of %d things to prove", maxGoals)
	}
	g.Given = w.facts
	p.Goals = append(p.Goals, g)
	return len(p.Goals) - 1
}

// fork returns the parts of some worlds in which a condition holds, and those in which it fails.
func (p *parser) fork(worlds []world, c condition) (holds, fails []world) {
	outcomes := c.outcomes(p.previous)
	for _, w := range worlds {
		for _, o := range outcomes {
			if next, possible := p.follow(w, o.path); possible && o.holds {
				holds = fewCases(p.previous, append(holds, next))
			} else if possible {
				fails = fewCases(p.previous, append(fails, next))
			}
		}
	}
	return holds, fails
}

// eachComparison takes some worlds through a chain, in each case of its operands.
func (p *parser) eachComparison(worlds []world, c condition, step func(world, Goal) world) (after []world) {
	joints := jointly(p.previous, c.operands...)
	for _, w := range worlds {
		for _, j := range joints {
			next, possible := p.follow(w, j.path)
			if !possible {
				continue
			}
			for _, g := range c.goals(j.forms) {
				next = step(next, g)
			}
			after = fewCases(p.previous, append(after, next))
		}
	}
	return after
}

// assume keeps the parts of the open worlds in which a condition holds.
func (p *parser) assume(c condition) {
	switch c.tree.Operator {
	case "and":
		for _, part := range c.parts {
			p.assume(part)
		}
	case "or":
		holds, fails := p.fork(p.worlds, c)
		p.worlds, p.closed = holds, fewCases(p.previous, append(p.closed, fails...))
	default:
		p.worlds = p.eachComparison(p.worlds, c, p.assuming)
	}
}

func (p *parser) assuming(w world, g Goal) world {
	step := Step{Kind: Assume, Fact: g.Fact}
	if g.Relation == NonZero {
		step.Magnitude = p.abs(p.previous, g.Form)
		g.Fact = Fact{Form: step.Magnitude, Relation: Positive}
	}
	return p.knowing(w, g.Fact, step)
}

// prove adds the goals under which a condition holds in some worlds, and returns their parts.
func (p *parser) prove(worlds []world, c condition) (done []world) {
	switch c.tree.Operator {
	case "and":
		for _, part := range c.parts {
			worlds = p.prove(worlds, part)
		}
		return worlds
	case "or":
		for _, part := range c.parts[:len(c.parts)-1] {
			holds, fails := p.fork(worlds, part)
			done, worlds = append(done, holds...), fails
		}
		return fewCases(p.previous, append(done, p.prove(worlds, c.parts[len(c.parts)-1])...))
	}
	return p.eachComparison(worlds, c, func(w world, g Goal) world {
		if g.Relation == Zero {
			g.Relation = NonNegative
			w = w.after(Step{Kind: Show, Goal: p.addGoal(w, g.reversed())})
		}
		return w.after(Step{Kind: Show, Goal: p.addGoal(w, g)})
	})
}

// addClaim completes a claim that a condition holds in all open worlds.
func (p *parser) addClaim(claim Claim, c condition) {
	claim.Statement, claim.Assumptions, claim.Variables, claim.given = c.tree, slices.Clip(p.assumptions), len(p.Variables), p.given
	listed := map[int]bool{}
	for _, w := range slices.Concat(p.closed, p.prove(p.worlds, c)) {
		claim.Cases = append(claim.Cases, w.steps)
		for _, s := range w.steps {
			if s.Kind == Show && !listed[s.Goal] {
				claim.Goals, listed[s.Goal] = append(claim.Goals, s.Goal), true
			}
		}
	}
	p.Claims, p.claimedGoals = append(p.Claims, claim), len(p.Goals)
}
