package analysis

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Kind is a sort of check. Later versions may add more.
type Kind string

// The kinds, each with the condition that it checks.
const (
	Index  Kind = "index"  // 0 <= i < len
	Slice  Kind = "slice"  // 0 <= low <= high <= max <= cap; a slice is long enough for its array conversion
	Divide Kind = "divide" // an integer divisor is not 0
	Shift  Kind = "shift"  // a count is not negative
	Make   Kind = "make"   // 0 <= len <= cap
	Call   Kind = "call"   // the precondition of the callee holds
	Assert Kind = "assert" // the condition of an assert, ensures or invariant directive holds

	// These are not checked by default.
	Panic      Kind = "panic"      // an explicit panic is never reached
	Conversion Kind = "conversion" // an integer conversion keeps its value
	Overflow   Kind = "overflow"   // arithmetic on signed integers does not wrap
	Float      Kind = "float"      // the argument of math.Sqrt, Log, Asin or Acos is in its domain
)

// Invariant is the kind of a check that asks nothing. Its Explanation lists what is known at a line.
const Invariant Kind = "invariant"

// Kinds lists kinds to check; nil stands for the default ones. A pointer to one is a [flag.Value].
type Kinds []Kind

func defaultKinds() Kinds { return Kinds{Index, Slice, Divide, Shift, Make, Call, Assert} }

func allKinds() Kinds { return append(defaultKinds(), Conversion, Overflow, Float, Panic) }

func (k Kinds) has(kind Kind) bool {
	if k == nil {
		k = defaultKinds()
	}
	return slices.Contains(k, kind)
}

// String returns the kinds separated by commas, or "default".
func (k Kinds) String() string {
	if k == nil {
		return "default"
	}
	names := make([]string, len(k))
	for i, kind := range k {
		names[i] = string(kind)
	}
	return strings.Join(names, ",")
}

// Set parses a comma-separated list of kinds, in which "default" and "all" stand for several.
// A minus sign before a name takes it out again; a list that starts so takes it from the default ones.
func (k *Kinds) Set(list string) error {
	var kinds Kinds
	if strings.HasPrefix(strings.TrimSpace(list), "-") {
		kinds = defaultKinds()
	}
	for word := range strings.SplitSeq(list, ",") {
		name, without := strings.CutPrefix(strings.TrimSpace(word), "-")
		named, err := kindsNamed(name)
		if err != nil {
			return err
		}
		if kinds = slices.DeleteFunc(kinds, named.has); !without {
			kinds = append(kinds, named...)
		}
	}
	if len(kinds) == 0 {
		return errors.New("no kind is left to check")
	}
	*k = kinds
	return nil
}

func kindsNamed(name string) (Kinds, error) {
	switch {
	case name == "default":
		return defaultKinds(), nil
	case name == "all":
		return allKinds(), nil
	case allKinds().has(Kind(name)):
		return Kinds{Kind(name)}, nil
	}
	return nil, fmt.Errorf("unknown kind %q: want some of default,all,%v", name, allKinds())
}
