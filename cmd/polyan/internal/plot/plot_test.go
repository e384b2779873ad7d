package plot_test

import (
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/cmd/polyan/internal/plot"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/domain/polyhedra/notation"
	"github.com/polyan/polyan/exact"
)

type path struct {
	D string `xml:"d,attr"`
}

type picture struct {
	Texts  []string `xml:"text"`
	Paths  []path   `xml:"path"`
	Shapes []struct {
		Paths    []path   `xml:"path"`
		Vertices []string `xml:"circle>title"`
	} `xml:"g"`
}

func shape(t *testing.T, text string) plot.Shape {
	var names notation.Names
	names.Var("x")
	constraints, err := names.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return plot.Shape{Label: "p", Polyhedron: polyhedra.New(constraints...)}
}

func draw(t *testing.T, f plot.Figure) (p picture) {
	svg, err := f.SVG(t.Context())
	if err == nil {
		err = xml.Unmarshal([]byte(svg), &p)
	}
	if err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
		t.Fatalf("%v in %s", err, svg)
	}
	return p
}

// A unit of this window is 140 pixels.
func window() *plot.Window {
	return &plot.Window{{High: exact.NewRat(4, 1)}, {High: exact.NewRat(3, 1)}}
}

func TestOnlyRealEdgesAndVerticesAreDrawn(t *testing.T) {
	for text, want := range map[string]string{
		"x >= 1, y >= 1, x + y <= 3": "M140 280L280 280L140 140Z M140 280L280 280L140 140L140 280 [(1, 1) (2, 1) (1, 2)]",
		"x >= 1, y >= 1/2":           "M140 350L560 350L560 0L140 0Z M140 350L560 350M140 0L140 350 [(1, 1/2)]",
		"x == 2y":                    "M0 420L560 140Z M0 420L560 140 []",
		"x == 1, y == 2":             "M140 140Z  [(1, 2)]",
		"":                           "M0 420L560 420L560 0L0 0Z  []",
	} {
		s := draw(t, plot.Figure{Shapes: []plot.Shape{shape(t, text)}, Window: window()}).Shapes[0]
		if got := strings.ReplaceAll(fmt.Sprint(s.Paths[0].D, " ", s.Paths[1].D, " ", s.Vertices), ".00", ""); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestTheWindowFitsNumbersOfAnySize(t *testing.T) {
	for text, tick := range map[string]string{
		"0 <= x <= 1e400, 0 <= y <= 1e-400":         "2e399",
		"1e30 <= x <= 1e30 + 1, 0 <= y <= 0.000005": "4e-6",
		"-0.1 <= x <= 0.1, -0.1 <= y <= 0.1":        "-0.05",
	} {
		p := draw(t, plot.Figure{Shapes: []plot.Shape{shape(t, text)}})
		if len(p.Shapes[0].Vertices) != 4 || !slices.Contains(p.Texts, tick) {
			t.Errorf("%s: the vertices %.20q and the labels %.20q", text, p.Shapes[0].Vertices, p.Texts)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	empty, far := shape(t, "0 >= 1"), shape(t, "x >= 9")
	empty.Label = "</text><script>&\x1b\xff"
	p := draw(t, plot.Figure{Shapes: []plot.Shape{empty, far}, Window: window()})
	if got := p.Texts[len(p.Texts)-2:]; !slices.Equal(got, []string{"</text><script>&\ufffd\ufffd (empty)", "p (outside the window)"}) {
		t.Errorf("the legend is %q", got)
	}
}

func TestTheCurveIsWhereThePolynomialIsZero(t *testing.T) {
	disc := exact.NewRat(1, 1).Polynomial().Sub(exact.Form(-1, 1).Polynomial().Pow(2)).Sub(exact.Form(-2, 0, 1).Polynomial().Pow(2))
	p := draw(t, plot.Figure{Shapes: []plot.Shape{shape(t, "")}, Region: &plot.Region{Polynomials: []exact.Polynomial{disc}}, Window: window()})
	for _, path := range p.Paths[len(p.Paths)-2:] {
		points := regexp.MustCompile(`[ML][\d.]+ [\d.]+`).FindAllString(path.D, -1)
		for _, point := range points {
			var x, y float64
			fmt.Sscan(point[1:], &x, &y)
			isCurve := path == p.Paths[len(p.Paths)-1]
			if off := math.Hypot(x-140, y-140) - 140; off > 0.2 || isCurve && off < -0.2 {
				t.Fatalf("%s is %.1f pixels off the circle", point, off)
			}
		}
		if len(points) < 400 {
			t.Errorf("only %d points", len(points))
		}
	}
}
