package analysis_test

import (
	"testing"

	"github.com/polyan/polyan/analysis"
)

// The runtime has no facts: what is not modelled of it must count as unknown code.
func TestRuntimeIsKnownByModelsAlone(t *testing.T) {
	const source = `package alone

import "runtime"

type Cursor struct{ List []int }

func KeptAlive(c *Cursor) int {
	if len(c.List) == 0 {
		return 0
	}
	runtime.KeepAlive(c)
	return runtime.NumCPU() + c.List[0]
}

func Yielded(c *Cursor) int {
	if len(c.List) == 0 {
		return 0
	}
	runtime.Gosched()
	return c.List[0]
}

func Unmodelled(c *Cursor) int {
	if len(c.List) == 0 {
		return 0
	}
	runtime.ReadTrace()
	return c.List[0]
}
`
	findings := findingsOf(t, source)
	if len(findings) != 3 {
		t.Fatalf("got %v", findings)
	}
	for _, f := range findings {
		if isProved := f.Verdict == analysis.Proved; isProved != (f.Function == "alone.KeptAlive") {
			t.Errorf("%s: %s", f.Function, f.Message)
		}
	}
}
