package cert

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"math/big"
	"slices"
	"strings"
)

// header reads the first line, and returns the kind of certificate and the version of its format.
func (r *reader) header(input io.Reader) (kind string, version int64) {
	r.open(input)
	if strings.ContainsRune(r.text, 0) {
		r.stop("the file is not UTF-8 text; it may be UTF-16 or compressed")
	} else if !r.accept("polyan") || !r.accept("certificate") {
		r.stop(`the file does not start with "polyan certificate"`)
	}
	kind = r.take(r.peek() == "package" || r.peek() == "polyhedra", "package or polyhedra")
	latest, n := map[string]int64{"package": 2, "polyhedra": 1}[kind], r.number()
	if n.Sign() <= 0 || n.Cmp(big.NewInt(latest)) > 0 {
		r.stop("this release reads the format up to version %d, not version %.20s", latest, n.String())
	}
	r.endOfLine()
	return kind, n.Int64()
}

func (r *reader) readSources() (pkg string, hashes map[string]string) {
	r.expect("package")
	pkg, hashes = r.quoted(), map[string]string{}
	for r.endOfLine(); r.accept("source"); r.endOfLine() {
		path := r.quoted()
		hashes[path] = r.quoted()
	}
	return pkg, hashes
}

// readFunction reads up to a digest, and reports whether that is the SHA-256 of the lines that are ir.
func (r *reader) readFunction() (name string, blocks []*block, intact bool) {
	digest := sha256.New()
	io.WriteString(digest, r.text+"\n")
	r.expect("function")
	name = r.quoted()
	for r.endOfLine(); r.peek() == "block" || len(blocks) > 0 && r.peek() != "digest"; {
		if !slices.Contains([]string{"ghost", "invariant", "width", "lemma"}, r.peek()) {
			io.WriteString(digest, r.text+"\n")
		}
		if r.accept("block") {
			blocks = append(blocks, &block{name: r.word()})
			if r.accept("in") {
				blocks[len(blocks)-1].parent = r.word()
			}
			r.endOfLine()
		} else {
			//polyan:assume len(blocks) > 0 // the loop is entered only at a block
			r.addStatement(blocks[len(blocks)-1])
		}
	}
	r.expect("digest")
	intact = r.quoted() == hex.EncodeToString(digest.Sum(nil))
	r.endOfLine()
	return name, blocks, intact
}

func (r *reader) addStatement(b *block) {
	s := r.statement()
	// An invariant can speak only of parameters and of what is outside the block, and nothing may follow a jump but another.
	switch before := len(b.statements); {
	case s.keyword == "param" || s.keyword == "ghost":
		b.parameters = append(b.parameters, s.name)
	case s.keyword == "invariant":
		b.invariants = append(b.invariants, s)
	case s.keyword != "goto" && before > 0 && b.statements[before-1].keyword == "goto":
		r.stop("line %d comes after the edges of its block", s.line)
	}
	if (s.keyword == "param" || s.keyword == "ghost" || s.keyword == "invariant") && len(b.statements) >= len(b.parameters)+len(b.invariants) {
		r.stop("line %d must be at the start of its block", s.line)
	}
	b.statements = append(b.statements, s)
}

