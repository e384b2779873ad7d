package differential

import (
	"slices"
	"strings"
)

// A place is something that generated code can name: a variable, a field or a function.
type place struct{ text, typ string }

// A scope lists the places that can be named at one point. A copy of it is a snapshot.
type scope struct {
	places  []place
	starts  []int   // for each open brace, how many places were outside it
	pending []place // parameters, which enter at the next brace
}

// follow opens and closes blocks as the braces of text do.
func (s *scope) follow(text string) {
	for _, c := range text {
		switch c {
		case '{':
			s.starts = append(slices.Clip(s.starts), len(s.places))
			s.places, s.pending = append(slices.Clip(s.places), s.pending...), nil
		case '}':
			last := len(s.starts) - 1
			s.places, s.starts = s.places[:s.starts[last]], s.starts[:last]
		}
	}
}

// withParts appends p and the places inside it.
func withParts(places []place, p place) []place {
	places = append(slices.Clip(places), p)
	switch p.typ {
	case "*int", "*[]int", "*uint8":
		places = append(places, place{"(*" + p.text + ")", p.typ[1:]})
	case "[4]int", "*[4]int":
		places = append(places, place{p.text + "[1]", "int"})
	case "Inner":
		places = append(places, place{p.text + ".I", "int"}, place{p.text + ".S", "[]int"})
	case "Record", "*Record":
		places = append(places, place{p.text + ".I", "int"}, place{p.text + ".U", "uint8"}, place{p.text + ".S", "[]int"},
			place{p.text + ".Next", "*Record"}, place{p.text + ".Next.I", "int"})
		places = withParts(places, place{p.text + ".In", "Inner"})
	}
	return places
}

// integerType describes the integer types of generated code. N is a type parameter, whose constants must suit every type.
func integerType(typ string, wordBits int) (bits int, signed, ok bool) {
	switch typ {
	case "N":
		return 7, false, true
	case "Small":
		return 8, true, true
	}
	width, ok := strings.CutPrefix(strings.TrimPrefix(typ, "u"), "int")
	bits = map[string]int{"": wordBits, "ptr": wordBits, "8": 8, "16": 16, "32": 32, "64": 64}[width]
	return bits, !strings.HasPrefix(typ, "u"), ok && bits > 0
}
