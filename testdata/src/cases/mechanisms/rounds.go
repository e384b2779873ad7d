package mechanisms

// Decimal has room for the twenty digits of the greatest number.
func Decimal(u uint64) string {
	var buf [20]byte
	i := len(buf) - 1
	for ; u >= 10; u /= 10 {
		buf[i] = byte('0' + u%10) //check:proved
		i--
	}
	buf[i] = byte('0' + u) //check:proved
	return string(buf[i:]) //check:proved
}

// DecimalCramped has room for nineteen.
func DecimalCramped(u uint64) (buf [19]byte) {
	i := len(buf) - 1
	for ; u >= 10; u /= 10 {
		i--
	}
	buf[i] = byte('0' + u) //check:unproved
	return buf
}

// Nibbles tests at the end of its loop.
func Nibbles(u uint32) (buf [8]byte) {
	for i := 0; ; i++ {
		buf[i] = byte(u & 15) //check:proved
		if u >>= 4; u == 0 {
			return buf
		}
	}
}

// SignedNibbles never brings a negative number to zero.
func SignedNibbles(n int32) (buf [8]byte) {
	for i := 0; n != 0; i++ {
		buf[i] = byte(n & 15) //check:unproved
		n >>= 4
	}
	return buf
}

// Stalling does not divide in every round.
func Stalling(u uint8, hold []bool) (buf [8]byte) {
	for i := 0; u > 0; i++ {
		buf[i] = u //check:unproved
		if i >= len(hold) {
			u /= 2
		}
	}
	return buf
}

// Rows keeps a running offset in place of a product.
func Rows(pix []byte, w, h uint8) (rows [][]byte) {
	if len(pix) < int(w)*int(h) {
		return nil
	}
	stride := int(w)
	for y, at := 0, 0; y < int(h); y, at = y+1, at+stride {
		rows = append(rows, pix[at:at+stride]) //check:proved
	}
	return rows
}

// WideningRows changes its stride.
func WideningRows(pix []byte, w, h uint8) (last []byte) {
	if len(pix) < int(w)*int(h) {
		return nil
	}
	stride := int(w)
	for y, at := 0, 0; y < int(h); y, at = y+1, at+stride {
		last = pix[at:] //check:unproved
		stride += 4
	}
	return last
}

// Quads knows that what is left stays a multiple of four.
func Quads(b []byte) (sum byte) {
	if len(b)%4 != 0 {
		return 0
	}
	for ; len(b) > 0; b = b[4:] { //check:proved
		sum += b[3] //check:proved
	}
	return sum
}

// Narrowed compares with a truncated length, which is no greater than the whole.
func Narrowed(s []int, i uint32) int {
	if i >= uint32(len(s)) {
		return 0
	}
	return s[i] //check:proved
}

// NarrowedBound truncates a number that may be negative.
func NarrowedBound(s []int, i uint32, n int) int {
	if n > len(s) || i >= uint32(n) {
		return 0
	}
	return s[i] //check:unproved
}

// Partner flips the lowest bit of an index.
func Partner(s []int, i int) int {
	if i < 0 || i >= len(s) || len(s)%2 != 0 {
		return 0
	}
	return s[i^1] + s[i|1] //check:proved
}

// FarPartner flips two.
func FarPartner(s []int, i int) int {
	if i < 0 || i >= len(s) || len(s)%2 != 0 {
		return 0
	}
	return s[i^3] //check:unproved
}
