package sos

import (
	"fmt"
	"testing"
)

func TestCliques(t *testing.T) {
	for want, groups := range map[string][]group{
		"[[0 1] [1 2] [2 3]]": {{0, 1}, {1, 2}, {2, 3}, {1}},
		"[[0 1 3] [1 2 3]]":   {{0, 1}, {1, 2}, {2, 3}, {0, 3}}, // a cycle needs a chord
		"[[5] [0 1 2]]":       {{0, 1, 2}, {5}, {}},
	} {
		if got := fmt.Sprint(cliques(groups)); got != want {
			t.Errorf("cliques(%v) = %s, want %s", groups, got, want)
		}
	}
}
