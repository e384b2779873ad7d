package inequality

import (
	"bufio"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/cert"
)

// The limits of a certificate.
const (
	maxLineSize   = 1 << 22
	maxProofDepth = 10000
	maxProofBits  = 4 * maxBits
)

// Verify checks a certificate, and returns the problem whose claims it proves. The error wraps
// [cert.ErrMalformed] if the text is no certificate; any other names a claim and where its proof fails.
func Verify(r io.Reader) (*Problem, error) {
	problem, proofs, err := Read(r)
	if err != nil {
		return nil, err
	}
	for goal, proof := range proofs {
		if err := problem.Cell(goal).Check(proof); err != nil {
			g := problem.Goals[goal]
			return nil, fmt.Errorf("goal %d, at %d:%d of the problem, is not proved: %w", goal, g.Line, g.Column, err)
		}
	}
	return problem, nil
}

// Read returns the problem of a certificate and a proof for each goal, which it does not check. Its error wraps [cert.ErrMalformed].
func Read(r io.Reader) (*Problem, []Proof, error) {
	in := reader{lines: bufio.NewScanner(r)}
	in.lines.Buffer(nil, maxLineSize)
	problem, proofs := in.certificate()
	if in.err != nil {
		return nil, nil, fmt.Errorf("%w: %w", cert.ErrMalformed, in.err)
	}
	return problem, proofs, nil
}

// A reader parses a certificate line by line. After its first error it yields only zero values.
type reader struct {
	lines  *bufio.Scanner
	number int
	line   string
	fields []string // of the line, that are not yet read
	err    error

	version int
}

//polyan:proved
func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("line %d: %s", r.number, fmt.Sprintf(format, args...))
	}
	r.line, r.fields = "", nil
}

// next moves to the next line that is not blank, and reports whether there is one.
//
//polyan:proved
func (r *reader) next() bool {
	if len(r.fields) > 0 {
		r.fail("unexpected %.40q", r.fields[0])
	}
	for r.err == nil && r.lines.Scan() {
		r.number++
		r.line = strings.TrimSpace(strings.TrimPrefix(r.lines.Text(), "\ufeff"))
		if r.fields = strings.Fields(r.line); r.line != "" {
			return true
		}
	}
	if err := r.lines.Err(); err != nil {
		r.fail("%v", err)
	}
	r.line = ""
	return false
}

// keyword returns the first field of the next line.
//
//polyan:proved
func (r *reader) keyword() string {
	if !r.next() {
		r.fail("the certificate is cut short")
	}
	return r.field()
}

//polyan:proved
func (r *reader) field() (text string) {
	if len(r.fields) == 0 {
		r.fail("the line is cut short")
		return ""
	}
	text, r.fields = r.fields[0], r.fields[1:]
	return text
}

//polyan:proved
func (r *reader) integer(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		r.fail("%.40q is not an integer", text)
	}
	return n
}

//polyan:proved
func (r *reader) rational(text string) *big.Rat {
	x, ok := parseNumber(text, maxProofBits)
	if !ok {
		r.fail("%.40q is not a number within the limits", text)
		return new(big.Rat)
	}
	return x
}

// pairs reads the rest of a line as fields of the form INTEGER:NUMBER.
//
//polyan:proved
func (r *reader) pairs(use func(int, *big.Rat)) {
	for len(r.fields) > 0 {
		key, value, _ := strings.Cut(r.field(), ":")
		use(r.integer(key), r.rational(value))
	}
}

