package inequality

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// A Product is a polynomial that cannot be negative where the constraints of a lifting hold.
// It is Weight times some constraints times the square of Poly. If one of the constraints is an equality,
// Poly is not squared and Weight may be negative. A nil Poly stands for 1.
type Product struct {
	Weight      *big.Rat
	Constraints []int // repeated for a power
	Poly        Polynomial
}

// Subtract bounds sign times the target, less products, and so the former alone. What is left may be any
// polynomial, such as the rounding errors of a search: it is bounded exactly on the cube.
func (l *Lifting) Subtract(sign int, products []Product) (Outcome, error) {
	rest, strict := Polynomial{}.plus(integer(int64(sign)), l.Target), false
	for _, p := range products {
		poly, relation, err := l.expand(p)
		if err != nil {
			return Outcome{}, err
		}
		if p.Weight.Sign() < 0 && relation != Zero {
			return Outcome{}, errors.New("a product has a negative weight")
		}
		rest.plus(new(big.Rat).Neg(p.Weight), poly)
		strict = strict || relation == Positive && p.Weight.Sign() > 0
	}
	least := rest.least()
	return l.cell.outcome(sign, interval.Around(least).Lo, strict || least.Sign() > 0)
}

// expand returns a product without its weight, and how it compares with zero.
func (l *Lifting) expand(p Product) (Polynomial, Relation, error) {
	if len(p.Constraints) > maxDegree {
		return nil, 0, errors.New("a product has too many factors")
	}
	var factors []Polynomial
	relation := Positive
	for _, i := range p.Constraints {
		if i < 0 || i >= len(l.Constraints) {
			return nil, 0, fmt.Errorf("there is no constraint %d", i)
		}
		factors = append(factors, l.Constraints[i].Poly)
		if r := l.Constraints[i].Relation; relation != Zero && r != Positive {
			relation = r
		}
	}
	if p.Poly != nil && relation == Zero {
		factors = append(factors, p.Poly)
	} else if p.Poly != nil {
		factors, relation = append([]Polynomial{p.Poly, p.Poly}, factors...), NonNegative
	}
	for m := range p.Poly {
		if m != m.Mul("") || m != "" && int(m[len(m)-1]) >= l.Variables {
			return nil, 0, errors.New("a monomial is out of order or has a variable that does not exist")
		}
	}
	product, ok := scalar(integer(1)), true
	for i, f := range factors {
		if i == 0 {
			product = f
		} else if product, ok = product.times(f); !ok || product.degree() > 2*maxDegree {
			return nil, 0, errors.New("a product is too large")
		}
	}
	return product, relation, nil
}
