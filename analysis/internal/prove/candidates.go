package prove

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// Limits on the guesses.
const (
	maxClauses       = 40 // of one record
	maxGoalsSearched = 24 // in one function
	maxFieldDistance = 4  // from a goal
	maxFieldsPerGoal = 5
	maxClauseBits    = 32
	maxGuessedChecks = 200 // of one function, since each walks all the blocks that dominate it
	maxSpecial       = 6   // clauses of one record that have a product, and as many that depend on a tag
)

// hints is what the first pass over a function saw of fields.
type hints struct {
	uses    []lower.FieldUse
	sized   []lower.SizedField
	special []*lower.Clause  // with a product or a tag
	records []*memory.Record // whose fields it reads
	related [][]lower.Field  // by question that is left, those that it depends on
}

func findHints(lowered *lower.Function, goals [][]ir.Var) hints {
	h := hints{uses: lowered.FieldUses, sized: lowered.SizedFields}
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

// guessSpecial returns the clauses with a product or a tag that would prove the open checks of f.
func (p *Package) guessSpecial(f *Function, lowered *lower.Function) (clauses []*lower.Clause) {
	if len(lowered.Fields) == 0 || !f.hasUnproved() {
		return nil
	} else if lowered.HidesProducts {
		lowered = p.Lower(f.Function, lower.Options{Thorough: true, Hinting: true})
	}
	isOpen, tried := f.unproved(lowered), 0
	for id, c := range lowered.Checks {
		if isOpen(id) && len(clauses) < maxGoalsSearched && tried < maxGuessedChecks {
			clauses, tried = append(clauses, lowered.Guesses(c)...), tried+1
		}
	}
	return clauses
}

// addSpecial guesses a clause with a product or a tag, unless the zero value breaks it.
func (g guesses) addSpecial(c *lower.Clause) {
	alike := 0
	for _, known := range g[c.Record] {
		if known.Sized == nil && known.Same(c) {
			return
		} else if known.Multiplies() == c.Multiplies() && known.IsTagged() == c.IsTagged() {
			alike++
		}
	}
	if alike < maxSpecial && (c.Record.NeverZero || c.HoldsOfZero()) {
		g[c.Record] = append(g[c.Record], c)
	}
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
	for _, f := range p.Functions {
		for _, sized := range f.hints.sized {
			if wanted[sized.Field] {
				g.addSized(sized)
				for _, v := range lower.NewSizedClause(sized).Vars() {
					wanted[lower.Field{Record: sized.Record, Var: v}] = true
				}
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
	for _, f := range p.Functions {
		for _, use := range p.established(f) {
			if slices.ContainsFunc(use.Terms, func(t ir.Term) bool { return wanted[lower.Field{Record: use.Record, Var: t.Var}] }) {
				g.add(use.Record, use.Expr)
			}
		}
	}
	p.guessForCopies(g)
	for _, f := range p.Functions {
		for _, c := range f.hints.special {
			for _, op := range c.Operations {
				g.addSigns(c.Record, op.X, op.Y)
			}
			g.addSpecial(c)
		}
	}
	return g
}

// addSigns guesses that the factors which are plain fields are not negative.
func (g guesses) addSigns(r *memory.Record, factors ...ir.Expr) {
	for _, factor := range factors {
		if v, ok := factor.AsVar(); ok && v < lower.OperationVar(r, 0) {
			g.add(r, factor)
		}
	}
}

// established returns what the summary of a constructor says about the fields of its first result.
func (p *Package) established(f *Function) (uses []lower.FieldUse) {
	returns := f.current.Returns
	if returns == nil || f.Signature.Results().Len() == 0 {
		return nil
	}
	t, path := f.Signature.Results().At(0).Type(), summary.Path("")
	if pointee := gotype.Pointee(t); pointee != nil {
		t, path = pointee, path.Then(summary.Deref)
	}
	record := p.Memory.RecordOf(t)
	if record == nil {
		return nil
	}
	fields := map[ir.Var]ir.Var{}
	for v, place := range returns.Places {
		if place.Root == summary.Result && place.Index == 0 && len(place.Path) == len(path)+1 && place.Measure != summary.NonNil && record.Guards(int(place.Path[len(path)])) {
			fields[ir.Var(v)] = lower.FieldVar(int(place.Path[len(path)]), place.Measure)
		}
	}
	for _, c := range returns.Cases {
		for _, k := range summary.Inequalities(returns.Projected(c, func(v ir.Var) bool { _, ok := fields[v]; return ok })) {
			k.Expr = k.Rename(func(v ir.Var) ir.Var { return fields[v] })
			uses = append(uses, lower.FieldUse{Record: record, Constraint: k})
		}
	}
	return uses
}

// addSized guesses that a field keeps the size that it is made with, if the zero value has that too.
func (g guesses) addSized(f lower.SizedField) {
	isOffset := func(a ir.Arith) bool { return a.X.Const.Sign() != 0 || a.Y.Const.Sign() != 0 }
	// A constant far below zero may wrap to one above.
	if k := f.Size.Expr.Const; !f.Record.NeverZero && (k.Sign() > 0 || k.BitLen() >= maxClauseBits || slices.ContainsFunc(f.Size.Operations, isOffset)) {
		return
	}
	for _, c := range g[f.Record] {
		if c.Sized != nil && c.Sized.Field == f.Field {
			c.Sized.Operations = slices.Concat(c.Sized.Operations, f.Operations)
			return
		}
	}
	g[f.Record] = append(g[f.Record], lower.NewSizedClause(f))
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
			len(e.Terms) == 1 && isLength(e.Terms[0]) && e.Terms[0].Coeff < 0 && e.Const.Sign() == 0 || // only what nothing here fills is always empty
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
		if len(g[r]) < maxClauses && !slices.ContainsFunc(g[r], func(known *lower.Clause) bool { return known.Sized == nil && !known.IsTagged() && known.Holds.Equal(e) }) {
			g[r] = append(g[r], lower.NewClause(r, ir.Constraint{Expr: e}, when))
		}
	}
}
