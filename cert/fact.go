package cert

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// A fact is a summary, a context or a clause of a type invariant: a formula that one function shows and others use.
//
// Soundness: the translation puts a show at each place where the fact comes to be relied on (a return, a call, the
// end of a change), so in a run each use comes after a show of the same values. Facts may therefore use one another,
// and themselves, by induction on the length of the run.
type fact struct {
	line    int
	name    string
	formula formula
	vars    []string

	// statement is what must be the same in the file that shows the fact and in one that imports it.
	statement string

	imported    bool
	shows, seen int // how many obligations it has, and how many have been checked
}

// An instance is a fact, by its id, with values for its variables.
type instance struct {
	fact   string
	values map[string]polynomial
}

// readFacts reads the declarations that come before the functions.
func (c *checker) readFacts() {
	digest := sha256.New()
	io.WriteString(digest, c.text+"\n")
	c.expect("facts")
	for c.endOfLine(); c.peek() != "digest"; c.endOfLine() {
		io.WriteString(digest, c.text+"\n")
		f := &fact{line: c.line, imported: c.take(c.peek() == "fact" || c.peek() == "import", "fact, import or digest") == "import"}
		id := c.word()
		f.name = c.quoted()
		places := c.quoted()
		if !f.imported {
			c.expect("shown")
			if n := c.number(); n.Sign() < 0 || n.BitLen() > 30 {
				c.stop("a fact cannot have %.20s obligations", n.String())
			} else {
				f.shows = int(n.Int64())
			}
			c.expect(":")
		}
		f.statement = fmt.Sprintf("%q %q %s", f.name, places, strings.Join(c.tokens, " "))
		f.formula = c.formula()
		if f.vars = slices.Compact(slices.Sorted(slices.Values(f.formula.vars()))); c.declared[id] != nil {
			c.stop("there are two facts %s", id)
		}
		c.declared[id] = f
	}
	c.expect("digest")
	if c.quoted() != hex.EncodeToString(digest.Sum(nil)) {
		c.fail(c.line, "the facts do not match their digest: one was changed or dropped")
	}
	c.endOfLine()
}

func (r *reader) readInstance() *instance {
	in := &instance{r.word(), map[string]polynomial{}}
	if r.accept("with") {
		r.moves(in.values)
	}
	return in
}

// resolve returns the fact of an instance, and what it says of the instance's values.
func (w *walk) resolve(line int, in *instance) (*fact, formula) {
	f := w.declared[in.fact]
	if f == nil || !slices.Equal(f.vars, slices.Sorted(maps.Keys(in.values))) {
		w.stop("line %d names a fact that is not declared, or does not set exactly its variables", line)
	}
	for _, v := range f.vars {
		w.use(line, in.values[v].vars())
	}
	return f, w.instance(f.formula, in.values)
}

func (w *walk) useFact(line int, in *instance) {
	f, holds := w.resolve(line, in)
	holds.source = source{f.name, f.statement}
	w.assume(holds)
}

// show checks one obligation of a fact, under a premise that lasts for it alone.
func (w *walk) show(s statement) {
	known := len(w.facts)
	if s.given != nil {
		w.useFact(s.line, s.given)
	}
	f, goal := w.resolve(s.line, s.instance)
	w.prove(s.line, fmt.Sprintf("%q, in line %d of %s,", f.name, s.line, w.name), goal, s.witness(0))
	w.forget(known)
	w.shown[f] = true
	f.seen++
}

// countShows requires that no obligation of a fact is missing.
func (c *checker) countShows() {
	for _, f := range slices.SortedFunc(maps.Values(c.declared), func(f, g *fact) int { return f.line - g.line }) {
		if f.imported {
			continue
		} else if f.seen != f.shows {
			c.fail(f.line, "%q has %d obligations, and the file shows %d", f.name, f.shows, f.seen)
		}
		c.report.shown[f.statement] = append(c.report.shown[f.statement], c.premises[f]...)
	}
}
