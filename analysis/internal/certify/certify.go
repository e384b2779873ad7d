// Package certify writes the certificates of analysed functions, in the format that package cert checks.
//
// A certificate holds the function as it was lowered, so slicing and simplification are not trusted either.
// What the analysis found is only offered: a search for each check's witness cites some of it, which must then
// be shown in turn, and whatever is never cited is left out. An offer that cannot be shown is withdrawn.
package certify

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/exact"
)

// stepsPerFunction bounds the searches of one function.
const stepsPerFunction = 60_000_000

// An obligation is to show a goal at one line.
type obligation struct {
	at      *line
	negated []*formula
	witness *witness
}

// A Task asks for the part of a certificate that one fixpoint is the evidence for.
type Task struct {
	Result    *fixpoint.Result
	Citations map[ir.Stmt]lower.Instance
	Checks    map[int]string // by ID, the names of the checks to show

	shows map[ir.Stmt][]lower.Instance
}

// A part is a function of a certificate.
type part struct {
	text  string
	cited []fact
	shown map[fact]int // how many obligations of each fact it has a witness for
}

// certify finds the witnesses of a task. The checks for which it finds none are listed as uncertified.
// After a fault of its own they all are, and it returns an error too.
func (task Task) certify() (result part, err error) {
	function, names := task.Result.Func.Name, slices.Compact(slices.Sorted(maps.Values(task.Checks)))
	if len(names) > 0 {
		result.text = uncertified(function, names)
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("in certifying %s: %v", function, fault)
		}
	}()
	p := newProgram(task)
	point := make([]exact.Rat, len(p.names))
	for !p.showAll(point) {
	}
	found, imported := part{text: p.write(), shown: map[fact]int{}}, map[fact]int{}
	for _, l := range p.lines {
		if l.needed && !l.failed && l.cites != nil {
			found.cited, imported[*l.cites] = append(found.cited, *l.cites), notShown
		}
		if !l.failed && l.shows != nil {
			found.shown[*l.shows], imported[*l.shows] = found.shown[*l.shows]+1, notShown
		}
	}
	switch report, err := cert.Verify(bytes.NewReader(file("", nil, imported, []string{found.text}))); {
	case errors.Is(err, cert.ErrMalformed): // it is beyond the checker's limits
	case err != nil:
		return result, fmt.Errorf("the checker rejects the certificate of %s: %w", function, err)
	case len(report.Verified)+len(report.Uncertified) == len(names):
		return found, nil
	}
	return result, nil
}

// showAll finds witnesses for the checks and for all that those cite. It reports whether nothing had to be withdrawn.
func (p *program) showAll(point []exact.Rat) (complete bool) {
	for _, l := range p.lines {
		l.needed = false
	}
	complete = true
	work := slices.Clone(p.checks)
	for len(work) > 0 {
		// The last line first, so that an invariant mostly knows which of its atoms are cited before it is shown.
		l := work[len(work)-1]
		if work = work[:len(work)-1]; l.needed || l.failed {
			continue
		}
		l.needed = true
		if !p.show(l, point) {
			l.failed, complete = true, complete && !l.optional
			continue
		}
		for _, o := range l.obligations {
			o.witness.visit(func(f *formula) {
				if f.line == nil {
					return
				}
				if f.line.cite(f); !f.line.needed {
					i, _ := slices.BinarySearchFunc(work, f.line, func(a, b *line) int { return a.position - b.position })
					work = slices.Insert(work, i, f.line)
				}
			})
		}
	}
	return complete
}

// cite notes that a witness uses f. If that adds an atom to the cases of l, they must be shown anew.
func (l *line) cite(f *formula) {
	if !f.cited && f.kind == atom && l.goal != nil && l.goal.kind == anyOf {
		f.cited, l.needed, l.obligations = true, false, nil
	}
}

// claim returns what l has to show: of a choice that it offers, only the atoms that are cited.
func (l *line) claim() *formula {
	if !l.optional || l.goal.kind != anyOf {
		return l.goal
	}
	var cases []*formula
	for _, conj := range l.goal.parts {
		cases = append(cases, all(slices.DeleteFunc(slices.Clone(conj.parts), func(f *formula) bool { return !f.cited })...))
	}
	return either(cases...)
}

// show gives each obligation of l a witness that cites nothing withdrawn, and reports whether it could.
func (p *program) show(l *line, point []exact.Rat) bool {
	if l.goal != nil && l.obligations == nil {
		places := []*line{l}
		if l.keyword == "invariant" {
			places = l.block.edges
		}
		for _, at := range places {
			o := &obligation{at: at, negated: l.claim().negated(at.moves).appendFacts(nil)}
			for _, f := range o.negated {
				f.late = len(o.negated) > 1
			}
			l.obligations = append(l.obligations, o)
		}
	}
	for _, o := range l.obligations {
		stands := o.witness != nil
		if stands {
			o.witness.visit(func(f *formula) { stands = stands && (f.line == nil || !f.line.failed) })
		}
		if stands {
			continue
		}
		if o.witness = nil; p.steps < stepsPerFunction {
			o.witness = p.refute(o.at, slices.Concat(o.at.guard, o.negated), point)
		}
		if o.witness == nil {
			return false
		}
	}
	return true
}
