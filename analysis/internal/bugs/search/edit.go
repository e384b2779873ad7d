package search

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// maxNesting is through how many atoms a change is passed on before it comes to the input.
const maxNesting = 8

// maxToken is the length of the longest text that is kept to be tried in other places.
const maxToken = 24

// inputs returns those that may bring about some changes: each way for the first, with one way for each of the rest.
func (v *solver) inputs(changes []change) (inputs []run.Input) {
	for _, edits := range v.editsFor(changes, maxNesting) {
		if len(edits) == 0 {
			continue
		}
		inputs = append(inputs, v.trace.Input.Edited(edits))
		v.keep(edits[0].Text())
	}
	v.work += 6 * len(inputs)
	return inputs
}

func (v *solver) keep(token string) {
	if token != "" && len(token) <= maxToken {
		v.tokens = append(v.tokens, token)
	}
}

func (v *solver) editsFor(changes []change, nesting int) (alternatives [][]run.Edit) {
	isFirst := true
	for _, c := range changes {
		if c.to == c.atom.Value {
			continue
		}
		var own [][]run.Edit
		v.work += 5
		for _, way := range c.atom.Ways(c.within) {
			if own = append(own, v.editsOf(way, nesting)...); len(own) >= maxInputs || !isFirst && len(own) > 0 {
				break
			}
		}
		if len(own) == 0 {
			return nil
		} else if isFirst {
			alternatives, isFirst = own, false
			continue
		}
		for i := range alternatives {
			alternatives[i] = slices.Concat(alternatives[i], own[0])
		}
	}
	return alternatives
}

// editsOf returns the alternatives for the first goal of a way, each with one for the other goals.
func (v *solver) editsOf(way run.Way, nesting int) [][]run.Edit {
	alternatives := [][]run.Edit{way.Edits}
	for i, goal := range way.Goals {
		if goal.Want == goal.Of.N {
			continue
		}
		own := v.reach(goal, nesting-1)
		if len(own) == 0 {
			return nil
		} else if i > 0 {
			own = own[:1]
		}
		var combined [][]run.Edit
		for _, edits := range own {
			for _, earlier := range alternatives {
				combined = append(combined, slices.Concat(earlier, edits))
			}
		}
		alternatives = combined
	}
	return alternatives
}

// reach returns edits that bring a number to a value.
func (v *solver) reach(goal run.Goal, nesting int) (alternatives [][]run.Edit) {
	if nesting == 0 || v.work > maxWorkPerRun {
		return nil
	}
	moves := v.movesTo(goal)
	for _, changes := range moves[:min(len(moves), 2)] {
		v.fuel = maxFuel / 2
		if all, ok := v.repair(fact{}, changes, v.before); ok {
			alternatives = append(alternatives, v.editsFor(all, nesting)...)
		}
	}
	return alternatives
}

func (v *solver) movesTo(goal run.Goal) [][]change {
	// One atom alone may be a float, whose bits have no differences, or a byte that is read with a sign.
	if a := goal.Of.Form.Sole(); a != nil {
		to := a.Value + (goal.Want - goal.Of.N)
		if a.Kind == run.Byte && to < 0 {
			to &= 0xff
		}
		if !v.limitsOf(a).Has(to) {
			return nil
		}
		return [][]change{{{a, to, run.Only(to)}}}
	}
	f := factOf(run.Same(goal.Of, run.Value{N: goal.Want}))
	moves := v.moves(f, nil, v.before)
	for _, w := range wordsOf(f.form, (*run.Atom).CanSteer) {
		if wrapped, fits := w.moved(f, f.value); !fits {
			moves = append(moves, wrapped)
		}
	}
	return moves
}

// maxWorkPerRun limits the solving for the events of one run, since ways can branch at each level.
const maxWorkPerRun = 50_000
