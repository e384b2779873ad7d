// Package directives has code that directives prove, and twins whose directives must not be believed.
package directives

func Negated(i int) {
	if i <= 10 {
		//polyan:assert !(i > 10) //check:proved
		//polyan:assert i <= 10 || i == 20 //check:proved
		//polyan:assert !(i > 10 && i != 20) //check:proved
		//polyan:assert i <= 9 || i == 20 //check:unproved
	}
}

func Guarded(p *Cursor, s []int, i int) {
	if p == nil || p.at > 3 {
		//polyan:assert p == nil || p.at > 2 //check:proved
	}
	//polyan:assert i < 0 || i >= len(s) || s[i] == s[i]
}

// A false assertion is no lemma.
func FalseLemma(s []int, i int) int {
	//polyan:assert 0 <= i && i < len(s) //check:unproved
	return s[i] //check:unproved
}

// Nor is one that follows only from a false one.
func LemmaChain(s []int, i int) int {
	//polyan:assert 0 <= i && i+2 < len(s) && i < 100 //check:unproved
	//polyan:assert 0 <= i && i+1 < len(s) //check:unproved
	//polyan:assert 0 <= i && i < len(s) //check:unproved
	return s[i] //check:unproved
}

// This one is kept by each round, but is false on entry.
func FalseOnEntry(s []int, k int) (sum int) {
	for range 3 {
		//polyan:assert 0 <= k && k < len(s) //check:unproved
		sum += s[k] //check:unproved
		k /= 2
	}
	return sum
}

func checked(s []int, i int) {
	//polyan:assert 0 <= i && i < len(s) //check:unproved
}

// A false assertion does not get into a summary either.
func AfterFalseLemma(s []int, i int) int {
	checked(s, i)
	return s[i] //check:unproved
}

// A division in a condition is never done, so it rules nothing out.
func LemmaWithDivision(s []int, d int) int {
	if d != 0 {
		return 0
	}
	//polyan:assert d == 0 || 7/d > 0
	return s[d] //check:unproved
}

// Two counters that wrap around together.
func Rotate(s *[64]int, steps []bool) (sum int) {
	a, b := 0, 40
	for _, up := range steps {
		//polyan:assert 0 <= a && a <= 23 && b == a+40 //check:proved
		sum += s[b] //check:proved
		if up && a != 23 {
			a, b = a+1, b+1
		}
	}
	return sum
}

func Assumed(s []int, next func() int) int {
	i := next()
	//polyan:assume 0 <= i && i < len(s) // next only returns indexes
	return s[i] //check:proved
}

func AssumedTooLittle(s []int, next func() int) int {
	i := next()
	//polyan:assume 0 <= i && i <= len(s) // next returns a position
	return s[i] //check:unproved
}

func AssumedTooEarly(s []int, next func() int) int {
	i := 0
	//polyan:assume len(s) > 0 // the list has a head
	i = next()
	return s[i] //check:unproved
}

func Refuted(s []int) {
	if len(s) < 4 {
		//polyan:assume len(s) > 8 // it is not so //check:fails
		_ = s
	}
}

var Limit int

var Table []int

//polyan:requires 0 <= i && i < Limit && Limit <= len(Table)
func Lookup(i int) int { return Table[i] } //check:proved

func LookupFirst() int {
	if Limit > 0 && Limit <= len(Table) {
		return Lookup(0) //check:proved
	}
	return 0
}

func LookupAfterChange(change func()) int {
	if Limit > 0 && Limit <= len(Table) {
		change()
		return Lookup(0) //check:unproved
	}
	return 0
}

//polyan:requires 0 <= i && i < len(Table)
func ChangeThenLookup(i int) int {
	Table = nil
	return Table[i] //check:fails
}

// An assumption also says that its arithmetic does not wrap.
func AssumedArea(pixels []byte, w, h, x, y int) byte {
	//polyan:assume len(pixels) >= w*h // the caller has made it so
	if x < 0 || x >= w || y < 0 || y >= h {
		return 0
	}
	return pixels[y*w+x] //check:proved
}

// But not that of the code before it.
func AssumedOfSum(a [4]int, i, j int) int {
	sum := i + j
	//polyan:assume sum < 4 // it is small, or has wrapped
	if i < 0 || j < 0 {
		return sum
	}
	return a[i] //check:unproved
}
