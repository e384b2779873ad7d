package certify

import (
	"encoding/binary"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// This file turns what the analysis believes into optional invariants and lemmas.

// direction identifies the forms that differ from f only in their constant.
func direction(f exact.Affine) string {
	key := make([]byte, 0, 32)
	for x, coeff := range f.Terms() {
		key = binary.AppendUvarint(key, uint64(x))
		if n, ok := coeff.Num().Int64(); ok {
			key = binary.AppendVarint(key, n)
		} else {
			key = append(append(key, 0), coeff.String()+";"...)
		}
	}
	return string(key)
}

// isKnown reports whether one fact at the current line is enough to show f >= 0.
func (p *program) isKnown(f exact.Affine) bool {
	here := &line{position: len(p.lines)}
	for _, known := range slices.Backward(p.bounds[direction(f)]) {
		if here.sees(known.line) && known.form.Const().Cmp(f.Const()) <= 0 {
			return true
		}
	}
	return f.NumTerms() == 0 && f.Const().Sign() >= 0
}

func (p *program) inScope(f exact.Affine) bool {
	for x := range f.Terms() {
		factors, isProduct := p.factorsOf[x]
		if !isProduct {
			factors = [2]exact.Var{x, x}
		}
		for _, y := range factors {
			if owner := p.owners[y]; owner == nil || owner.end < len(p.lines) {
				return false
			}
		}
	}
	return true
}

func (p *program) offer(keyword string, goal *formula) *line {
	l := p.add(keyword, "", goal)
	if l.optional, l.goal = true, goal; keyword == "invariant" {
		p.current.invariants = append(p.current.invariants, l)
	}
	return l
}

// offerCases offers each bound that all cases have on its own, and the rest as one choice, which it returns.
func (p *program) offerCases(keyword string, cases []ir.Conj) *formula {
	forms := make([][]exact.Affine, len(cases))
	for i, conj := range cases {
		forms[i] = atomsOf(conj)
	}
	return p.offerForms(keyword, forms)
}

// offerForms is offerCases for cases that are lists of forms, none of them negative.
func (p *program) offerForms(keyword string, cases [][]exact.Affine) *formula {
	if len(cases) == 0 {
		cases = [][]exact.Affine{{small(-1)}}
	}
	forms, weakest, count := make([][]exact.Affine, len(cases)), map[string]exact.Affine{}, map[string]int{}
	for i, conj := range cases {
		for _, f := range conj {
			if !p.inScope(f) {
				continue
			}
			forms[i] = append(forms[i], f)
			if key := direction(f); count[key] == i {
				if count[key]++; i == 0 || weakest[key].Const().Cmp(f.Const()) < 0 {
					weakest[key] = f
				}
			}
		}
	}
	for _, f := range forms[0] {
		if key := direction(f); len(cases) > 1 && count[key] == len(cases) {
			f = weakest[key]
		} else if len(cases) > 1 {
			continue
		}
		if !p.isKnown(f) {
			p.offer(keyword, natural(f))
		}
	}
	choice := &formula{kind: anyOf}
	for _, rest := range forms {
		if rest = slices.DeleteFunc(rest, p.isKnown); len(rest) == 0 {
			return nil
		}
		conj := &formula{kind: allOf}
		for _, f := range rest {
			conj.parts = append(conj.parts, natural(f))
		}
		choice.parts = append(choice.parts, conj)
	}
	p.offer(keyword, choice)
	return choice
}

func (p *program) offerInvariants(b *block) {
	p.offerGhosts(b)
	p.offerMultiples(b)
	if len(b.Preds) == 1 {
		p.offerEdge(b.Preds[0])
	}
	for i, pass := range p.passes {
		if i > 0 && !p.stillChecked[b.Index] || p.isKnown(affine(ir.False().Expr)) {
			break
		}
		if cases := pass.Entry(b.Index); len(b.Preds) > 1 || len(cases) == 0 {
			p.offerForms("invariant", p.formsAt(b, cases))
		}
	}
}

// offerEdge offers all that is known from having come by e.
func (p *program) offerEdge(e *ir.Edge) {
	conj := slices.Clip(e.Guard)
	for _, m := range e.Moves {
		conj = append(conj, ir.Equal(m.Dst.Expr(), m.Src))
	}
	for _, f := range formulaOf(conj).appendFacts(nil) {
		if f.kind == anyOf {
			f = either(&formula{kind: allOf, parts: f.parts[:1]}, &formula{kind: allOf, parts: f.parts[1:]})
		}
		p.offer("invariant", f)
	}
}

// offerGhosts declares the counters that the analysis added to a loop, if the loop can be entered only at b.
func (p *program) offerGhosts(b *block) {
	for _, e := range b.Preds {
		from := p.blocks[e.From.Index]
		for from != nil && from != b {
			from = from.parent
		}
		if from == nil && slices.ContainsFunc(p.ghostMoves(e), func(m ir.Move) bool { return !m.Src.IsConst() }) {
			return
		}
	}
	for _, m := range p.ghostMoves(b.Preds[0]) {
		l := p.add("ghost", p.names[m.Dst])
		l.optional, l.ghost, b.ghosts = true, exact.Var(m.Dst), append(b.ghosts, l)
		p.owners[l.ghost] = b
	}
}

// offerRange offers the bounds that v has just after its definition.
func (p *program) offerRange(v ir.Var) {
	for _, pass := range p.passes {
		if r := pass.Range(v); !r.IsEmpty() && r != p.fn.Vars[v].Range {
			p.offerCases("lemma", []ir.Conj{ir.Within(v.Expr(), r)})
		}
	}
}
