package run_test

// This file is compiled into the test, and is also the source that the machine runs. It imports nothing.

var programs = map[string]func(a, b int, s string) (int, string){
	"widths": widths, "division": division, "bitwise": bitwise, "floats": floats, "slicing": slicing, "sharing": sharing,
	"arrays": arrays, "structs": structs, "runes": runes, "tables": tables, "closures": closures, "recovering": recovering,
	"dynamic": dynamic, "generics": generics, "iterators": iterators, "channels": channels, "variables": variables, "phis": phis,
}

func widths(a, b int, s string) (int, string) {
	sum := int(int8(a)+int8(b)) + int(uint8(a)-uint8(b)) + int(int16(a)*int16(b)) + int(uint32(a)*uint32(b)) + int(-int32(a)) + int(^uint16(b))
	if uint64(a) < uint64(b) {
		sum += a * b
	}
	return sum + int(min(uint(a), uint(b), 300)) + max(a, b), s
}

func division(a, b int, s string) (int, string) {
	return a/b + a%b + int(uint(a)/uint(b)) + int(int8(a)%int8(b)) + int(int8(a)/int8(b)), s
}

func bitwise(a, b int, s string) (int, string) {
	word := 0
	for i := range len(s) {
		word = word<<8 | int(s[i]&0x7f) ^ i
	}
	return word&^a + a<<b + a>>b + int(uint8(a)<<uint(b)) + int(uint32(a)>>uint8(b)) + int(int8(a)<<3), s
}

func floats(a, b int, s string) (int, string) {
	x, y := float64(int16(a)), float64(float32(int16(b))/3)
	if q := x / y; q != q || q > 1000 || q < -1000 {
		return -1, s
	}
	return int(x/y) + int(-max(x, y)) + int(min(x, 0.5)), s
}

func slicing(a, b int, s string) (int, string) {
	bytes := make([]byte, len(s), len(s)+2)
	copy(bytes, s)
	part := bytes[a:b]
	return cap(part) + cap(bytes[:1:2]) + len(s[a:]), string(part) + s[:min(b, len(s))]
}

func sharing(a, b int, s string) (int, string) {
	all := make([]byte, 0, 64)
	all = append(all, s...)
	head := append(all[:a&3:8], '#', '#')
	n := copy(all[b&1:], all)
	clear(all[n/2 : n/2+1])
	return n + len(head), string(all) + string(head)
}

func arrays(a, b int, s string) (int, string) {
	var grid [3][40]int
	row := &grid[a]
	row[b] = 7
	before := grid
	grid[a] = [40]int{39: 1}
	pair := [2]byte([]byte(s))
	bytes := []byte(s)
	(*[2]byte)(bytes)[0] = 'x'
	if before == grid {
		return -1, s
	}
	return before[a][b] + row[b] + row[39] + int(pair[1]), string(bytes)
}

type point struct{ x, y int }

type figure struct {
	point
	corners []point
	name    string
}

func (p *point) move(by int) { p.x += by }

func (p point) sum() int { return p.x + p.y }

func structs(a, b int, s string) (int, string) {
	f := figure{point{a, b}, []point{{1, 2}, {3, 4}}, s}
	x, other := &f.x, f
	f.move(1)
	other.corners[a&1].move(b)
	f = figure{corners: f.corners}
	if f.point == (point{}) && other.point != (point{1, 1}) {
		*x += 10
	}
	return f.sum() + other.sum() + f.corners[1].x, other.name + f.name
}

func runes(a, b int, s string) (int, string) {
	sum, all := 0, []rune(s)
	for i, r := range s {
		sum += i * int(r)
	}
	if s < "b" || s == "é" {
		sum++
	}
	return sum + len(all), string(all[a&1:]) + string(rune(b)) + string(all[0])
}

func tables(a, b int, s string) (int, string) {
	counts, places := map[string]int{"": 5}, map[point]string{{}: "origin"}
	for i := range len(s) {
		counts[s[i:i+1]]++
	}
	delete(counts, "a")
	places[point{a, 0}] += s
	sum := 0
	for key, n := range counts {
		sum += n * (len(key) + 1)
	}
	if _, ok := places[point{b, 0}]; ok {
		sum += 100
	}
	var none map[int]bool
	if b == 3 {
		none = map[int]bool{}
	}
	if none[a] || a == 7 {
		none[a] = true
	}
	return sum + len(counts) + len(places), places[point{}]
}

func closures(a, b int, s string) (int, string) {
	p := point{a, b}
	var steps []func()
	for i := range 3 {
		steps = append(steps, func() { a += i; s += "+" })
	}
	move, sum := p.move, p.sum
	move(2)
	steps[b]()
	return a + sum() + point.sum(p), s
}

func recovering(a, b int, s string) (n int, text string) {
	defer func() {
		if recover() != nil && a == 1 {
			panic("again")
		}
		n, text = n+1, text+"!"
	}()
	defer func(old int) { n += old }(n)
	n, text = 5, s
	return int(s[a]) / b, "done"
}

type summer interface{ sum() int }

type count int

func (c count) sum() int { return int(c) }

func dynamic(a, b int, s string) (int, string) {
	values := []any{point{a, b}, &figure{point: point{b, 1}}, count(b), s, nil, struct{ summer }{count(4)}}
	switch v := values[a].(type) {
	case string:
		return 1, v
	case summer:
		if values[a] == any(count(2)) {
			return -1, ""
		}
		return v.sum(), ""
	}
	return int(values[b].(count)), ""
}

type stack[T any] struct{ items []T }

func (s *stack[T]) push(v T) { s.items = append(s.items, v) }

func twice[T ~int8 | ~int | ~string](v T) T { return v + v }

func generics(a, b int, s string) (int, string) {
	var texts stack[string]
	texts.push(twice(s))
	return int(twice(int8(a))) + int(twice(count(a))), texts.items[b&1]
}

func upTo(n int) func(func(int) bool) {
	return func(yield func(int) bool) {
		for i := 0; i < n && yield(i); i++ {
		}
	}
}

func iterators(a, b int, s string) (int, string) {
	sum := 0
	for i := range upTo(a & 7) {
		if i == b {
			return -sum, s[i:]
		}
		sum += i
	}
	return sum, s
}

func channels(a, b int, s string) (int, string) {
	c := make(chan int, 4)
	c <- a
	c <- b
	first := <-c
	close(c)
	for n := range c {
		first -= n
	}
	select {
	case n, ok := <-c:
		if ok {
			return n, s
		}
	default:
		return -1, s
	}
	return first + len(c), s
}

var (
	names  = []string{"zero", "one"}
	digits = func() (table [128]int) {
		for c := '0'; c <= '9'; c++ {
			table[c] = int(c-'0') + 1
		}
		return table
	}()
)

func variables(a, b int, s string) (int, string) { return digits[s[0]] + digits[a], names[b] }

func phis(a, b int, s string) (int, string) {
	for i := 0; i < len(s); i++ {
		a, b = b, a+i
		if s[i] == 'a' {
			continue
		}
		s = s[1:] + s[:1]
	}
	return a - b, s
}
