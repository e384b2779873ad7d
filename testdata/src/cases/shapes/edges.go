package shapes

import (
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"math"
	"net/url"
	"path/filepath"
	"regexp"
	"runtime"
	"unicode"
)

// These go wrong at the very end of what a test or a library allows.

func Percentile(sorted []int, percent int) int {
	if len(sorted) == 0 || percent < 0 || percent > 100 {
		return 0
	}
	return sorted[len(sorted)*percent/100] //check:fails
}

func Quantile(sorted []int, q float64) int {
	if len(sorted) == 0 || q < 0 || q > 1 {
		return 0
	}
	return sorted[int(q*float64(len(sorted)))] //check:fails
}

func Unit(size float64) string {
	units, i := []string{"B", "kB", "MB"}, 0
	for size >= 1000 && i < len(units) {
		size /= 1000
		i++
	}
	return units[i] //check:fails
}

type Rota struct {
	Names []string
	turn  int
}

func (r *Rota) Next() string {
	r.turn++
	if r.turn > len(r.Names) {
		r.turn = 0
	}
	return r.Names[r.turn] //check:fails
}

func Alphabet(text string) (counts [26]int) {
	for _, r := range text {
		if unicode.IsLetter(r) {
			counts[unicode.ToLower(r)-'a']++ //check:fails
		}
	}
	return counts
}

func Format(name string) string {
	return filepath.Ext(name)[1:] //check:fails
}

func Operand() string {
	return flag.Args()[0] //check:fails
}

func Scanned(text string, table []int) int {
	var i int
	fmt.Sscanf(text, "%d", &i)
	if i >= len(table) {
		return 0
	}
	return table[i] //check:fails
}

func Heading(r io.Reader) []string {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil
	}
	return rows[0] //check:fails
}

func FirstMatch(pattern string) string {
	names, err := filepath.Glob(pattern)
	if err != nil {
		return ""
	}
	return names[0] //check:fails
}

func SpareCores(jobs int) int {
	return jobs / (runtime.GOMAXPROCS(0) - 1) //check:fails
}

func Shade(level float64) string {
	shades := []string{"░", "▒", "▓", "█"}
	return shades[int(math.Max(0, math.Min(level, 1))*4)] //check:fails
}

func Bucket(key string, buckets []int) int {
	if len(buckets) == 0 {
		return 0
	}
	var hash int32
	for _, r := range key {
		hash = hash*31 + r
	}
	return buckets[int(hash)%len(buckets)] //check:fails
}

func Key(secret []byte) (key [16]byte) {
	if len(secret) > 32 {
		return key
	}
	for i, b := range secret {
		key[i] = b //check:fails
	}
	return key
}

func TopTen(scores map[string]int) []string {
	var names []string
	for name := range scores {
		names = append(names, name)
	}
	if len(names) == 0 {
		return nil
	}
	return names[:10] //check:fails
}

var number = regexp.MustCompile(`\d+`)

func FirstNumber(text string) string {
	return number.FindAllString(text, -1)[0] //check:fails
}

func Database(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return u.Path[1:] //check:fails
}

func Follower(done chan bool, codes []int) int {
	for i := range codes {
		select {
		case <-done:
			return 0
		default:
		}
		if codes[i] == 0 {
			return codes[i+1] //check:fails
		}
	}
	return 0
}

type Cursor struct {
	data []byte
	at   int
}

func NewCursor(data []byte) *Cursor { return &Cursor{data: data} }

func (c *Cursor) Name() string {
	if c.at >= len(c.data) {
		return ""
	}
	size := int(c.data[c.at])
	c.at++
	return string(c.data[c.at : c.at+size]) //check:fails
}
