package simplex

import (
	"context"

	"github.com/polyan/polyan/exact"
)

// sparseDimension is the number of variables below which the numbers of a tableau stay short, however many rows it has.
const sparseDimension = 16

// isLarge reports whether the sparse solver takes the next question. A tableau that has been built keeps them all.
func (p *Program) isLarge() bool {
	manyCells := p.dimension >= sparseDimension && len(p.constraints) >= sparseFrom/p.dimension
	return p.rule == Steepest && p.tableau == nil && manyCells
}

func (p *Program) minimizeSparsely(ctx context.Context, objective exact.Affine) (Solution, error) {
	o, err := p.sparse.Minimize(ctx, p.constraints, p.dimension, objective)
	switch {
	case err != nil:
		return Solution{}, err
	case o.Point == nil:
		return Solution{Status: Infeasible, Multipliers: o.Multipliers}, nil
	case o.Ray != nil:
		return Solution{Status: Unbounded, Point: o.Point, Ray: o.Ray}, nil
	}
	return Solution{Status: Optimal, Value: o.Value, Point: o.Point, Multipliers: o.Multipliers}, nil
}

func (p *Program) entailsSparsely(ctx context.Context, c exact.Constraint) (bool, error) {
	s, err := p.minimizeSparsely(ctx, c.Form)
	if err != nil || s.Status != Optimal {
		return s.Status == Infeasible, err
	}
	if s.Value.Sign() >= 0 && c.Equality {
		return p.entailsSparsely(ctx, c.Form.Neg().AtLeastZero())
	}
	return s.Value.Sign() >= 0, nil
}
