package plot

import (
	"context"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// A Window is the range shown along each axis.
type Window [2]Range

// A Range has Low below High.
type Range struct{ Low, High exact.Rat }

func (r Range) length() exact.Rat { return r.High.Sub(r.Low) }

// at returns the point that is a fraction of the way up.
func (r Range) at(num, den int64) exact.Rat { return r.Low.Add(r.length().Mul(exact.NewRat(num, den))) }

// resized returns the range of a given length with the same middle.
func (r Range) resized(length exact.Rat) Range {
	low := r.at(1, 2).Sub(length.Mul(exact.NewRat(1, 2)))
	return Range{low, low.Add(length)}
}

func generators(ctx context.Context, p polyhedra.Polyhedron) (polyhedra.Generators, error) {
	return new(polyhedra.Solver).Vertices(ctx, p, []exact.Var{0, 1})
}

// window returns the given one, or else one around all vertices, with more room if something is unbounded.
func (f Figure) window(ctx context.Context) (w Window, err error) {
	if f.Window != nil {
		return *f.Window, nil
	}
	var points [][]exact.Rat
	growth := exact.NewRat(6, 5)
	for _, shape := range f.Shapes {
		g, err := generators(ctx, shape.Polyhedron)
		if err != nil {
			return w, err
		}
		if points = append(points, g.Vertices...); len(g.Rays)+len(g.Lines) > 0 {
			growth = exact.NewRat(2, 1)
		}
	}
	for axis := 0; axis < 2 && len(points) > 0; axis++ {
		order := func(a, b []exact.Rat) int { return a[axis].Cmp(b[axis]) }
		w[axis] = Range{slices.MinFunc(points, order)[axis], slices.MaxFunc(points, order)[axis]}
	}
	return w.fitted(growth), nil
}

// fitted enlarges a window, which may be flat. Both axes get the same scale, unless that would make the shapes slivers.
func (w Window) fitted(growth exact.Rat) Window {
	sizes := [2]exact.Rat{exact.NewRat(frameWidth, 1), exact.NewRat(frameHeight, 1)}
	perPixel := [2]exact.Rat{w[0].length().Quo(sizes[0]), w[1].length().Quo(sizes[1])}
	coarsest := slices.MaxFunc(perPixel[:], exact.Rat.Cmp)
	if coarsest.Sign() == 0 {
		coarsest = exact.NewRat(4, frameHeight)
	}
	for axis, scale := range perPixel {
		if scale.Sign() == 0 || scale.Mul(exact.NewRat(4, 1)).Cmp(coarsest) >= 0 {
			scale = coarsest
		}
		w[axis] = w[axis].resized(scale.Mul(sizes[axis]).Mul(growth))
	}
	return w
}

// pixel returns where a coordinate is drawn.
func (w Window) pixel(axis int, x exact.Rat) float64 {
	fraction, _ := x.Sub(w[axis].Low).Quo(w[axis].length()).Big().Float64()
	if axis == 0 {
		return fraction * frameWidth
	}
	return (1 - fraction) * frameHeight
}

// corners returns those of the part of p in the window, counterclockwise.
func (w Window) corners(ctx context.Context, p polyhedra.Polyhedron) ([][]exact.Rat, error) {
	for axis, r := range w {
		x := exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(axis)})
		p = p.Constrain(x.Sub(exact.NewAffine(r.Low)).AtLeastZero(), exact.NewAffine(r.High).Sub(x).AtLeastZero())
	}
	g, err := generators(ctx, p)
	if len(g.Vertices) > 0 {
		// The least vertex sees the others within a half turn.
		origin := g.Vertices[0]
		slices.SortFunc(g.Vertices[1:], func(a, b []exact.Rat) int {
			return a[1].Sub(origin[1]).Mul(b[0].Sub(origin[0])).Cmp(b[1].Sub(origin[1]).Mul(a[0].Sub(origin[0])))
		})
	}
	return g.Vertices, err
}

// step returns the distance between ticks, which is 1, 2 or 5 times a power of ten, and that power.
func (w Window) step(axis int) (step exact.Rat, exponent int) {
	least := w[axis].length().Quo(exact.NewRat(10, 1))
	exponent = len(least.Num().String()) - len(least.Den().String()) - 1
	power := exact.IntFromBig(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil)).Rat()
	if exponent < 0 {
		power = exact.NewRat(1, 1).Quo(power)
	}
	for ; ; power, exponent = power.Mul(exact.NewRat(10, 1)), exponent+1 {
		for _, digit := range []int64{1, 2, 5} {
			if step = power.Mul(exact.NewRat(digit, 1)); step.Cmp(least) >= 0 {
				return step, exponent
			}
		}
	}
}

// ticks returns round values along an axis, as many as their labels leave room for.
func (w Window) ticks(axis int) (list []exact.Rat) {
	step, exponent := w.step(axis)
	for tick := w[axis].Low.Quo(step).Ceil().Rat().Mul(step); tick.Cmp(w[axis].High) <= 0; tick = tick.Add(step) {
		list = append(list, tick)
	}
	if axis == 1 {
		return list
	}
	room := widest([]string{decimal(list[0], exponent), decimal(list[len(list)-1], exponent)}) + 10
	every := 1 + room/int(w.pixel(0, w[0].Low.Add(step)))
	var spaced []exact.Rat
	for group := range slices.Chunk(list, every) {
		spaced = append(spaced, group[0])
	}
	return spaced
}

func (w Window) tickLabels(axis int) (labels []string) {
	_, exponent := w.step(axis)
	for _, tick := range w.ticks(axis) {
		labels = append(labels, decimal(tick, exponent))
	}
	return labels
}

// decimal writes a multiple of a power of ten exactly, with an exponent if that is far from 0.
func decimal(x exact.Rat, exponent int) string {
	plain := x.Big().FloatString(max(-exponent, 0))
	switch {
	case x.Sign() == 0:
		return "0"
	case exponent >= 6:
		return plain[:len(plain)-exponent] + "e" + strconv.Itoa(exponent)
	case exponent <= -6:
		digits, _ := new(big.Int).SetString(strings.Replace(plain, ".", "", 1), 10)
		return digits.String() + "e" + strconv.Itoa(exponent)
	}
	return plain
}
