package shapes

import (
	_ "embed"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// These rest on what the package keeps, or on what their caller has put together.

type Path struct{ steps string } // two bytes each

func (p Path) Then(x, y byte) Path { return Path{p.steps + string([]byte{x, y})} }

func (p Path) Steps() (steps []string) {
	for rest := p.steps; rest != ""; rest = rest[2:] {
		steps = append(steps, rest[:2]) //check:unknown
	}
	return steps
}

type Pages struct{ starts []int }

func NewPages(breaks []int) *Pages { return &Pages{append([]int{0}, breaks...)} }

func (p *Pages) Start(offset uint16) int {
	i, _ := slices.BinarySearch(p.starts, int(offset)+1)
	return p.starts[i-1] //check:unknown
}

func Fastest(times map[string][]int, name string) int {
	return times[name][0] //check:unknown
}

func Ticket(query url.Values) string {
	return query["ticket"][0] //check:fails
}

//go:embed units.txt
var unitText string

func Units() map[string]string { return pairsIn(unitText) }

func pairsIn(text string) map[string]string {
	pairs := map[string]string{}
	for line := range strings.Lines(text) {
		words := strings.Fields(line)
		pairs[words[0]] = words[1] //check:unknown
	}
	return pairs
}

func Indents(text string) (indents []string) {
	leading := regexp.MustCompile(`^(\s*)`)
	for line := range strings.Lines(text) {
		indents = append(indents, leading.FindStringSubmatch(line)[1])
	}
	return indents
}

func Values(text string) (values []string) {
	for line := range strings.Lines(text) {
		values = append(values, strings.Fields(line)[1]) //check:fails
	}
	return values
}
