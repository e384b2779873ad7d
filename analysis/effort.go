package analysis

import (
	"fmt"
	"strconv"
)

// An Effort multiplies the budgets of the analysis. Less than 1 stands for 1. A pointer to one is a [flag.Value].
type Effort int

const maxEffort = 1000

func (e Effort) factor() int { return int(min(max(e, 1), maxEffort)) }

// String returns the factor in decimal.
func (e Effort) String() string { return strconv.Itoa(e.factor()) }

// Set is the inverse of String.
func (e *Effort) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > maxEffort {
		return fmt.Errorf("want a whole number from 1 to %d", maxEffort)
	}
	*e = Effort(n)
	return nil
}
