package directives

import (
	"encoding/json"
	"io"

	"cases/directives/shapes"
)

//polyan:invariant 0 <= at && at <= len(data)
type Cursor struct {
	data []byte
	at   int
}

func NewCursor(data []byte) *Cursor { return &Cursor{data: data} } //check:proved

//polyan:requires 0 <= n && n <= len(c.data)
func (c *Cursor) Seek(n int) { c.at = n } //check:proved

func (c *Cursor) Rest() []byte { return c.data[c.at:] } //check:proved

//polyan:invariant 0 <= at && at <= len(data)
type Skipper struct {
	data []byte
	at   int
}

func (s *Skipper) Skip() { s.at++ } //check:unproved

func (s *Skipper) Rest() []byte { return s.data[s.at:] } //check:unproved

// The invariant is restored only after other code has looked.
//
//polyan:invariant 0 <= n && n < 4
type Peeked struct{ n int }

func (p *Peeked) During(f func()) {
	p.n = 4 //check:fails
	f()
	p.n = 0
}

func (p *Peeked) Get(a [4]int) int { return a[p.n] } //check:unproved

//polyan:invariant 0 <= n && n < 4
type Lent struct{ n int }

func (l *Lent) Address() *int { return &l.n } //check:unproved

func (l *Lent) Get(a [4]int) int { return a[l.n] } //check:unproved

//polyan:invariant 0 <= m && m < 4
type Converted struct{ m int }

type raw struct{ m int }

func Convert(m int) Converted { return Converted(raw{m}) } //check:unproved

func (c Converted) Get(a [4]int) int { return a[c.m] } //check:unproved

//polyan:invariant 0 <= Level && Level < 4
type Decoded struct{ Level int }

func Decode(text string) (d Decoded) {
	_ = json.Unmarshal([]byte(text), &d) //check:unproved
	return d
}

func (d Decoded) Get(a [4]int) int { return a[d.Level] } //check:unproved

type inner struct{ depth int }

func (i *inner) Deepen() { i.depth += 4 }

//polyan:invariant 0 <= depth && depth < 4
type Promoted struct {
	inner //check:unproved
}

func (p *Promoted) Get(a [4]int) int { return a[p.depth] } //check:unproved

//polyan:invariant step > 0 //check:unproved
type Zeroed struct{ step int }

func NewZeroed() Zeroed { return Zeroed{2} }

func (z Zeroed) Steps(n int) int { return n / z.step } //check:unproved

//polyan:nozero
//polyan:invariant 0 <= head && head < len(slots)
type Ring struct {
	slots []int
	head  int
}

func NewRing(n int) (Ring, bool) {
	if n < 1 {
		return Ring{}, false
	}
	return Ring{slots: make([]int, n)}, true //check:proved
}

func (r *Ring) Next() int {
	r.head = (r.head + 1) % len(r.slots) //check:proved
	return r.slots[r.head]               //check:proved
}

// A zero value that is only passed around rules out no path.
func WithoutRing(n int, s []int) int {
	r, ok := NewRing(n)
	if !ok {
		return s[0] //check:unproved
	}
	return r.slots[r.head] //check:proved
}

//polyan:nozero
//polyan:invariant size > 0
type Partial struct {
	size int
	name string
}

func NewPartial() *Partial { return &Partial{name: "p"} } //check:fails

func (p *Partial) Share(n int) int { return n / p.size } //check:unproved

//polyan:noreentry
//polyan:invariant 0 <= filled && filled <= len(buffer)
type Filler struct {
	buffer []byte
	filled int
}

func (f *Filler) Fill(r io.Reader) {
	n, _ := r.Read(f.buffer[f.filled:]) //check:proved
	f.filled += n                       //check:proved
}

// What the package is seen to do still counts.
//
//polyan:noreentry
type Shrinker struct{ items []int }

func (s *Shrinker) shrink(f func()) {
	f()
	s.items = nil
}

func (s *Shrinker) Clear() { s.items = nil }

func (s *Shrinker) Outside(f func()) int {
	s.items = make([]int, 2)
	f()
	return s.items[1] //check:proved
}

func (s *Shrinker) Helper(f func()) int {
	s.items = make([]int, 2)
	s.shrink(f)
	return s.items[1] //check:unproved
}

func (s *Shrinker) HandedOut(f func(interface{ Clear() })) int {
	s.items = make([]int, 2)
	f(s)
	return s.items[1] //check:unproved
}

func (s *Shrinker) Closure(run func(func())) int {
	s.items = make([]int, 2)
	run(func() { s.items = nil })
	return s.items[1] //check:unproved
}

func (s *Shrinker) Waits(turn chan bool) int {
	s.items = make([]int, 2)
	turn <- true
	<-turn
	return s.items[1] //check:unproved
}

func (s *Shrinker) Other(other *Shrinker, f func()) int {
	other.items = make([]int, 2)
	f()
	return other.items[1] //check:unproved
}

var names = []string{"a", "b", "c"}

//polyan:invariant 0 <= Index && Index < len(names)
type Choice struct{ Index int }

func (c Choice) Name() string { return names[c.Index] } //check:proved

func Corner(g *shapes.Grid) byte {
	if g.W > 0 && g.H > 0 {
		return g.Cells[(g.H-1)*g.W] //check:proved
	}
	return 0
}

func Stretch(s *shapes.Span) { s.End++ } //check:unproved

func Spanned(s *shapes.Span) string { return s.Text[:s.End] } //check:unproved

//polyan:invariant 0 <= at && at <= len(data)
type Part struct {
	data []byte
	at   int
}

type Whole struct {
	Part
	tail []byte
}

func NewWhole(data []byte, at int) *Whole {
	return &Whole{Part{data[:at], at + 1}, data[at:]} //check:unproved
}

func (p *Part) Rest() []byte { return p.data[p.at:] } //check:unproved

//polyan:invariant 0 <= mark && mark <= len(text)
type Marked struct {
	text string
	mark int
}

type Pair struct{ first, second Marked }

func NewPair(text string, mark int) *Pair {
	return &Pair{Marked{text[:mark], mark}, Marked{text[mark:], 0}}
}

func (m *Marked) Rest() string { return m.text[m.mark:] } //check:proved

func Overfill() { shapes.Main.Level = 4 } //check:fails

func Used(s *shapes.Sheet) ([]byte, int) {
	double := s.Double()
	return s.Data[:s.Size], double //check:proved
}

//polyan:invariant 0 <= slot && slot < 4
type Slot struct{ slot int }

var initial = []Slot{{1}, {slot: 4}} //check:fails

func (s Slot) Get(a [4]int) int { return a[s.slot] } //check:unproved

//polyan:invariant 0 <= top && top <= len(items)
type Stack[T any] struct {
	items []T
	top   int
}

func (s *Stack[T]) Push(item T) {
	s.items = append(s.items[:s.top], item) //check:proved
	s.top = len(s.items)
}

//polyan:invariant 0 <= turn && turn < 4
type Ranged struct{ turn int }

func (r *Ranged) Spin() {
	for r.turn = range 5 { //check:unproved
	}
}

func (r *Ranged) Get(a [4]int) int { return a[r.turn] } //check:unproved
