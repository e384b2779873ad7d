package analysis_test

import (
	"slices"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// In byLemma, each function has one check that needs the lemma which it is named after.
const byLemma = `-- m.go --
package m

func rounds(n uint8) (digits [3]uint8) {
	for i := 0; n > 0; i, n = i+1, n/10 {
		digits[i] = n % 10
	}
	return digits
}

func text(s string) string {
	if s != "" && s[0] == '(' && s[len(s)-1] == ')' {
		return s[1 : len(s)-1]
	}
	return s
}

func elements(s *[8]int) (sum int) {
	var chosen []int
	for i := range 8 {
		chosen = append(chosen, i)
	}
	for _, i := range chosen {
		sum += s[i]
	}
	return sum
}

var widths = [2]int{1, 3}

func tables(n int, i uint) int { return n / widths[i%2] }

func maps(m map[int]int) int {
	if len(m) == 0 {
		return 0
	}
	return 100 / len(m)
}

func paths(s string) bool {
	if s == "" || s[0] == '-' && len(s) == 1 {
		return false
	}
	return s[0] == '-' && s[1] == '-'
}

func floats(s *[4]int, t float64) int {
	if t >= 0 && t < 1 {
		return s[int(t*4)]
	}
	return 0
}
`

func TestEachLemmaCanBeSwitchedOff(t *testing.T) {
	config := runner.Config{Dir: testenv.Module(t, byLemma), Patterns: []string{"."}}
	for _, name := range []string{"", "rounds", "text", "elements", "tables", "maps", "paths", "floats"} {
		if err := config.Without.Set(name); err != nil {
			t.Fatal(err)
		}
		outcome, err := runner.Run(config)
		if err != nil || len(outcome.Problems) > 0 {
			t.Fatal(err, outcome)
		}
		var unproved, want []string
		for _, f := range outcome.Findings {
			if f.Verdict != analysis.Proved {
				unproved = append(unproved, f.Function)
			}
		}
		if name != "" {
			want = []string{"m." + name}
		}
		if !slices.Equal(unproved, want) {
			t.Errorf("without %q, these are not proved: %v", name, unproved)
		}
	}
	if err := config.Without.Set("rounds,table"); err == nil {
		t.Error("a misspelt lemma is accepted")
	}
}
