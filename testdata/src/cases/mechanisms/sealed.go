package mechanisms

import (
	"reflect"
	"sort"
)

// pile never leaves the package, so its exported methods have known callers.
type pile struct{ items []int }

func (p *pile) Top() int { return p.items[len(p.items)-1] } //check:proved

// TopOf guards the call.
func TopOf(items []int) int {
	if p := (pile{items}); len(items) > 0 {
		return p.Top()
	}
	return 0
}

// stock is part of an exported type.
type stock struct{ items []int }

func (s *stock) Top() int { return s.items[len(s.items)-1] } //check:unproved

// A Store has the methods of a stock.
type Store struct{ stock }

// TopOfStock guards its own call.
func TopOfStock(items []int) int {
	if s := (stock{items}); len(items) > 0 {
		return s.Top()
	}
	return 0
}

// hoard is only ever boxed as a part of something else.
type hoard []int

func (h hoard) Top() int { return h[len(h)-1] } //check:unproved

// TopOfHoard reaches the method by reflection too.
func TopOfHoard(items []int) int {
	if len(items) > 0 {
		return hoard(items).Top()
	}
	return int(reflect.ValueOf(struct{ H hoard }{}).Field(0).MethodByName("Top").Call(nil)[0].Int())
}

// byLength is handed to package sort alone.
type byLength []string

func (b byLength) Len() int           { return len(b) }
func (b byLength) Less(i, j int) bool { return len(b[i]) < len(b[j]) } //check:proved
func (b byLength) Swap(i, j int)      { b[i], b[j] = b[j], b[i] }      //check:proved

// Longest sorts in reverse.
func Longest(s []string) { sort.Sort(sort.Reverse(byLength(s))) }

// overstated has a length that is too great.
type overstated []int

func (o overstated) Len() int           { return len(o) + 1 }
func (o overstated) Less(i, j int) bool { return o[i] < o[j] } //check:unproved
func (o overstated) Swap(i, j int)      {}

// Overstate sorts one.
func Overstate(s []int) { sort.Sort(overstated(s)) }

// lent is handed to others too.
type lent []int

func (l lent) Len() int           { return len(l) }
func (l lent) Less(i, j int) bool { return l[i] < l[j] } //check:unproved
func (l lent) Swap(i, j int)      {}

// Lend sorts, and returns what it sorted.
func Lend(s []int) sort.Interface {
	var sorted sort.Interface = lent(s)
	sort.Sort(sorted)
	return sorted
}
