package hidden

import (
	"regexp"
	"sort"
	"strings"
)

// Stale sizes its row by the tag of an earlier round.
func Stale(formats []byte) (sum int) {
	var row []byte
	for _, format := range formats {
		if format != 'w' && row == nil {
			row = make([]byte, 1)
		} else if row == nil {
			row = make([]byte, 2)
		}
		if format == 'w' {
			sum += int(row[1]) //check:unproved
		}
	}
	return sum
}

// Either is reached with two values of its tag.
func Either(format byte) byte {
	row := make([]byte, 1)
	if format == 'w' {
		row = make([]byte, 2)
	}
	if format == 'w' || format == 'b' {
		return row[1] //check:unproved
	}
	return 0
}

// Rewritten repeats a test of a byte that has changed.
func Rewritten(text []byte, also []byte) byte {
	if len(text) == 0 || text[0] == '-' && len(text) == 1 {
		return 0
	}
	clear(also)
	for i := range also {
		also[i] = '-'
	}
	if text[0] == '-' {
		return text[1] //check:unproved
	}
	return 0
}

// Swapped has two checks that answer for two others.
func Swapped(s []int, i, j int) {
	s[i], s[j] = s[j], s[i] //check:unproved
}

// Apart has the same check on two lines, of which the compiler makes the second first.
func Apart(s, t []int, i int) (int, []int) {
	return s[i], //check:unproved
		t[:s[i]] //check:unproved
}

func scaled(n int) int { return n * 4 }

// Scaled has a helper whose product wraps.
func Scaled(s []int, n int) int {
	if n < 0 || scaled(n) >= len(s) {
		return 0
	}
	return s[n] //check:unproved
}

type tally struct{ n int }

func (t *tally) bumped(by *tally) int { by.n = 9; return t.n * 2 }

// Bumped has a helper that reads what it has just written by another name.
func Bumped(s *[4]int, t, u *tally) int {
	t.n = 1
	return s[t.bumped(u)] //check:unproved
}

func narrowed(n, by uint8) int { return int(n * by) }

// Narrowed has a helper that wraps in a small type.
func Narrowed(n uint8) int {
	if n == 0 {
		return 0
	}
	return 100 / narrowed(n, 2) //check:unproved
}

var (
	optional = regexp.MustCompile(`a(b)?|(c)`)
	pair     = regexp.MustCompile(`(\w)=(\w)`)
)

// Optional slices by a group that may be absent.
func Optional(text string) string {
	if at := optional.FindStringSubmatchIndex(text); at != nil {
		return text[at[2]:at[3]] //check:unproved
	}
	return ""
}

// Reversed takes the end of one group for the start.
func Reversed(text string) string {
	if at := pair.FindStringSubmatchIndex(text); at != nil {
		return text[at[4]:at[3]] //check:unproved
	}
	return ""
}

// Shifted reads the positions after cutting one off.
func Shifted(text string) string {
	if at := optional.FindStringSubmatchIndex(text); at != nil {
		rest := at[2:]
		return text[rest[0]:] //check:unproved
	}
	return ""
}

// Moved changes a position.
func Moved(text string) string {
	if at := pair.FindStringIndex(text); at != nil {
		sort.Sort(sort.Reverse(sort.IntSlice(at)))
		return text[at[0]:at[1]] //check:unproved
	}
	return ""
}

// Values reads each match.
func Values(text string) (values []string) {
	for _, match := range pair.FindAllStringSubmatch(text, -1) {
		values = append(values, match[2]) //check:proved
	}
	for _, at := range pair.FindAllStringSubmatchIndex(text, -1) {
		values = append(values, text[at[4]:at[5]]) //check:proved
	}
	for _, at := range pair.FindAllStringIndex(text, -1) {
		values = append(values, text[at[0]:at[1]]) //check:proved
	}
	return values
}

// Emptied changes a match through the list.
func Emptied(text string) string {
	if all := pair.FindAllStringSubmatch(text, -1); len(all) > 0 {
		clear(all)
		return all[0][1] //check:unproved
	}
	return ""
}

// Trimmed changes a field before it reads it.
func Trimmed(text string) (initials []byte) {
	words := strings.Fields(text)
	rest := words[0:]
	for i := range rest {
		rest[i] = strings.Trim(rest[i], "-")
	}
	for _, word := range words {
		initials = append(initials, word[0]) //check:unproved
	}
	return initials
}

// Beyond reads a field that does not exist, beside a check that a contradiction would prove.
func Beyond(text string, i int) (int, int) {
	return len(strings.Fields(text)[i]), 1 / len(text) //check:unproved
}