func (r *reader) statement() statement {
	s := statement{line: r.line, keyword: r.peek()}
	switch {
	case r.accept("ghost"):
		s.name = r.word()
	case r.accept("param"), r.accept("var"):
		s.name = r.word()
		if s.low, s.high = r.interval(); r.peek() != "" {
			r.quoted()
		}
	case r.accept("let"):
		s.name = r.word()
		s.low, s.high = r.interval()
		s.operation = r.word()
		if s.operands = [2]polynomial{r.polynomial()}; s.operation != "copy" {
			r.expect(",")
			s.operands[1] = r.polynomial()
		}
	case r.accept("width"):
		s.name = r.word()
		if s.low = r.number(); s.low.Sign() < 0 || s.low.Cmp(big.NewInt(maxWidth)) > 0 {
			r.stop("a width must be from 0 to %d", maxWidth)
		}
	case r.accept("uncertified"):
		s.name = r.quoted()
	case r.accept("check"), r.accept("assume"):
		if s.keyword == "check" || strings.HasPrefix(r.peek(), `"`) {
			s.name = r.quoted()
		}
		s.formula = r.formula()
	case r.accept("use"):
		s.instance = r.readInstance()
	case r.accept("show"):
		if s.instance = r.readInstance(); r.accept("given") {
			s.given = r.readInstance()
		}
	case r.accept("invariant"), r.accept("lemma"):
		s.formula = r.formula()
	case r.accept("goto"):
		s.name, s.formula, s.moves = r.word(), formula{kind: allOf}, map[string]polynomial{}
		if r.accept("if") {
			s.formula = r.formula()
		}
		if r.accept("with") {
			r.moves(s.moves)
		}
	default:
		r.unexpected("a statement")
	}
	if r.endOfLine(); s.keyword == "goto" && r.accept("ghosts") {
		r.moves(s.moves)
		r.endOfLine()
	}
	hasOneWitness := s.keyword == "check" || s.keyword == "lemma" || s.keyword == "show"
	for r.peek() == "by" && (s.keyword == "goto" || hasOneWitness && len(s.witnesses) == 0) {
		s.witnesses = append(s.witnesses, r.by())
	}
	return s
}

func (r *reader) interval() (low, high *big.Int) {
	r.expect("[")
	low = r.number()
	r.expect(",")
	high = r.number()
	r.expect("]")
	return low, high
}

func (r *reader) moves(moves map[string]polynomial) {
	for more := true; more; more = r.accept(",") {
		v := r.word()
		if moves[v] != nil {
			r.stop("%s is set twice", v)
		}
		r.expect("=")
		moves[v] = r.polynomial()
	}
}

// by reads the line of a witness, if there is one.
func (r *reader) by() *witness {
	if !r.accept("by") {
		return nil
	}
	w := r.witness(0)
	r.endOfLine()
	return w
}

func (r *reader) witness(depth int) *witness {
	if depth > maxDepth {
		r.stop("a witness is nested more than %d deep", maxDepth)
	}
	rule := r.take(slices.Contains([]string{"sum", "split", "branch", "square"}, r.peek()), "sum, split, branch or square")
	w := &witness{rule: rule, argument: r.polynomial()}
	for r.accept("(") {
		w.cases = append(w.cases, r.witness(depth+1))
		r.expect(")")
	}
	return w
}

// formula reads cases that "|" separates, each of comparisons that "," separates.
func (r *reader) formula() formula {
	return r.list(anyOf, "|", "false", func() formula {
		return r.list(allOf, ",", "true", func() formula {
			left := r.polynomial()
			relation := r.take(slices.Contains([]string{">=", ">", "<=", "<", "==", "!="}, r.peek()), "a relation")
			return compare(left, relation, r.polynomial())
		})
	})
}

// list reads the parts of a formula. A single part stands for itself.
func (r *reader) list(k kind, separator, empty string, part func() formula) formula {
	f := formula{kind: k}
	for more := !r.accept(empty); more; more = r.accept(separator) {
		f.parts = append(f.parts, part())
	}
	if len(f.parts) == 1 {
		return f.parts[0]
	}
	return f
}

func (r *reader) polynomial() (p polynomial) {
	for negative := r.accept("-"); ; negative = r.take(true, "") == "-" {
		t := term{coeff: big.NewInt(1)}
		if r.atNumber() {
			t.coeff = r.number()
		} else {
			t.vars = append(t.vars, r.word())
		}
		for r.accept("*") {
			t.vars = append(t.vars, r.word())
		}
		if slices.Sort(t.vars); negative {
			t.coeff.Neg(t.coeff)
		}
		if p = append(p, t); r.peek() != "+" && r.peek() != "-" {
			return p
		}
	}
}
