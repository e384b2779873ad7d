package lifting

import "math/big"

// spareBits keeps fractions below the largest that a modulus can tell apart, so that few residues fit one by chance.
const spareBits = 8

// fractions returns a vector of small fractions that equal the residues modulo a number, if it finds one.
// Most share their denominator, so each residue is first multiplied by the denominator so far.
func fractions(residues []big.Int, modulus *big.Int) (x Vector, ok bool) {
	room := modulus.BitLen()/2 - spareBits
	x = Vector{make([]big.Int, len(residues)), big.NewInt(1)}
	lacks := make([]*big.Int, len(residues)) // the factor that entry i added to the denominator
	var product, quotient, reduced big.Int
	for i := range residues {
		num := &x.Num[i]
		quotient.QuoRem(product.Mul(&residues[i], x.Den), modulus, &reduced)
		if reduced.BitLen() <= room {
			num.Set(&reduced)
			continue
		}
		if product.Sub(&reduced, modulus); product.BitLen() <= room {
			num.Set(&product)
			continue
		}
		if lacks[i], ok = fraction(num, &reduced, modulus, room, room-x.Den.BitLen()); !ok {
			return x, false
		}
		x.Den.Mul(x.Den, lacks[i])
	}
	later := big.NewInt(1)
	for i := len(residues) - 1; i >= 0; i-- {
		if x.Num[i].Mul(&x.Num[i], later); lacks[i] != nil {
			later.Mul(later, lacks[i])
		}
	}
	return x, true
}

// fraction sets num, and returns the positive den, such that den times a residue is num, within the given bits.
// It is Euclid's algorithm cut short, as in Wang, "A p-adic algorithm for univariate partial fractions".
func fraction(num, residue, modulus *big.Int, numBits, denBits int) (den *big.Int, ok bool) {
	remainders, cofactors := pair{new(big.Int).Set(modulus), new(big.Int).Set(residue)}, pair{new(big.Int), big.NewInt(1)}
	var quotient, product, spare big.Int
	for remainders.b.BitLen() > numBits {
		if steps, ok := leadingSteps(remainders, numBits, &spare); ok {
			remainders.transform(steps, &quotient, &product, &spare)
			cofactors.transform(steps, &quotient, &product, &spare)
		} else {
			quotient.QuoRem(remainders.a, remainders.b, remainders.a)
			cofactors.a.Sub(cofactors.a, product.Mul(&quotient, cofactors.b))
			remainders, cofactors = pair{remainders.b, remainders.a}, pair{cofactors.b, cofactors.a}
		}
		if cofactors.b.BitLen() > denBits {
			return nil, false
		}
	}
	if num.Set(remainders.b); cofactors.b.Sign() < 0 {
		num.Neg(num)
	}
	return cofactors.b.Abs(cofactors.b), true
}

// A pair is two numbers in a row of one of Euclid's sequences.
type pair struct{ a, b *big.Int }

// leadingSteps returns the matrix of as many steps as the leading bits of two remainders determine, if there are any
// and the given bits are still far off. It is from Lehmer, "Euclid's algorithm for large numbers".
func leadingSteps(remainders pair, goal int, scratch *big.Int) (m [2][2]int64, ok bool) {
	const window = 61
	shift := remainders.a.BitLen() - window
	if shift <= max(goal, 0) {
		return m, false
	}
	a := scratch.Rsh(remainders.a, uint(shift)).Int64()
	b := scratch.Rsh(remainders.b, uint(shift)).Int64()
	m = [2][2]int64{{1, 0}, {0, 1}}
	for b+m[1][0] > 0 && b+m[1][1] > 0 {
		q := (a + m[0][0]) / (b + m[1][0])
		if q != (a+m[0][1])/(b+m[1][1]) {
			break
		}
		a, b = b, a-q*b
		m = [2][2]int64{m[1], {m[0][0] - q*m[1][0], m[0][1] - q*m[1][1]}}
	}
	return m, m[0][1] != 0
}

// transform multiplies a pair by a matrix, with three numbers for scratch space.
func (p pair) transform(m [2][2]int64, factor, first, second *big.Int) {
	first.Mul(p.b, factor.SetInt64(m[0][1]))
	second.Mul(p.a, factor.SetInt64(m[1][0]))
	p.a.Mul(p.a, factor.SetInt64(m[0][0])).Add(p.a, first)
	p.b.Mul(p.b, factor.SetInt64(m[1][1])).Add(p.b, second)
}
