package inequality

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

const header = "polyan certificate bound"

// Certificate returns the text that [Verify] reads: the problem's source, and a proof for each of its goals.
func (p *Problem) Certificate(proofs []Proof) []byte {
	var b strings.Builder
	fmt.Fprintln(&b, header, p.Version)
	for line := range strings.Lines(p.Source) {
		b.WriteString(strings.TrimRight("| "+strings.ToValidUTF8(line, "\ufffd"), " \n") + "\n")
	}
	for goal, proof := range proofs {
		fmt.Fprintf(&b, "goal %d\n", goal)
		proof.write(&b)
	}
	b.WriteString("end\n")
	return []byte(b.String())
}

func (s *Split) write(b *strings.Builder) {
	fmt.Fprintf(b, "split %d %s\n", s.Variable, formatNumber(s.At))
	s.Below.write(b)
	s.Above.write(b)
}

func (s *Cases) write(b *strings.Builder) {
	fmt.Fprintf(b, "cases %s\n", formatForm(s.Form))
	s.Above.write(b)
	s.Below.write(b)
}

func (s *Lemma) write(b *strings.Builder) {
	word := "lemma"
	if s.Apart {
		word = "apart"
	}
	fmt.Fprintln(b, word, formatForm(s.Form))
	s.Proof.write(b)
	s.Then.write(b)
}

func (s *Square) write(b *strings.Builder) {
	fmt.Fprintf(b, "root %d\n", s.Root)
	s.Sign.write(b)
	s.Squares.write(b)
}

func (s *Clear) write(b *strings.Builder) {
	b.WriteString("clear\n")
	s.Proof.write(b)
}

func (s *Expand) write(b *strings.Builder) {
	fmt.Fprintf(b, "expand %d %d %s\n", s.Node, s.Terms, formatForm(s.About))
	s.Proof.write(b)
}

func (s *Anchor) write(b *strings.Builder) {
	fmt.Fprintf(b, "anchor %d\n", s.Fact)
	s.Proof.write(b)
}

func (s *Combination) write(b *strings.Builder) {
	fmt.Fprintf(b, "combine %d %d", s.Order, s.Sign)
	for _, m := range s.Multipliers {
		fmt.Fprintf(b, " %d:%s", m.Fact, formatNumber(m.By))
	}
	b.WriteString("\n")
}

func (s *Squares) write(b *strings.Builder) {
	fmt.Fprintf(b, "squares %d %d %d %d", s.Order, s.Sign, s.Degree, len(s.Products))
	for _, p := range s.Points {
		fmt.Fprintf(b, " %d:%s", p.Node, formatNumber(p.At))
	}
	b.WriteString("\n")
	for _, p := range s.Products {
		b.WriteString("product " + formatNumber(p.Weight))
		for _, c := range p.Constraints {
			b.WriteString(" " + strconv.Itoa(c))
		}
		if p.Poly != nil && len(p.Poly) == 0 {
			b.WriteString(" :0")
		}
		for _, m := range slices.Sorted(maps.Keys(p.Poly)) {
			factors := make([]string, len(m))
			for i := range factors {
				factors[i] = strconv.Itoa(int(m[i]))
			}
			b.WriteString(" " + strings.Join(factors, "*") + ":" + formatNumber(p.Poly[m]))
		}
		b.WriteString("\n")
	}
}

func formatForm(f Form) string {
	var b strings.Builder
	b.WriteString(formatNumber(f.Const))
	for _, t := range f.Terms {
		fmt.Fprintf(&b, " %d:%s", t.Node, formatNumber(t.Coeff))
	}
	return b.String()
}

// formatNumber writes r exactly, as a decimal if that is no longer than the fraction.
func formatNumber(r *big.Rat) string {
	fraction := r.RatString()
	if digits, exact := r.FloatPrec(); exact && digits < len(fraction) {
		return r.FloatString(digits)
	}
	return fraction
}
