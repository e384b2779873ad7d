package certify

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// This file writes the lines by which one function shows a fact and another uses it.

// A fact is a [lower.Fact] as a certificate states it. Its id follows from the rest, so that equal facts are one.
type fact struct{ id, head, formula string }

func factOf(f lower.Fact) fact {
	names := new(columns)
	for v := range slices.Max(append(variablesOf(f), 0)) + 1 {
		names.add(fmt.Sprintf("x%d", v))
	}
	head, formula := quote(f.Name)+" "+quote(f.Places), names.casesText(f.Cases...)
	sum := sha256.Sum256([]byte(f.Name + "\n" + f.Places + "\n" + formula))
	return fact{fmt.Sprintf("r%x", sum[:8]), head, formula}
}

func variablesOf(f lower.Fact) (vars []ir.Var) {
	for _, c := range f.Cases {
		vars = c.AppendVars(vars)
	}
	slices.Sort(vars)
	return slices.Compact(vars)
}

// instance returns the formula of an instance, and the text that names it.
func (p *program) instance(in lower.Instance) (fact, *formula, string) {
	f, values := factOf(in.Fact), map[exact.Var]exact.Affine{}
	text, separator := f.id, " with "
	for _, v := range variablesOf(in.Fact) {
		values[exact.Var(v)] = affine(in.Values[v])
		text, separator = fmt.Sprintf("%s%sx%d = %s", text, separator, v, p.text(values[exact.Var(v)])), ", "
	}
	instance := formulaOf(in.Cases...)
	instance.visit(func(part *formula) { part.form = substituted(part.form, values) })
	return f, instance, text
}

// addUse offers a fact in the place of an assumption that follows from it.
func (p *program) addUse(in lower.Instance) {
	f, instance, text := p.instance(in)
	for l := p.current.last; l != nil && l.block == p.current; l = l.previous {
		if l.keyword == "use" && l.text == text {
			return
		}
	}
	l := p.add("use", text, instance)
	l.optional, l.cites = true, &f
}

// addShows adds the obligations of facts that belong just before s.
func (p *program) addShows(s ir.Stmt) {
	for _, in := range p.shows[s] {
		f, goal, text := p.instance(in)
		l := p.add("show", text)
		l.goal, l.shows, p.checks = goal, &f, append(p.checks, l)
		if premise, ok := p.Citations[s]; ok {
			cited, instance, text := p.instance(premise)
			l.cites, l.given, l.guard = &cited, text, instance.appendFacts(nil)
		}
	}
}
