package hidden

// No value of the outer types here is ever made, so any clause holds of them all. Behind a nil pointer
// it would contradict what is known of their fields, and a contradiction proves anything.

//polyan:invariant depth <= 3
type shallow struct{ depth int }

//polyan:invariant part.depth >= 5
type deep struct{ part shallow }

func newDeep(part shallow) *deep {
	if part.depth < 5 {
		return nil
	}
	return &deep{part}
}

func (d *deep) fourth(list []int) (spare []int, _ int) {
	if d != nil {
		spare = make([]int, d.part.depth-5)
	}
	return spare, list[3] //check:unproved
}

// Deep passes nil.
func Deep(list []int) ([]int, int) { return newDeep(shallow{}).fourth(list) }

type grade int

//polyan:invariant mark >= 5
type honours struct{ mark grade }

var grades = []grade{0, 1}

func newHonours(mark grade) *honours {
	if mark < 5 {
		return nil
	}
	return &honours{mark}
}

func (h *honours) fourth(list []int) (n int) {
	if h != nil {
		n = three[h.mark]
	}
	return n + list[3] //check:unproved
}

// Honours passes nil.
func Honours(list []int) int {
	grades = append(grades, 2)
	return newHonours(grades[len(grades)-1]).fourth(list)
}
