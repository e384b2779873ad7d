package search_test

import (
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis/internal/bugs/client"
	"github.com/polyan/polyan/analysis/internal/bugs/fixture"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/search"
)

// Each function divides by zero, but only past an obstacle.
const obstacles = `package p
import ("bufio"; "encoding/binary"; "encoding/hex"; "hash/crc32"; "io"; "regexp"; "strconv"; "strings"; "unicode"; "unicode/utf8")

var zero int
func hit(ok bool) { if ok { zero /= zero } }

func Linear(x, y, z int) { hit(x+2*y == 1001 && y > z && z > 400) }
func Long(b []byte) { hit(len(b) > 5_000_000 && b[7] == 9) }
func Masks(b []byte) { hit(len(b) > 1 && b[0]&0x30 == 0x20 && b[0]&1 != 0 && b[1]>>4 == 11) }
func Word(b []byte) { hit(len(b) >= 6 && binary.BigEndian.Uint32(b) == 0xcafe1234 && int16(b[4])|int16(b[5])<<8 == -300) }
func Remainder(s string) { hit(s != "" && len(s)%16 == 0) }
func Quotient(a, b int) { hit(a > 5 && b > 0 && a/b == 0) }
func NaN(f float64) { hit(!(f <= 0) && !(f > 0)) }
func Fraction(part, whole int) { hit(whole > 0 && part > 0 && int(float64(part)*100/float64(whole)) == 0) }
func WideRunes(s string) { hit(len(s) > 20 && utf8.RuneCountInString(s) < 10) }
func Letter(s string) { for _, r := range s { hit(unicode.IsLetter(r) && r > 0x7f) } }
func Assertion(v any) { if list, ok := v.([]any); ok && len(list) == 2 { n, _ := list[1].(int); hit(n == 77) } }
func Lookup(m map[string]int) { hit(m["depth"] == 3) }
func Keyword(s string) { hit(map[string]int{"if": 1, "while": 2, "for": 3}[s] == 2) }
func Callback(f func(int) bool) { hit(f(1)) }
func Recursion(s string) { hit(depth(s) == 3) }
func depth(s string) int { if strings.HasPrefix(s, "(") { return depth(s[1:]) + 1 }; return 0 }
func Goroutine(n int) { go func() { hit(n == 12) }() }
func Pieces(s string) { p := strings.Split(strings.TrimSpace(s), ";"); hit(len(p) == 3 && p[1] == "ok" && len(p[2]) > 4) }
func Number(s string) { _, v, _ := strings.Cut(s, "="); n, err := strconv.Atoi(v); hit(err == nil && n == -42) }
func Decoded(s string) { b, err := hex.DecodeString(s); hit(err == nil && len(b) == 3 && b[2] == 200) }
func Digest(b []byte) { hit(int32(crc32.ChecksumIEEE(b)) < 0) }
func Pattern(s string) { m := regexp.MustCompile("^id-(\\d+):[a-f]{3}$").FindStringSubmatch(s); hit(m != nil && m[1] == "9") }
func Lines(r io.Reader) { s := bufio.NewScanner(r); hit(s.Scan() && s.Text() == "BEGIN" && s.Scan() && s.Text() == "") }
func Buffered(r io.Reader) { line, err := bufio.NewReader(r).ReadString('\n'); hit(err == nil && strings.HasSuffix(line, "!\n")) }
func Checksum(b []byte) { hit(len(b) == 6 && binary.BigEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:]) && b[5] == 7) }
func Frame(r io.Reader) { b := make([]byte, 1<<20); _, err := io.ReadFull(r, b); hit(err == nil && b[2] == 5) }
func Chunks(r io.Reader) {
	var b [4]byte
	next := func(want string) bool { _, err := io.ReadFull(r, b[:]); return err == nil && string(b[:]) == want }
	hit(next("RIFF") && next("size") && next("WAVE") && next("fmt "))
}
func Keys(m map[string]int) { hit(len(m) == 4) }
func Order(s string) { quote := -1; for i, r := range s { if r == '"' { quote = i } else if r == '<' { hit(quote > 0) } } }
func Seeded(s string) { hit(crc32.ChecksumIEEE([]byte(s)) == crc32.ChecksumIEEE([]byte("from a test"))) }
`

// find returns the first argument with which a function gets to its end, and whether there is any.
func find(stage *fixture.Stage, name string) (setting run.Setting, ok bool) {
	caller := stage.Caller(name)
	ok = stage.Explore(caller, func(trace *run.Trace) bool {
		setting = trace.Input.Of(caller.Arguments()[0])
		return len(trace.Breaks) > 0 && trace.Breaks[0].Frame.Function.Name() == "hit"
	}, "other", "from a test")
	return setting, ok
}

func TestGetsPastObstacles(t *testing.T) {
	stage := fixture.New(t, obstacles, nil)
	for _, fn := range stage.Config.Functions {
		if !client.IsExported(fn) {
			continue
		} else if _, ok := find(stage, fn.Name()); !ok {
			t.Errorf("no input gets %s to its end", fn.Name())
		}
	}
}

func TestRepeats(t *testing.T) {
	first, _ := find(fixture.New(t, obstacles, nil), "Pieces")
	second, _ := find(fixture.New(t, obstacles, nil), "Pieces")
	if first != second || first.Text == "" {
		t.Errorf("two searches find %q and %q", first.Text, second.Text)
	}
}

func TestShrink(t *testing.T) {
	nodes := fixture.New(t, `package p; func F(s string, n, unused int) {}`, nil).Caller("F").Arguments()
	in := run.Input{}.With(nodes[0], run.Setting{Text: "some <text> here"}).With(nodes[1], run.Setting{N: 9}).With(nodes[2], run.Setting{N: 4})
	got := search.Shrink(in, func(in run.Input) bool {
		return strings.Contains(in.Of(nodes[0]).Text, "<") && strings.Contains(in.Of(nodes[0]).Text, ">") && in.Of(nodes[1]).N > 0
	})
	if len(got) != 2 || got.Of(nodes[0]).Text != "<>" || got.Of(nodes[1]).N != 1 {
		t.Errorf("the input shrinks to %+v", got)
	}
}
