package lifting

import (
	"math/big"
	"math/bits"
)

// A field is the integers modulo a prime below 2^62. A residue is scaled if it has been multiplied by 2^64, as in
// Montgomery, "Modular multiplication without trial division". A product is scaled if both factors are.
type field struct {
	prime   uint64
	inverse uint64 // of the prime, modulo 2^64
	wide    *big.Int
}

// firstPrime is the greatest below 2^62.
const firstPrime = 1<<62 - 57

func newField(prime uint64) field {
	// This is right in 3 bits, and each Newton step doubles that.
	inverse := prime
	for range 5 {
		inverse *= 2 - prime*inverse
	}
	return field{prime, inverse, new(big.Int).SetUint64(prime)}
}

// next returns the field of the next smaller prime.
func (f field) next() field {
	n := f.prime - 2
	for !new(big.Int).SetUint64(n).ProbablyPrime(0) { // never wrong below 2^64
		n -= 2
	}
	return newField(n)
}

// mul multiplies two residues, of which at least one is scaled.
func (f field) mul(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	excess, _ := bits.Mul64(low*f.inverse, f.prime)
	return f.sub(high, excess)
}

func (f field) sub(a, b uint64) uint64 {
	difference := a - b
	return difference + f.prime&uint64(int64(difference)>>63)
}

func (f field) scale(a uint64) uint64 {
	_, rest := bits.Div64(a, 0, f.prime)
	return rest
}

// reciprocal inverts a scaled residue by Fermat's little theorem.
func (f field) reciprocal(a uint64) uint64 {
	result := f.scale(1)
	for power := f.prime - 2; power != 0; power >>= 1 {
		if power&1 != 0 {
			result = f.mul(result, a)
		}
		a = f.mul(a, a)
	}
	return result
}

// reduce returns the residue of n.
func (f field) reduce(n *big.Int) (residue uint64) {
	words := n.Bits()
	for k := len(words) - 1; k >= 0; k-- {
		_, residue = bits.Div64(residue>>(64-bits.UintSize), residue<<(bits.UintSize-1)<<1|uint64(words[k]), f.prime)
	}
	if n.Sign() < 0 {
		return f.sub(0, residue)
	}
	return residue
}
