package prove

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// maxSuppliers limits the functions that are analysed for the range of one pool.
const maxSuppliers = 8

// wantedPools returns those that the open questions of a translation depend on.
func wantedPools(lowered *lower.Function, goals [][]ir.Var) (pools []*memory.Pool) {
	if len(lowered.Pooled) == 0 || len(goals) == 0 {
		return nil
	}
	distances := lowered.IR.Distances(slices.Concat(goals...))
	for _, use := range lowered.Pooled {
		if d := distances[use.Var]; 0 <= d && d <= maxFieldDistance && !slices.Contains(pools, use.Pool) {
			pools = append(pools, use.Pool)
		}
	}
	return pools
}

// inferRanges bounds the package variables and the integer types that matter, by all that is put into them.
func (p *Package) inferRanges() {
	if p.host.ForeignWriters {
		return
	}
	tried := map[*memory.Pool]bool{}
	for _, f := range p.Functions {
		for _, pool := range f.pools {
			if !tried[pool] {
				tried[pool] = true
				p.inferRange(pool)
			}
			if _, ok := p.Ranges[pool]; ok {
				f.hasty = true
			}
		}
	}
}

// inferRange bounds the sources of a pool, and then tries whether none is below the constants, as with a counter that goes round.
//
// Soundness (rule 20): a range is kept only if each source stays in it while the pool is in one that includes it.
func (p *Package) inferRange(pool *memory.Pool) {
	limits, constants := p.PoolLimits(pool)
	known := limits
	try := func(guess interval.Interval) {
		p.Ranges[pool] = guess
		supplied, steps, ok := p.supplied(pool, limits)
		if r := supplied.Join(constants); ok && guess.Includes(r) && !r.IsEmpty() {
			known = r
			p.claimRange(pool, guess, constants, steps)
			p.claimRange(pool, r, constants, steps)
		}
	}
	if try(limits); known != limits && !constants.IsEmpty() && known.Lo.Less(constants.Lo) {
		try(interval.Interval{Lo: constants.Lo, Hi: known.Hi})
	}
	if p.Ranges[pool] = known; known == limits {
		delete(p.Ranges, pool)
	}
}

// supplied returns the range of the sources of a pool, and the steps that show it.
func (p *Package) supplied(pool *memory.Pool, limits interval.Interval) (r interval.Interval, steps []Step, ok bool) {
	var suppliers []*Function
	for _, s := range pool.Sources {
		if f := p.byValue[s.At.Parent()]; !slices.Contains(suppliers, f) {
			suppliers = append(suppliers, f)
		}
	}
	r = interval.Of(0, -1)
	if len(suppliers) > maxSuppliers {
		return r, nil, false
	}
	for _, f := range suppliers {
		ok := f.size <= maxWriterSize && r != limits && p.run(f, "invariants", func() {
			lowered := p.Lower(f.Function, lower.Options{Supplying: pool})
			result, shown := p.analyze(f, lowered, none, all), p.argument(lowered, none, all)
			for _, probe := range lowered.Supplies {
				steps = append(steps, Step{shown, probe, probe.Values})
				for _, c := range result.Probes[probe.ID].Values() {
					r = r.Join(boundsIn(c, limits))
				}
			}
		})
		if !ok {
			return r, nil, false
		}
	}
	return r, steps, true
}

// boundsIn narrows r by the plain bounds that c, which has one variable, puts on it.
func boundsIn(c ir.Conj, r interval.Interval) interval.Interval {
	for _, k := range c {
		if len(k.Terms) != 1 || k.Relation == ir.NonZero || max(k.Terms[0].Coeff, -k.Terms[0].Coeff) != 1 {
			continue
		}
		bound := k.Const.Mul(interval.FromInt64(-k.Terms[0].Coeff))
		if k.Terms[0].Coeff > 0 || k.Relation == ir.Zero {
			r.Lo = r.Lo.Max(bound)
		}
		if k.Terms[0].Coeff < 0 || k.Relation == ir.Zero {
			r.Hi = r.Hi.Min(bound)
		}
	}
	return r
}

func (p *Package) claimRange(pool *memory.Pool, r, constants interval.Interval, steps []Step) {
	if p.host.Claim == nil {
		return
	}
	for _, end := range []interval.Int{constants.Lo, constants.Hi} {
		if a, at := p.zeroArgument("(constants of " + pool.Name + ")"); !constants.IsEmpty() {
			steps = append(slices.Clip(steps), Step{a, at, []ir.Expr{{Const: end}}})
		}
	}
	p.host.Claim(Claim{Fact: lower.PoolFact(pool, r), Steps: steps})
}
