// Package suppress holds the comments that hide findings, and those that do not.
package suppress

func onTheLine(s []int, above bool) int {
	if above {
		return s[len(s)] //polyan:ignore it is meant to panic
	}
	return s[len(s)] // want `out of range`
}

func aboveTheLine(s []int, which int) int {
	if which == 0 {
		//polyan:ignore the reason may
		// go on.
		return which +
			s[len(s)]
	}
	//polyan:ignore only the header
	if which == 1 && s[len(s)] > 0 || which == 2 {
		return s[len(s)] // want `out of range`
	}
	return 0
}

// wholeFunction has its directive in its doc comment.
func misspelt(s []int) int {
	if len(s) == 1 {
		return s[1] //polyan:ignore indx: a slip // want `out of range` `unknown kind "indx", and hides nothing; did you mean index`
	} else if len(s) == 2 {
		return s[2] //polyan:ignore index,nil: no such kind // want `out of range` `unknown kind "nil"`
	}
	return s[len(s)] //polyan:ignore TODO: this is a reason, and no kind
}

//polyan:ignore legacy code
func wholeFunction(s []int, b bool) func() int {
	if b {
		s[len(s)]++
	}
	return func() int { return s[len(s)] }
}

func onTheSignature(s []int) int { //polyan:ignore legacy code
	return s[len(s)]
}

func noReason(s []int) int {
	return s[len(s)] //polyan:ignore // want `out of range` `needs a reason`
}

func stale(s []int, a, b int) int {
	if len(s) > 0 {
		return s[0] //polyan:ignore was empty once // want `hides nothing`
	}
	return a + b //polyan:ignore no check here // want `hides nothing`
}

// A directive on an unknown check serves -report=unproved, and one on a conversion serves -checks=conversion.
func servesOtherRuns(s []int, i int) (int, uint8) {
	x := s[i]          //polyan:ignore callers check
	x = x + 1          //polyan:ignore conversion: named, and not checked in this run
	return x, uint8(x) //polyan:ignore the low bits are wanted
}

func otherKind(s []int) int {
	return s[len(s)] //polyan:ignore divide,shift: not about the index // want `out of range` `hides nothing`
}

func nolint(s []int, which int) int {
	switch which {
	case 0:
		return s[len(s)] //nolint:polyan
	case 1:
		return s[len(s)] //nolint:errcheck, polyan // a reason
	case 2:
		return s[len(s)] //nolint
	case 3:
		return s[len(s)] //nolint:gosec // not polyan // want `out of range`
	case 4:
		return s[len(s)] //nolintish // want `out of range`
	case 5:
		return s[len(s)] //polyan:ignored // want `out of range` `unknown directive`
	case 6:
		return s[len(s)+len("//polyan:ignore in a string")] // want `out of range`
	}
	//nolint:polyan
	if which == 7 {
		return s[len(s)]
	}
	return 0 //nolint:polyan
}

func Asserted(n int) int {
	//polyan:ignore callers see to it
	//polyan:assert n > 0
	return n
}
