package hidden

import (
	_ "embed"
	"encoding/json"
)

var three [3]int

var turn int

// Turn goes round.
func Turn() int {
	turn = (turn + 1) % len(three)
	return three[turn]
}

// Current needs the counter not to be negative, for which it must not have been.
func Current() int { return three[turn] } //check:proved

var climb int

// Climb has no end.
func Climb() { climb++ }

// Height trusts that it has.
func Height() int { return three[climb] } //check:unproved

var lent = 1

// Lend hands out the address.
func Lend() *int { return &lent }

// Lent trusts the stores that it can see.
func Lent() int { return three[lent] } //check:unproved

var unset int

// Set is the only writer, but may not have run.
func Set() { unset = 2 }

// Share divides by the zero that is there before.
func Share() int { return 6 / unset } //check:unproved

//go:embed embedded.txt
var embedded []byte

// Drop is the only store.
func Drop() { embedded = nil }

// Embedded has a length that no store gives it.
func Embedded() int { return three[len(embedded)] } //check:unproved

type (
	converted uint8
	counted   uint8
	punned    uint8
	spelt     uint8
	decoded   uint8
	floated   uint8
	negated   int8
)

var (
	conversions = map[int]converted{0: 1}
	counts      = map[int]counted{0: 1}
	floats      = map[int]floated{0: 1}
	negations   = map[int]negated{0: 1}
)

// Converted makes a value from a number.
func Converted(n uint8) int {
	conversions[1] = converted(n)
	return three[conversions[1]] //check:unproved
}

// Counted makes one by arithmetic.
func Counted() int {
	counts[0] += 2
	return three[counts[0]] //check:unproved
}

// Negated makes one by a sign.
func Negated() int {
	negations[1] = -negations[0]
	return three[negations[1]] //check:unproved
}

func toFloated[F float32 | float64](x F) floated { return floated(x) }

// Floated makes one by a conversion that has no rule.
func Floated() int {
	floats[1] = toFloated(7.5)
	return three[floats[1]] //check:unproved
}

// Punned reads a byte through a pointer of another type.
func Punned(p *uint8) int { return three[*(*punned)(p)] } //check:unproved

// Spelt takes the bytes of a text.
func Spelt(s string) (sum int) {
	for _, c := range []spelt(s) {
		sum += three[c] //check:unproved
	}
	return sum
}

// Decoded has reflection fill one in.
func Decoded(text []byte) int {
	var v struct{ Kind decoded }
	_ = json.Unmarshal(text, &v)
	return three[v.Kind] //check:unproved
}
