package tableau

// Sparse systems can often be judged from the signs of their coefficients, with no pivot at all.

// signs has a bit for each column in which a row is positive, and for each in which it is negative.
type signs struct {
	positive, negative uint64
	dropped            bool
}

// trackedColumns is how many columns have a bit. Rows may do anything in the others.
const trackedColumns = 64

func signsOf(r Row) (s signs) {
	for i, k := range r[1:min(len(r), trackedColumns+1)] {
		switch k.Sign() {
		case 1:
			s.positive |= 1 << i
		case -1:
			s.negative |= 1 << i
		}
	}
	return s
}

func signsOfAll(buffer []signs, rows []Row) []signs {
	for _, r := range rows {
		buffer = append(buffer, signsOf(r))
	}
	return buffer
}

// keepUsable drops the rows that cannot be part of a non-negative combination with the signs of
// target, because nothing could cancel one of their terms. It reports whether the rest might make one.
func keepUsable(rows []signs, target signs) bool {
	for changed := true; changed; {
		var have signs
		for _, s := range rows {
			if !s.dropped {
				have.positive |= s.positive
				have.negative |= s.negative
			}
		}
		if target.positive&^have.positive != 0 || target.negative&^have.negative != 0 {
			return false
		}
		changed = false
		for i, s := range rows {
			if !s.dropped && (s.positive&^(have.negative|target.positive) != 0 || s.negative&^(have.positive|target.negative) != 0) {
				rows[i].dropped, changed = true, true
			}
		}
	}
	return true
}

// EvidentlyOpen reports whether the signs alone show a point at which all rows are positive.
// By Farkas' lemma there is one unless some combination of the rows is a constant.
func EvidentlyOpen(rows []Row) bool {
	var buffer [32]signs
	all := signsOfAll(buffer[:0], rows)
	keepUsable(all, signs{})
	for _, s := range all {
		if !s.dropped {
			return false
		}
	}
	return true
}
