package traps

// A Dial has a setting.
type Dial struct{ At int }

func (d Dial) copied(int) int { return d.At }

func (d *Dial) shared(int) int { return d.At }

func (d *Dial) turn() int {
	d.At = 9
	return 0
}

// CopyReceiver looks as if it copies d before it is turned, but the compiler makes the inner call first.
func CopyReceiver(d *Dial) int {
	d.At = 0
	i := d.copied(d.turn())
	return [4]int{}[i] //check:unproved
}

// A Panel has a dial that can be replaced.
type Panel struct{ *Dial }

func (p *Panel) replace() int {
	p.Dial = &Dial{9}
	return 0
}

// ReadPromoted reads the new dial.
func ReadPromoted(p *Panel) int {
	old := p.Dial
	i := p.shared(p.replace())
	if old.At != 0 {
		return 0
	}
	return [4]int{}[i] //check:unproved
}

// SetPromoted sets the new dial.
func SetPromoted(p *Panel) int {
	old := p.Dial
	p.At = p.replace() & 1
	return [4]int{}[old.At] //check:unproved
}

// AfterLiteral reads d after it is turned, in a statement that starts with a function literal.
func AfterLiteral(d *Dial) int {
	d.At = 0
	_, i, _ := func() { d.shared(0) }, d.At, d.turn()
	return [4]int{}[i] //check:unproved
}
