package hidden

import "fmt"

var (
	searched = []int{0, 1, 2}
	bumped   = []int{0, 1, 2}
	returned = []int{0, 1, 2}
	relayed  = [3]int{0, 1, 2}
)

func find(table []int, n int) (int, error) {
	for i, k := range table {
		if k == n {
			return i, nil
		}
	}
	return 0, fmt.Errorf("no %v", table[:0:0] == nil)
}

func bump(table []int) error { table[0] = 3; return nil } //check:proved

func rest(table []int) []int { return table[1:] } //check:proved

func relay(a, b *[3]int, again bool) error {
	if again {
		return relay(b, a, false)
	}
	b[0] = 3
	return nil
}

// LendTables passes each table to a helper.
func LendTables() {
	_, _ = find(searched, 1)
	_ = bump(bumped)
	rest(returned)[0] = 3 //check:proved
	_ = relay(&relayed, new([3]int), true)
}

// Searched reads a table that its helper has only read.
func Searched() int { return three[searched[0]] } //check:proved

// Changed reads those that were written.
func Changed(which int) int {
	switch which {
	case 0:
		return three[bumped[0]] //check:unproved
	case 1:
		return three[returned[1]] //check:unproved
	}
	return three[relayed[0]] //check:unproved
}

// A Queue has a list that any code may change.
type Queue struct{ Items []int }

var watched *Queue

type noisy int

func (noisy) String() string { watched.Items = nil; return "" }

// Label formats only numbers and text between its test and its use.
func (q *Queue) Label(name string) (string, int) {
	if len(q.Items) == 0 {
		return "", 0
	}
	label := fmt.Sprintf("%s: %d", name, len(q.Items))
	return label, q.Items[0] //check:proved
}

// Noisy formats a number that has a method, alone or in a list.
func (q *Queue) Noisy(inList bool) (label string, _ int) {
	if watched = q; len(q.Items) == 0 {
		return "", 0
	} else if inList {
		label = fmt.Sprint([]noisy{1})
		return label, q.Items[0] //check:unproved
	}
	label = fmt.Sprint(1, noisy(1))
	return label, q.Items[0] //check:unproved
}

// Tally keeps the place of each word in a map of its own.
func Tally(words []string) (counts []int) {
	place := map[string]int{}
	for _, word := range words {
		if i, ok := place[word]; ok {
			counts[i]++ //check:proved
		} else {
			place[word], counts = len(counts), append(counts, 1)
		}
	}
	return counts
}

// Mistallied takes a missing word for the first.
func Mistallied(words []string) (counts []int) {
	place := map[string]int{}
	for _, word := range words {
		counts[place[word]]++ //check:unproved
		place[word], counts = len(counts), append(counts, 1)
	}
	return counts
}

// Retallied lets other code at the map.
func Retallied(words []string, edit func(map[string]int)) (counts []int) {
	place := map[string]int{}
	for _, word := range words {
		if i, ok := place[word]; ok {
			counts[i]++ //check:unproved
		}
		place[word], counts = len(counts), append(counts, 1)
		edit(place)
	}
	return counts
}
