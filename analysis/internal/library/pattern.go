package library

import "regexp/syntax"

// CertainGroups returns, for the whole match and each group of a pattern, whether it takes part in every match.
//
// Soundness: a match passes through each part of a sequence, and at least once through a repetition whose least count is not 0.
func CertainGroups(pattern string) (certain []bool, ok bool) {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, false
	}
	certain = make([]bool, re.MaxCap()+1)
	certain[0] = true
	var visit func(*syntax.Regexp)
	visit = func(re *syntax.Regexp) {
		if re.Op == syntax.OpCapture {
			certain[re.Cap] = true
		}
		if re.Op == syntax.OpCapture || re.Op == syntax.OpConcat || re.Op == syntax.OpPlus || re.Op == syntax.OpRepeat && re.Min > 0 {
			for _, part := range re.Sub {
				visit(part)
			}
		}
	}
	visit(re)
	return certain, true
}
