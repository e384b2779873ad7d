package certify

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/exact"
)

// maxName keeps text from the sources within the checker's limit on a token, however it is escaped.
const maxName = 2000

func quote(text string) string { return strconv.Quote(text[:min(len(text), maxName)]) }

// A writer lays out one function.
type writer struct {
	out    strings.Builder
	digest hash.Hash
}

func newWriter(function string) *writer {
	w := &writer{digest: sha256.New()}
	w.ir("", "function "+quote(function))
	return w
}

// ir writes a line that the digest covers.
func (w *writer) ir(indent, text string) {
	io.WriteString(w.digest, text+"\n")
	w.evidence(indent, text)
}

func (w *writer) evidence(indent, text string) { w.out.WriteString(indent + text + "\n") }

func (w *writer) finish() string {
	fmt.Fprintf(&w.out, "digest \"%x\"\n", w.digest.Sum(nil))
	return w.out.String()
}

func (p *program) write() string {
	for _, l := range p.lines {
		if l.needed && !l.failed && l.goal != nil && l.optional {
			l.claim().visitColumns(p.needGhost)
		}
	}
	for _, lines := range p.quotientLines {
		// A division comes whole, with its variable.
		for pair := range slices.Chunk(lines, 2) {
			pair[0].needed = pair[0].needed || pair[1].needed
		}
	}
	w, known := newWriter(p.fn.Name), make([]int, len(p.blocks))
	for _, l := range p.lines {
		count := &known[l.block.Index]
		switch {
		case l.optional && (!l.needed || l.failed):
			continue
		case l.keyword == "block":
			if w.ir("", "block "+l.text); l.block.parent != nil {
				*count = known[l.block.parent.Index]
			}
		case l.keyword == "goto":
			w.ir("\t", "goto "+l.text)
			p.writeEdge(w, l, *count)
		case l.shows != nil:
			p.writeShow(w, l, *count)
		case l.failed:
			w.ir("\t", "uncertified "+quote(p.Checks[l.check]))
		case !l.optional, l.cites != nil, l.isDefinition:
			w.ir("\t", l.keyword+" "+l.text)
		case l.goal == nil:
			w.evidence("\t", l.keyword+" "+l.text)
		default:
			w.evidence("\t", l.keyword+" "+p.formulaText(l.claim()))
		}
		if l.keyword == "lemma" || l.keyword == "check" && !l.failed {
			p.writeWitness(w, l.obligations[0], *count)
		}
		*count = numberFacts(l.facts, *count)
	}
	return w.finish()
}

// writeShow leaves out a show that has no witness, since its fact is then imported.
func (p *program) writeShow(w *writer, l *line, known int) {
	if l.failed {
		return
	}
	if l.given != "" {
		w.ir("\t", "show "+l.text+" given "+l.given)
	} else {
		w.ir("\t", "show "+l.text)
	}
	p.writeWitness(w, l.obligations[0], numberFacts(l.guard, known))
}

func (p *program) needGhost(x exact.Var) {
	for _, l := range p.quotientLines[x] {
		l.needed = true
	}
	if owner := p.owners[x]; owner != nil {
		for _, l := range owner.ghosts {
			l.needed = l.needed || l.ghost == x
		}
	}
}

func (p *program) writeEdge(w *writer, edge *line, known int) {
	target := p.blocks[edge.edge.To.Index]
	ghosts := slices.DeleteFunc(slices.Clone(edge.ghostMoves), func(m ir.Move) bool {
		return !slices.ContainsFunc(target.ghosts, func(l *line) bool { return l.needed && l.ghost == exact.Var(m.Dst) })
	})
	if len(ghosts) > 0 {
		w.evidence("\t\t", "ghosts "+p.movesText(ghosts))
	}
	known = numberFacts(edge.guard, known)
	for _, l := range target.invariants {
		if l.needed && !l.failed {
			p.writeWitness(w, l.obligations[slices.Index(target.edges, edge)], known)
		}
	}
}

// numberFacts numbers facts as the checker does, and returns how many there then are.
func numberFacts(facts []*formula, known int) int {
	for _, f := range facts {
		f.number, known = known, known+1
	}
	return known
}

func (p *program) writeWitness(w *writer, o *obligation, known int) {
	w.evidence("\t\t", "by "+p.witnessText(o.witness, numberFacts(o.negated, known)))
}

func (p *program) witnessText(w *witness, known int) string {
	var text strings.Builder
	switch {
	case w.choice == nil:
		return p.sumText(w.sum, known)
	case w.isBranch:
		text.WriteString("branch " + p.text(w.choice.parts[0].form))
	default:
		text.WriteString("split " + factName(w.choice.number))
	}
	for i, inner := range w.cases {
		choice := w.choice
		if l := choice.line; l != nil && l.goal == choice {
			choice = l.claim()
		}
		text.WriteString(" (" + p.witnessText(inner, numberFacts(choice.parts[i].appendFacts(nil), known)) + ")")
	}
	return text.String()
}

func factName(number int) string { return "f" + strconv.Itoa(number) }

// sumText writes a sum with integer multipliers, inside the steps that add its squares.
func (p *program) sumText(products []product, known int) string {
	var squares []string
	coeffs, names, scale := make([]exact.Rat, len(products)), make([][]string, len(products)), one()
	for i, t := range products {
		coeffs[i] = t.coeff
		for _, f := range t.atoms {
			if f.squared != nil {
				text, factor := p.multipleText(*f.squared)
				if step := "square " + text + " ("; !slices.Contains(squares, step) {
					squares = append(squares, step)
				}
				f.number, coeffs[i] = known+slices.Index(squares, "square "+text+" ("), coeffs[i].Quo(factor.Mul(factor))
			}
			names[i] = append(names[i], factName(f.number))
		}
		scale = clearing(scale, coeffs[i])
	}
	var sum sumText
	for i, coeff := range coeffs {
		sum.add(coeff.Mul(scale), names[i]...)
	}
	return strings.Join(squares, "") + "sum " + sum.text() + strings.Repeat(")", len(squares))
}
