// Package plot draws polyhedra in two variables as SVG. Shapes are cut to the window and
// scaled in exact arithmetic, so that numbers of any size are rounded only once, to pixels.
package plot

import (
	"context"
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// A Figure is a picture of sets in the variables 0, to the right, and 1, upward.
type Figure struct {
	Axes   [2]string
	Shapes []Shape
	Region *Region // or nil
	Window *Window // nil to fit the vertices
}

// A Shape is a polyhedron.
type Shape struct {
	Label      string
	Polyhedron polyhedra.Polyhedron
	Result     bool // drawn dashed
}

// A Region is the points of the first shape at which no polynomial is negative. It is drawn from samples.
type Region struct {
	Label       string
	Polynomials []exact.Polynomial
}

// The sizes of the picture, in pixels.
const (
	frameWidth, frameHeight = 560, 420
	topMargin, rightMargin  = 16, 32
	axisMargin              = 48
	legendLine              = 22
	characterWidth          = 7.5 // about, for making room
)

// color returns that of a shape, from Okabe and Ito's set, which the color-blind can tell apart.
func color(i int) string {
	colors := [...]string{"#0072b2", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9"}
	return colors[i%len(colors)]
}

const resultColor, regionColor = "#222222", "#009e73"

type canvas struct {
	strings.Builder
	Window
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format+"\n", args...) }

// SVG returns the picture. It fails only with the error of its context.
func (f Figure) SVG(ctx context.Context) (string, error) {
	window, err := f.window(ctx)
	if err != nil {
		return "", err
	}
	c := &canvas{Window: window}
	notes := make([]string, len(f.Shapes))
	c.grid(f.Axes)
	for i, shape := range f.Shapes {
		if notes[i], err = c.shape(ctx, shape, f.colorOf(i)); err != nil {
			return "", err
		}
	}
	if f.Region != nil {
		if err := c.region(ctx, f.Region.Polynomials, f.Shapes[0].Polyhedron); err != nil {
			return "", err
		}
	}
	var labels []string
	for i, shape := range f.Shapes {
		labels = append(labels, shape.Label+notes[i])
		c.legend(i, labels[i], f.colorOf(i), shape.Result)
	}
	if f.Region != nil {
		c.legend(len(labels), f.Region.Label, regionColor, false)
		labels = append(labels, f.Region.Label)
	}
	return c.document(labels), nil
}

func (f Figure) colorOf(i int) string {
	if f.Shapes[i].Result {
		return resultColor
	}
	return color(i)
}

// document puts the drawing, whose origin is the top left of the frame, into an image with room for its labels.
func (c *canvas) document(labels []string) string {
	left, width := c.leftMargin(), frameWidth+rightMargin+widest(c.tickLabels(0))/2
	width = left + max(width, widest(labels)+2*legendLine)
	height := topMargin + frameHeight + axisMargin + legendLine*len(labels) + 8
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="%d %d %[1]d %[2]d" role="img" font-family="sans-serif" font-size="12">
<title>%[5]s</title>
<rect x="%[3]d" y="%[4]d" width="%[1]d" height="%[2]d" fill="white"/>
%[6]s</svg>
`, width, height, -left, -topMargin, text(strings.Join(labels, "; ")), c.String())
}

func (c *canvas) leftMargin() int {
	return max(widest(c.tickLabels(1))+40, widest(c.tickLabels(0))/2)
}

func widest(labels []string) (pixels int) {
	for _, label := range labels {
		pixels = max(pixels, int(characterWidth*float64(utf8.RuneCountInString(label))))
	}
	return pixels
}

// text makes anything safe as the content of an element. XML has no way to write most control characters.
func text(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return utf8.RuneError
		}
		return r
	}, s))
}

func (c *canvas) grid(names [2]string) {
	for axis := range 2 {
		labels := c.tickLabels(axis)
		for i, tick := range c.ticks(axis) {
			at, shade := c.pixel(axis, tick), "#e6e6e6"
			if tick.Sign() == 0 {
				shade = "#999999"
			}
			if axis == 0 {
				c.printf(`<path d="M%.2f 0V%d" stroke="%s"/><text x="%.2[1]f" y="%[4]d" text-anchor="middle">%s</text>`, at, frameHeight, shade, frameHeight+17, labels[i])
			} else {
				c.printf(`<path d="M0 %.2fH%d" stroke="%s"/><text x="-7" y="%.2f" text-anchor="end">%s</text>`, at, frameWidth, shade, at+4, labels[i])
			}
		}
	}
	c.printf(`<rect width="%d" height="%d" fill="none" stroke="#999999"/>`, frameWidth, frameHeight)
	c.printf(`<text x="%d" y="%d" text-anchor="middle" font-style="italic">%s</text>`, frameWidth/2, frameHeight+36, text(names[0]))
	c.printf(`<text x="%d" y="%d" font-style="italic">%s</text>`, 6-c.leftMargin(), frameHeight/2+4, text(names[1]))
}

func paint(color string, result bool) (fill, stroke string) {
	opacity, dashes := "0.25", ""
	if result {
		opacity, dashes = "0.08", ` stroke-dasharray="7 5"`
	}
	return fmt.Sprintf(`fill="%s" fill-opacity="%s"`, color, opacity), fmt.Sprintf(`stroke="%s" stroke-width="2"%s`, color, dashes)
}

func (c *canvas) legend(line int, label, color string, result bool) {
	y := frameHeight + axisMargin + line*legendLine
	fill, stroke := paint(color, result)
	c.printf(`<rect y="%d" width="24" height="12" %s %s/><text x="32" y="%d">%s</text>`, y, fill, stroke, y+11, text(label))
}

// shape draws a polyhedron, with a line only where it really ends. It returns a note if there is nothing to see.
func (c *canvas) shape(ctx context.Context, s Shape, color string) (note string, err error) {
	corners, err := c.corners(ctx, s.Polyhedron)
	if s.Polyhedron.IsEmpty() {
		return " (empty)", err
	} else if len(corners) == 0 {
		return " (outside the window)", err
	}
	constraints := s.Polyhedron.Constraints()
	tight := make([][]int, len(corners)) // for each corner, the constraints that are zero there
	for i, corner := range corners {
		for j, constraint := range constraints {
			if constraint.Form.Eval(corner).Sign() == 0 {
				tight[i] = append(tight[i], j)
			}
		}
	}
	edges, joined := "", false
	for i, corner := range corners {
		next := (i + 1) % len(corners)
		isNew := len(corners) > 2 || next > i
		isReal := isNew && slices.ContainsFunc(tight[i], func(j int) bool { return slices.Contains(tight[next], j) })
		if isReal && !joined {
			edges += "M" + c.position(corner)
		}
		if joined = isReal; isReal {
			edges += "L" + c.position(corners[next])
		}
	}
	fill, stroke := paint(color, s.Result)
	c.printf(`<g><title>%s</title>`, text(s.Label))
	c.printf(`<path d="%s" %s/>`, c.outline(corners), fill)
	c.printf(`<path d="%s" fill="none" stroke-linejoin="round" %s/>`, edges, stroke)
	for i, corner := range corners {
		if len(tight[i]) == 2 {
			c.printf(`<circle cx="%.2f" cy="%.2f" r="3.5" fill="%s"><title>(%v, %v)</title></circle>`,
				c.pixel(0, corner[0]), c.pixel(1, corner[1]), color, corner[0], corner[1])
		}
	}
	c.printf(`</g>`)
	return "", nil
}

func (c *canvas) position(point []exact.Rat) string {
	return fmt.Sprintf("%.2f %.2f", c.pixel(0, point[0]), c.pixel(1, point[1]))
}

// outline returns the path around corners.
func (c *canvas) outline(corners [][]exact.Rat) string {
	if len(corners) == 0 {
		return ""
	}
	positions := make([]string, len(corners))
	for i, corner := range corners {
		positions[i] = c.position(corner)
	}
	return "M" + strings.Join(positions, "L") + "Z"
}
