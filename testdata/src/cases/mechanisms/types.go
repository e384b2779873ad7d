package mechanisms

// A Ring keeps its head below its size, unless it has none.
type Ring struct {
	slots []int
	head  int
}

func NewRing(size uint8) *Ring { return &Ring{slots: make([]int, size)} }

func (r *Ring) Put(x int) {
	if len(r.slots) == 0 {
		return
	}
	r.slots[r.head] = x //check:proved
	r.head = (r.head + 1) % len(r.slots)
}

// Peek forgets the zero value.
func (r *Ring) Peek() int { return r.slots[r.head] } //check:unproved

// A scanner has a helper that keeps the invariant only thanks to its callers.
type scanner struct {
	text string
	at   int
}

func (s *scanner) Load(text string) { s.text, s.at = text, 0 }

func (s *scanner) advance() { s.at++ }

func (s *scanner) Skip() {
	if s.at < len(s.text) {
		s.advance()
	}
}

func (s *scanner) Rest() string { return s.text[s.at:] } //check:proved

// A block is never zero, since no other package can get hold of its type.
type block struct{ words []uint32 }

func (b *block) Last() uint32 { return b.words[15] } //check:proved

func NewBlock() func() uint32 { return (&block{words: make([]uint32, 16)}).Last }

type sparseBlock struct{ cells []uint32 }

func (b *sparseBlock) Last() uint32 { return b.cells[15] } //check:unproved

func NewSparseBlock(zero bool) interface{ Last() uint32 } {
	if zero {
		return &make([]sparseBlock, 1)[0]
	}
	return &sparseBlock{cells: make([]uint32, 16)}
}

type Literal struct {
	data []byte
	from int
}

func NewLiteral() Literal { return Literal{from: 1} }

func (l *Literal) Load(b []byte) { l.data, l.from = b, 0 }

func (l Literal) Rest() []byte { return l.data[l.from:] } //check:unproved

// A Window lets a callback see it half changed.
type Window struct {
	bytes []byte
	start int
}

func (w *Window) Fill(b []byte) { w.bytes, w.start = b, len(b) }

func (w *Window) Reset(between func()) {
	w.bytes = nil
	between()
	w.start = 0
}

func (w *Window) Rest() []byte { return w.bytes[w.start:] } //check:unproved

// A Copy is copied while half changed.
type Copy struct {
	items []int
	next  int
}

func (c *Copy) Fill(s []int) { c.items, c.next = s, len(s) }

func (c *Copy) Reset() Copy {
	c.items = nil
	old := *c
	c.next = 0
	return old
}

func (c Copy) Rest() []int { return c.items[c.next:] } //check:unproved

// A Leaky hands out the address of a field.
type Leaky struct {
	list  []int
	index int
}

func (l *Leaky) Fill(s []int) { l.list, l.index = s, 0 }

func (l *Leaky) Index() *int { return &l.index }

func (l *Leaky) Rest() []int { return l.list[l.index:] } //check:unproved

// A Twin can be converted to a Good.
type (
	Good struct {
		row    []int
		column int
	}
	Twin struct {
		row    []int
		column int
	}
)

func (g *Good) Fill(s []int) { g.row, g.column = s, 0 }

func (t *Twin) Spoil() { t.column = 1 }

func (g Good) Rest() []int { return g.row[g.column:] } //check:unproved

// A Torn is changed by a function that is none of its methods, and that can panic halfway.
type Torn struct {
	line []int
	mark int
}

func (t *Torn) Fill(s []int) { t.line, t.mark = s, len(s) }

func Tear(t *Torn, p *int) {
	t.line = nil
	*p = 0
	t.mark = 0
}

func (t *Torn) Rest() []int { return t.line[t.mark:] } //check:unproved