func (r *reader) certificate() (problem *Problem, proofs []Proof) {
	if r.next(); len(r.fields) != 4 || strings.Join(r.fields[:3], " ") != header {
		r.fail("expected %q and a version, found %.60q", header, r.line)
	} else if r.version = r.integer(r.fields[3]); r.version < 1 || r.version > Version {
		r.fail("this release reads versions 1 to %d of the format, not version %d", Version, r.version)
	}
	var source strings.Builder
	for r.fields = nil; r.next() && r.line[0] == '|' && source.Len() <= MaxSourceSize; r.fields = nil {
		source.WriteString(strings.TrimPrefix(r.line[1:], " ") + "\n")
	}
	problem, err := ParseVersion(strings.TrimSuffix(source.String(), "\n"), r.version)
	if r.line == "" {
		r.fail("the certificate is cut short")
	} else if err != nil {
		r.fail("in the problem: %v", err)
	} else if slices.ContainsFunc(problem.Claims, Claim.IsObjective) {
		r.fail("the problem has an objective without a bound")
	}
	word := r.field()
	for ; word == "goal" && r.integer(r.field()) == len(proofs); word = r.keyword() {
		proofs = append(proofs, r.proof(0))
	}
	if r.err == nil && (word != "end" || len(proofs) != len(problem.Goals)) {
		r.fail("expected a proof for each of %d goals in turn, and then \"end\"", len(problem.Goals))
	}
	if r.next() {
		r.fail("there is text after the end")
	}
	return problem, proofs
}

func (r *reader) proof(depth int) Proof {
	if depth > maxProofDepth {
		r.fail("the proof is deeper than the limit of %d", maxProofDepth)
	}
	word := r.keyword()
	if r.version < 2 && slices.Contains([]string{"expand", "anchor", "apart"}, word) {
		r.fail("version %d has no step %q", r.version, word)
		return nil
	}
	switch word {
	case "expand":
		return &Expand{r.integer(r.field()), r.integer(r.field()), r.form(), r.proof(depth + 1)}
	case "anchor":
		return &Anchor{r.integer(r.field()), r.proof(depth + 1)}
	case "split":
		return &Split{r.integer(r.field()), r.rational(r.field()), r.proof(depth + 1), r.proof(depth + 1)}
	case "cases":
		return &Cases{r.form(), r.proof(depth + 1), r.proof(depth + 1)}
	case "lemma", "apart":
		return &Lemma{r.form(), word == "apart", r.proof(depth + 1), r.proof(depth + 1)}
	case "root":
		return &Square{r.integer(r.field()), r.proof(depth + 1), r.proof(depth + 1)}
	case "clear":
		return &Clear{r.proof(depth + 1)}
	case "combine":
		c := &Combination{Order: r.integer(r.field()), Sign: r.integer(r.field())}
		r.pairs(func(fact int, by *big.Rat) { c.Multipliers = append(c.Multipliers, Multiplier{fact, by}) })
		return c
	case "squares":
		s := &Squares{Order: r.integer(r.field()), Sign: r.integer(r.field()), Degree: r.integer(r.field())}
		count := r.integer(r.field())
		r.pairs(func(node int, at *big.Rat) { s.Points = append(s.Points, ControlPoint{node, at}) })
		for r.err == nil && len(s.Products) < count {
			s.Products = append(s.Products, r.product())
		}
		return s
	default:
		r.fail("expected a step of a proof, found %.40q", word)
		return nil
	}
}

func (r *reader) form() Form {
	f := Form{Const: r.rational(r.field())}
	r.pairs(func(node int, k *big.Rat) { f.Terms = append(f.Terms, Term{k, node}) })
	return f
}

func (r *reader) product() (p Product) {
	if word := r.keyword(); word != "product" {
		r.fail("expected a product, found %.40q", word)
	}
	p.Weight = r.rational(r.field())
	for len(r.fields) > 0 {
		key, coeff, isTerm := strings.Cut(r.field(), ":")
		if !isTerm {
			p.Constraints = append(p.Constraints, r.integer(key))
			continue
		}
		var factors []byte
		for factor := range strings.FieldsFuncSeq(key, func(c rune) bool { return c == '*' }) {
			v := r.integer(factor)
			if factors = append(factors, byte(v)); v < 0 || v >= maxLifted || len(factors) > maxDegree {
				r.fail("the monomial %.40q is past the limits", key)
			}
		}
		if p.Poly == nil {
			p.Poly = Polynomial{}
		}
		p.Poly.plus(r.rational(coeff), Polynomial{Monomial(factors): integer(1)})
	}
	return p
}
