package cert

import (
	"maps"
	"slices"
)

// A source is what a witness cites that its function has not shown.
type source struct {
	name      string
	statement string // of a fact, which some certificate may show; otherwise it is an assumption
}

// A Linkage says what the checks of some certificates rest on. Its lists are sorted, and have no repeats.
type Linkage struct {
	// Shown names the summaries, contexts and type invariants that the checks need, and that a certificate shows.
	Shown []string

	// Assumptions names what is left on trust, besides the translation of the sources.
	Assumptions []string
}

// Link matches each fact that the checks of some verified certificates use with its proof in any of them,
// and so on for the facts that those proofs use.
func Link(reports ...*Report) Linkage {
	proofs := map[string][]source{}
	var work []source
	for _, r := range reports {
		work = append(work, r.cited...)
		for statement, premises := range r.shown {
			// A package and its variant for tests may each have a proof. Either may be the one that applies.
			proofs[statement] = append(proofs[statement], premises...)
		}
	}
	seen, shown, assumed := map[source]bool{}, map[string]bool{}, map[string]bool{}
	for ; len(work) > 0; work = work[1:] {
		s := work[0]
		if seen[s] {
			continue
		}
		seen[s] = true
		if premises, ok := proofs[s.statement]; ok {
			shown[s.name], work = true, append(work, premises...)
		} else {
			assumed[s.name] = true
		}
	}
	maps.DeleteFunc(shown, func(name string, _ bool) bool { return assumed[name] })
	return Linkage{slices.Sorted(maps.Keys(shown)), slices.Sorted(maps.Keys(assumed))}
}
