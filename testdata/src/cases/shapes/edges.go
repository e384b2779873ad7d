package shapes

import (
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"path/filepath"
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
