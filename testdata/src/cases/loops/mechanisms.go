package loops

// Each safe function here has a twin, one small change away, that panics.

// Ramp holds a level, raises it, and holds it again.
func Ramp(steps *[11]int) int {
	level := 0
	for t := 0; t < 100; t++ {
		if t >= 20 && t < 30 {
			level++
		}
	}
	return steps[level] //check:proved
}

// RampUntil is Ramp for a caller who must stop the rise in time.
func RampUntil(end int, steps *[11]int) int {
	level := 0
	for t := 0; t < 100; t++ {
		if t >= 20 && t < end {
			level++
		}
	}
	return steps[level] //check:unproved
}

// SecondHalf copies from the middle on.
func SecondHalf(in *[64]byte, out *[32]byte) {
	n := 0
	for i := 0; i < 64; i++ {
		if i >= 32 {
			out[n] = in[i] //check:proved
			n++
		}
	}
}

// Tail is SecondHalf for a caller who must not start early.
func Tail(from int, in *[64]byte, out *[32]byte) {
	n := 0
	for i := 0; i < 64; i++ {
		if i >= from {
			out[n] = in[i] //check:unproved
			n++
		}
	}
}

// Previous has a value to look back at in every round but the first.
func Previous(s []int) (rises int) {
	last := -1
	for i := 0; i < len(s); i++ {
		if i > 0 && s[last] < s[i] { //check:proved
			rises++
		}
		last = i
	}
	return rises
}

// PreviousFrom is Previous for a caller who must start at the front.
func PreviousFrom(start uint8, s []int) (rises int) {
	last := -1
	for i := int(start); i < len(s); i++ {
		if i > 0 && s[last] < s[i] { //check:unproved
			rises++
		}
		last = i
	}
	return rises
}

// Digits adds sixteen nibbles.
func Digits(id *[16]byte, table *[241]byte) byte {
	sum := 0
	for _, b := range id {
		sum += int(b & 15)
	}
	return table[sum] //check:proved
}

// DigitsOf is Digits for a caller who must bring no more than sixteen.
func DigitsOf(id []byte, table *[241]byte) byte {
	if len(id) > 17 {
		return 0
	}
	sum := 0
	for _, b := range id {
		sum += int(b & 15)
	}
	return table[sum] //check:unproved
}

// Drain takes a bounded amount from a tank in each of a bounded number of rounds.
func Drain(draws []uint8) int {
	if len(draws) > 100 {
		return 0
	}
	left := 25501
	for i := len(draws) - 1; i >= 0; i-- {
		left -= int(draws[i])
	}
	return 1000000 / left //check:proved
}

// DrainFrom is Drain for a caller who must fill the tank.
func DrainFrom(left int, draws []uint8) int {
	if len(draws) > 100 || left < 25500 {
		return 0
	}
	for i := len(draws) - 1; i >= 0; i-- {
		left -= int(draws[i])
	}
	return 1000000 / left //check:unproved
}

// Words skips one word or two, so it stays on a word's boundary.
func Words(block *[64]byte) (sum byte) {
	for at := 0; at < 64; {
		sum += block[at+3] //check:proved
		if sum > 100 {
			at += 4
		}
		at += 4
	}
	return sum
}

// WordsBy is Words for a caller who must skip whole words.
func WordsBy(skip uint8, block *[64]byte) (sum byte) {
	for at := 0; at < 64; {
		sum += block[at+3] //check:unproved
		if sum > 100 {
			at += int(skip)
		}
		at += 4
	}
	return sum
}

// Odd stays odd even when it wraps, so it is never zero.
func Odd(jumps []int) int {
	x := 1
	for _, j := range jumps {
		x += 2 * j
	}
	return 1000 / x //check:proved
}

// Thirds leaves 1 when divided by 3, but only until it wraps.
func Thirds(jumps []uint8) uint8 {
	x := uint8(1)
	for _, j := range jumps {
		x += 3 * j
	}
	return 100 / x //check:unproved
}

// Pairs lists the pairs of a hundred things.
func Pairs(table *[4950]int) {
	k := 0
	for i := 0; i < 100; i++ {
		for j := 0; j < i; j++ {
			table[k] = i * j //check:proved
			k++
		}
	}
}

// PairsOf is Pairs for a caller who must bring no more.
func PairsOf(n int, table *[4950]int) {
	if n > 101 {
		return
	}
	k := 0
	for i := 0; i < n; i++ {
		for j := 0; j < i; j++ {
			table[k] = i * j //check:unproved
			k++
		}
	}
}

