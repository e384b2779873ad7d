// Package spelling finds the word that a mistyped one was meant to be.
package spelling

import "strings"

// Meant returns the choice that word misspells or abbreviates, or "" if it is close to none.
func Meant[T ~string](word string, choices []T) (meant T) {
	word = strings.ToLower(word)
	least := 0
	for _, choice := range choices {
		allowed := 1
		if len(choice) > 6 {
			allowed = 2
		}
		slips := distance(word, string(choice))
		abbreviates := len(word) >= 3 && strings.HasPrefix(string(choice), word)
		if (slips <= allowed || abbreviates) && (meant == "" || slips < least) {
			meant, least = choice, slips
		}
	}
	return meant
}

// distance counts the bytes to insert, drop, replace or swap with a neighbour to turn a into b.
func distance(a, b string) int {
	var twoBack, previous []int
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			if i == 0 || j == 0 {
				row[j] = i + j
				continue
			}
			row[j] = 1 + min(previous[j], row[j-1], previous[j-1])
			if a[i-1] == b[j-1] {
				row[j] = previous[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], twoBack[j-2]+1)
			}
		}
		twoBack, previous = previous, row
	}
	return previous[len(b)]
}
