package prove

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// maxCallersAsked limits the callers that are analysed to show that one writer keeps an invariant.
const maxCallersAsked = 24

func (p *Package) tryWithCallers(w *writer) {
	need := w.need
	for depth := 0; depth < 2 && len(w.failed) > 0; depth++ {
		asker := callerAsker{Package: p, budget: maxCallersAsked, depth: depth, helps: func(r summary.Relation) bool {
			trial := *w
			p.tryWriter(&trial, []summary.Relation{r.Trimmed()})
			return slices.ContainsFunc(w.failed, func(c *lower.Clause) bool { return !slices.Contains(trial.failed, c) })
		}}
		if depth > 0 {
			asker.budget /= 3
		}
		context := asker.context(need, depth)
		if context != nil {
			p.tryWriter(w, context)
			w.assumed = append(w.assumed, asker.assumed...)
		}
		if !asker.couldGoOn {
			return
		}
	}
}

// A callerAsker finds the context of one function, while the type invariants are still guesses.
type callerAsker struct {
	*Package
	budget    int
	assumed   []*lower.Clause
	depth     int
	helps     func(summary.Relation) bool
	couldGoOn bool // greater depth may give more
}

// context returns what the users of a function establish, if their own users count up to a depth.
func (a *callerAsker) context(need *lower.Need, depth int) []summary.Relation {
	f := a.byValue[need.Function]
	if a.budget -= len(f.Users); f.Open || a.budget < 0 || len(need.Places) == 0 || slices.ContainsFunc(f.Users, func(user *Function) bool { return user.size > maxWriterSize }) {
		return nil
	}
	options := lower.Options{Invariants: a.Invariants, Needs: func(fn *ssa.Function) []*lower.Need {
		if fn == need.Function {
			return []*lower.Need{need}
		}
		return nil
	}}
	var cases []ir.Conj
	var users []*Argument
	for _, user := range f.Users {
		passed := []ir.Conj{nil}
		a.run(user, "invariants", func() {
			options.Context = nil
			lowered := a.Lower(user.Function, options)
			further := &lower.Need{Function: user.Function}
			var vars []ir.Var
			for _, e := range lowered.Entries {
				vars = append(vars, e.Vars...)
			}
			if !user.Open {
				for _, in := range lowered.Inputs(vars, maxNeededPlaces) {
					further.Places, a.couldGoOn = append(further.Places, in.Place), true
				}
			}
			if depth > 0 {
				if options.Context = a.context(further, depth-1); options.Context != nil {
					lowered = a.Lower(user.Function, options)
				}
			}
			passed = entriesOf(lowered, a.analyze(user, lowered, none, all))[need]
			a.assumed, users = append(a.assumed, lowered.Assumed...), append(users, a.argument(lowered, none, all))
		})
		cases = append(cases, passed...)
		// Each caller must be enough by itself, so one that is not saves asking the others.
		if r := a.contextOf(need, passed); r.SaysNothing() || depth == a.depth && len(f.Users) > 2 && user == f.Users[0] && len(passed) > 0 && !a.helps(r) {
			return nil
		}
	}
	if r := a.contextOf(need, cases); len(cases) > 0 && !r.SaysNothing() {
		a.claimContext(need, r, users)
		return []summary.Relation{r.Trimmed()}
	}
	return nil
}
