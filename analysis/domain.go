package analysis

import (
	"errors"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
)

// A Domain is the kind of invariant that the analysis infers. A pointer to one is a [flag.Value].
type Domain int

// The domains.
const (
	Polyhedra Domain = iota // linear relations between variables, and products of those
	Intervals               // a range for each variable on its own, which is faster and proves much less
)

// String returns "polyhedra" or "interval".
func (d Domain) String() string {
	if d == Intervals {
		return "interval"
	}
	return "polyhedra"
}

// Set is the inverse of String.
func (d *Domain) Set(name string) error {
	for _, known := range []Domain{Polyhedra, Intervals} {
		if name == known.String() {
			*d = known
			return nil
		}
	}
	return errors.New("want polyhedra or interval")
}

func (o Options) fixpoint() fixpoint.Analyzer {
	options := fixpoint.Options{IntervalsOnly: o.Domain == Intervals, Effort: o.Effort.factor()}
	return fixpoint.Analyzer{Options: options, Memo: o.memo()}
}