// Raster walks a picture with one running position.
func Raster(width, height int) []byte {
	if width < 0 || width > 10000 || height < 0 || height > 10000 {
		return nil
	}
	pixels := make([]byte, width*height)
	at := 0
	for y := 0; y < height; y++ {
		for x := 0; x < width; x++ {
			pixels[at] = byte(x ^ y) //check:proved
			at++
		}
	}
	return pixels
}

// RasterWithGap is Raster for a caller who must leave no gap between the rows.
func RasterWithGap(width, height int, gap uint8) []byte {
	if width < 0 || width > 10000 || height < 0 || height > 10000 {
		return nil
	}
	pixels := make([]byte, width*height)
	at := 0
	for y := 0; y < height; y++ {
		for x := 0; x < width; x++ {
			pixels[at] = byte(x ^ y) //check:unproved
			at++
		}
		at += int(gap)
	}
	return pixels
}

// LastRow divides by subtracting, so the rows that it counts fit.
func LastRow(cells []byte, width int) byte {
	if len(cells) > 1000000 || width < 1 || width > 1000 {
		return 0
	}
	rows, left := 0, len(cells)
	for left > width {
		left -= width
		rows++
	}
	if left == 0 {
		return 0
	}
	return cells[rows*width] //check:proved
}

// RowAfter is LastRow for a caller who must leave the last row incomplete.
func RowAfter(cells []byte, width int) byte {
	if len(cells) > 1000000 || width < 1 || width > 1000 {
		return 0
	}
	rows, left := 0, len(cells)
	for left >= width {
		left -= width
		rows++
	}
	return cells[rows*width] //check:unproved
}

// Stairs adds 1, 2, 3 and so on.
func Stairs(n int) int {
	if n < 0 || n > 1000 {
		return 0
	}
	blocks := make([]int, n*(n+1)/2+1)
	sum := 0
	for i := 0; i < n; i++ {
		sum += i + 1
	}
	return blocks[sum] //check:proved
}

// StairsIn is Stairs for a caller who must bring one block more than it tests for.
func StairsIn(blocks []int, n int) int {
	if n < 0 || n > 1000 || len(blocks) < n*(n+1)/2 {
		return 0
	}
	sum := 0
	for i := 0; i < n; i++ {
		sum += i + 1
	}
	return blocks[sum] //check:unproved
}

// Square adds odd numbers in a narrow type.
func Square(n uint8, tiles *[1000]byte) byte {
	var side, odd, area int16 = 0, 1, 0
	for side < int16(n&31) {
		side++
		area += odd
		odd += 2
	}
	return tiles[area] //check:proved
}

// SquareOf is Square for a caller who must keep the area from wrapping.
func SquareOf(n uint8, tiles *[1 << 16]byte) byte {
	var side, odd, area int16 = 0, 1, 0
	for side < int16(n) {
		side++
		area += odd
		odd += 2
	}
	return tiles[area] //check:unproved
}

// Block adds the samples of a square in two loops.
func Block(samples *[8][8]uint8, table *[16321]int) int {
	sum := 0
	for y := range samples {
		for x := range samples[y] {
			sum += int(samples[y][x])
		}
	}
	return table[sum] //check:proved
}

// BlockIn is Block for a caller who must not bring a white square.
func BlockIn(samples *[8][8]uint8, table *[16320]int) int {
	sum := 0
	for y := range samples {
		for x := range samples[y] {
			sum += int(samples[y][x])
		}
	}
	return table[sum] //check:unproved
}

// Seat counts rows and places, which multiply out to the number of guests.
func Seat(guests []string, perRow int) string {
	if len(guests) == 0 || len(guests) > 10000 || perRow < 1 || perRow > 100 {
		return ""
	}
	row, place := 0, 0
	for left := len(guests) - 1; left != 0; left-- {
		if place+1 == perRow {
			row, place = row+1, 0
		} else {
			place++
		}
	}
	return guests[row*perRow+place] //check:proved
}

// SeatAfter is Seat for a caller who must not ask for the place after the last guest.
func SeatAfter(guests []string, skipped uint8, perRow int) string {
	if len(guests) < int(skipped) || len(guests) > 10000 || perRow < 1 || perRow > 100 {
		return ""
	}
	row, place := 0, 0
	for left := len(guests) - int(skipped); left != 0; left-- {
		if place+1 == perRow {
			row, place = row+1, 0
		} else {
			place++
		}
	}
	return guests[row*perRow+place] //check:unproved
}
