package prove

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/memory"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// Limits on the guesses.
const (
	maxClauses       = 40 // of one record
	maxGoalsSearched = 24 // in one function
	maxFieldDistance = 4  // from a goal
	maxFieldsPerGoal = 5
	maxClauseBits    = 32
)

// hints is what the first pass over a function saw of fields.
type hints struct {
	uses    []lower.FieldUse
	records []*memory.Record // whose fields it reads
	related [][]lower.Field  // by question that is left, those that it depends on
}

func findHints(lowered *lower.Function, goals [][]ir.Var) hints {
	h := hints{uses: lowered.FieldUses}
	for _, field := range lowered.Fields {
		if !slices.Contains(h.records, field.Record) {
			h.records = append(h.records, field.Record)
		}
	}
	if len(h.records) == 0 {
		return h
	}
	links := lowered.IR.Links()
	for _, goal := range goals[:min(len(goals), maxGoalsSearched)] {
		distances := links.Distances(goal)
		var near []lower.Field
		for d := range maxFieldDistance + 1 {
			for _, field := range lowered.Fields {
				v := field.Source
				if field.Source = 0; distances[v] == d && len(near) < maxFieldsPerGoal && !slices.Contains(near, field) {
					near = append(near, field)
				}
			}
		}
		h.related = append(h.related, near)
	}
	return h
}

func (h hints) reads(invariants map[*memory.Record][]*lower.Clause) bool {
	return slices.ContainsFunc(h.records, func(r *memory.Record) bool { return invariants[r] != nil })
}

// guesses collects clauses that would help if they held.
type guesses map[*memory.Record][]*lower.Clause

func (p *Package) guessClauses() guesses {
	g, wanted := guesses{}, map[lower.Field]bool{}
	for _, f := range p.Functions {
		for _, near := range f.hints.related {
			for _, field := range near {
				wanted[field] = true
				g.add(field.Record, field.Var.Expr())
			}
		}
	}
	// A test or goal suggests itself and its opposite, each of them give or take one.
	for _, f := range p.Functions {
		for _, use := range f.hints.uses {
			if slices.ContainsFunc(use.Terms, func(t ir.Term) bool { return wanted[lower.Field{Record: use.Record, Var: t.Var}] }) {
				for _, t := range use.Terms {
					g.add(use.Record, t.Var.Expr())
				}
				g.add(use.Record, use.Plus(1), use.Expr, use.Neg(), use.Neg().Plus(-1))
			}
		}
	}
	for _, f := range p.Functions {
		for _, near := range f.hints.related {
			for _, x := range near {
				for _, y := range near {
					if _, m := lower.FieldOf(x.Var); x.Record == y.Record && x != y && m != summary.Spare {
						g.relate(x, y)
					}
				}
			}
		}
	}
	return g
}

// relate guesses that x is at most y, or for a spare capacity at most the capacity.
func (g guesses) relate(x, y lower.Field) {
	bound := y.Var.Expr()
	if field, m := lower.FieldOf(y.Var); m == summary.Spare {
		bound = bound.Add(lower.FieldVar(field, summary.Length).Expr())
	}
	g.add(x.Record, bound.Sub(x.Var.Expr()), bound.Sub(x.Var.Expr()).Plus(-1))
}

// add guesses that some expressions are not negative, as far as the zero value allows.
func (g guesses) add(r *memory.Record, list ...ir.Expr) {
	isLength := func(t ir.Term) bool { _, m := lower.FieldOf(t.Var); return m != summary.Number }
	for _, e := range list {
		var when ir.Conj
		if e.Const.Sign() >= 0 && !slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return t.Coeff < 0 || !isLength(t) }) ||
			len(e.Terms) > maxPreconditionTerms || e.Const.BitLen() > maxClauseBits {
			continue
		}
		if e.Const.Sign() < 0 && !r.NeverZero {
			// An index is often below a length except while that is zero.
			i := slices.IndexFunc(e.Terms, func(t ir.Term) bool { return t.Coeff > 0 })
			if i < 0 || len(e.Terms) == 1 && (e.Const.BitLen() == 1 || !isLength(e.Terms[0])) {
				continue
			}
			when = ir.Conj{ir.Less(ir.Expr{}, e.Terms[i].Var.Expr())}
		}
		if len(g[r]) < maxClauses && !slices.ContainsFunc(g[r], func(known *lower.Clause) bool { return known.Holds.Equal(e) }) {
			g[r] = append(g[r], lower.NewClause(r, ir.Constraint{Expr: e}, when))
		}
	}
}
