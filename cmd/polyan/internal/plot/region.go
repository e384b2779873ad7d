package plot

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// cell is the distance between samples, in pixels.
const cell = 4

// A sample is a pixel with the value there.
type sample struct{ x, y, value float64 }

// region shades the points of a polyhedron at which no polynomial is negative, and draws where each is zero.
func (c *canvas) region(ctx context.Context, polynomials []exact.Polynomial, within polyhedra.Polyhedron) error {
	corners, err := c.corners(ctx, within)
	if err != nil {
		return err
	}
	var curves strings.Builder
	var least [][]float64
	for _, p := range polynomials {
		values := c.sampled(p)
		trace(values, new(strings.Builder), &curves)
		if least == nil {
			least = values
		}
		for i, row := range values {
			for j, value := range row {
				least[i][j] = min(least[i][j], value)
			}
		}
	}
	var area strings.Builder
	trace(least, &area, new(strings.Builder))
	fill, stroke := paint(regionColor, false)
	c.printf(`<clipPath id="within"><path d="%s"/></clipPath>`, c.outline(corners))
	c.printf(`<path d="%s" clip-path="url(#within)" %s/>`, area.String(), fill)
	c.printf(`<path d="%s" fill="none" stroke-linecap="round" %s/>`, curves.String(), stroke)
	return nil
}

// sampled returns a positive multiple of a polynomial on a grid, by rows from the top. It is first rewritten exactly
// in coordinates from -1 to 1 across the window, so that a window far from the origin costs no digits.
func (w Window) sampled(p exact.Polynomial) [][]float64 {
	for axis, r := range w {
		half := exact.Term{Coeff: r.length().Mul(exact.NewRat(1, 2)), Var: exact.Var(axis)}
		p = p.Substitute(half.Var, exact.NewAffine(r.at(1, 2), half).Polynomial())
	}
	var largest big.Rat
	for _, k := range p.Terms() {
		if size := new(big.Rat).Abs(k.Big()); size.Cmp(&largest) > 0 {
			largest.Set(size)
		}
	}
	const rows, columns = frameHeight / cell, frameWidth / cell
	values := make([][]float64, rows+1)
	for i := range values {
		values[i] = make([]float64, columns+1)
	}
	for m, k := range p.Terms() {
		weight, _ := new(big.Rat).Quo(k.Big(), &largest).Float64()
		across, up := float64(m.Exponent(0)), float64(m.Exponent(1))
		for i, row := range values {
			inRow := weight * math.Pow(1-2*float64(i)/rows, up)
			for j := range row {
				row[j] += inRow * math.Pow(2*float64(j)/columns-1, across)
			}
		}
	}
	return values
}

// trace writes paths for where the values are not negative, and for the edge of that, by marching squares.
func trace(values [][]float64, area, edge *strings.Builder) {
	for i := range len(values) - 1 {
		run := 0 // of cells that are wholly inside, which make one rectangle
		for j := range values[i] {
			var inside, crossings []sample
			if j+1 < len(values[i]) {
				at := func(i, j int) sample { return sample{float64(j * cell), float64(i * cell), values[i][j]} }
				inside, crossings = cut([4]sample{at(i, j), at(i, j+1), at(i+1, j+1), at(i+1, j)})
			}
			if len(inside) > 0 && len(crossings) == 0 {
				run++
				continue
			}
			if run > 0 {
				fmt.Fprintf(area, "M%d %dh%dv%dh%dz", (j-run)*cell, i*cell, run*cell, cell, -run*cell)
			}
			run = 0
			writeLines(area, inside)
			for ; len(crossings) > 0; crossings = crossings[2:] {
				writeLines(edge, crossings[:2])
			}
		}
	}
}

// cut returns the corners of the part of a square that is not negative, and the ends of its new sides in pairs.
func cut(square [4]sample) (inside, crossings []sample) {
	for k, a := range square {
		if a.value >= 0 {
			inside = append(inside, a)
		}
		if b := square[(k+1)%4]; a.value >= 0 != (b.value >= 0) {
			t := a.value / (a.value - b.value)
			zero := sample{x: a.x + t*(b.x-a.x), y: a.y + t*(b.y-a.y)}
			inside, crossings = append(inside, zero), append(crossings, zero)
		}
	}
	if len(crossings) > 0 && square[0].value < 0 {
		crossings = append(crossings[1:], crossings[0])
	}
	return inside, crossings
}

func writeLines(path *strings.Builder, points []sample) {
	command := 'M'
	for _, p := range points {
		fmt.Fprintf(path, "%c%.1f %.1f", command, p.x, p.y)
		command = 'L'
	}
}
