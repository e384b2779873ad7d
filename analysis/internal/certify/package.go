package certify

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A Package gathers the certificate of a package. The zero value is empty. Only Claim may be called at the same time as others.
type Package struct {
	mu     sync.Mutex // guards claims
	claims map[fact]prove.Claim

	parts []string
	facts map[fact]int // each that is needed, with its obligations, or notShown
	next  []fact       // those that have not been looked into
}

// Claim notes why a fact holds. It is shown only if a witness needs it, or another package may.
func (p *Package) Claim(c prove.Claim) {
	f := factOf(c.Fact)
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.claims == nil {
		p.claims = map[fact]prove.Claim{}
	}
	c.Exported = c.Exported || p.claims[f].Exported
	p.claims[f] = c
}

// AddChecks shows some checks. Those for which it finds no witness are listed as uncertified.
func (p *Package) AddChecks(task Task) error {
	found, err := task.certify()
	p.add(found)
	return err
}

// AddAssumed lists checks that have no ir and hold for a reason, which becomes an assumption.
func (p *Package) AddAssumed(function, reason string, checks []string) {
	p.add(part{text: assumed(function, reason, checks)})
}

// AddUncertified lists checks for which there is no witness.
func (p *Package) AddUncertified(function string, checks []string) {
	p.add(part{text: uncertified(function, checks)})
}

func (p *Package) add(found part) {
	p.parts = append(p.parts, found.text)
	for _, f := range found.cited {
		p.need(f)
	}
}

func (p *Package) need(f fact) {
	if p.facts == nil {
		p.facts = map[fact]int{}
	}
	if _, known := p.facts[f]; !known {
		p.facts[f], p.next = notShown, append(p.next, f)
	}
}

// File shows the facts that are needed, and those that their witnesses need in turn. It returns the certificate,
// given the sources by path, even if some fact has to stay an assumption because of a fault.
func (p *Package) File(pkg string, sources map[string][]byte) ([]byte, error) {
	for f, c := range p.claims {
		if c.Exported {
			p.need(f)
		}
	}
	var faults []error
	for len(p.next) > 0 {
		facts := p.next
		p.next = nil
		slices.SortFunc(facts, func(f, g fact) int { return cmp.Compare(f.id, g.id) })
		faults = append(faults, p.show(facts)...)
	}
	slices.Sort(p.parts)
	return file(pkg, sources, p.facts, p.parts), errors.Join(faults...)
}

// show adds a part for each argument that some facts have a step in. A fact counts as shown only if every step is.
func (p *Package) show(facts []fact) (faults []error) {
	var arguments []*prove.Argument
	shows, shown := map[*prove.Argument]map[ir.Stmt][]lower.Instance{}, map[fact]int{}
	for _, f := range facts {
		for _, step := range p.claims[f].Steps {
			if shows[step.Argument] == nil {
				arguments, shows[step.Argument] = append(arguments, step.Argument), map[ir.Stmt][]lower.Instance{}
			}
			shows[step.Argument][step.At] = append(shows[step.Argument][step.At], lower.Instance{Fact: p.claims[f].Fact, Values: step.Values})
		}
	}
	for _, a := range arguments {
		found, err := Task{Result: a.Replay(), Citations: a.Citations, shows: shows[a]}.certify()
		if err != nil {
			faults = append(faults, err)
		} else if len(found.shown) > 0 {
			p.add(found)
		}
		for f, n := range found.shown {
			shown[f] += n
		}
	}
	for _, f := range facts {
		if c, claimed := p.claims[f]; claimed && shown[f] == len(c.Steps) {
			p.facts[f] = shown[f]
		}
	}
	return faults
}
