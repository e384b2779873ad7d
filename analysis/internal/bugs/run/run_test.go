package run_test

import (
	_ "embed"
	"go/types"
	"slices"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/fixture"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

//go:embed programs_test.go
var source string

func pieces() []string { return []string{"a", "b", "7", "é", "世", "\xff", "\x00"} }

func TestRunsAsCompiled(t *testing.T) {
	stage := fixture.New(t, source, nil)
	for name, compiled := range programs {
		t.Run(name, func(t *testing.T) { fixture.Compare(t, stage.Machine, stage.Function(name), compiled, pieces()) })
	}
}

// TestExportedCodeRunsAsCompiled calls each program by a declaration without a body, as an importer does.
func TestExportedCodeRunsAsCompiled(t *testing.T) {
	library := fixture.New(t, source, nil)
	exporter := run.NewExporter(library.Config, func(string) bool { return false })
	for _, name := range []string{"widths", "division", "bitwise", "floats", "slicing", "sharing", "arrays", "runes", "phis"} {
		t.Run(name, func(t *testing.T) {
			code := exporter.Export(library.Function(name))
			stage := fixture.New(t, `package p
				func imported(a, b int, s string) (int, string)
				func f(a, b int, s string) (int, string) { return imported(a, b, s) }`, func(*types.Func) []byte { return code })
			fixture.Compare(t, stage.Machine, stage.Function("f"), programs[name], pieces())
		})
	}
	for _, name := range []string{"dynamic", "closures", "variables", "recovering"} {
		if exporter.Export(library.Function(name)) != nil {
			t.Errorf("%s is exported, although it needs types or variables of its package", name)
		}
	}
}

func TestBreakSaysWhatItRestsOn(t *testing.T) {
	stage := fixture.New(t, `package p
		func F(b []byte) byte { return b[2*int(b[0])+1] }`, nil)
	caller := stage.Caller("F")
	b := caller.Arguments()[0]
	trace := stage.Run(caller, run.Input{}.With(b, run.Setting{Text: "\x03xy"}))
	if trace.Ending != run.Panicked || len(trace.Breaks) != 1 {
		t.Fatalf("the run ends with %d and %d breaks", trace.Ending, len(trace.Breaks))
	}
	goal := trace.Breaks[0].Goal
	coefficients := map[run.AtomKind]int64{}
	for _, term := range goal.Form().All() {
		coefficients[term.Atom.Kind] = term.Coeff
	}
	// The goal is len(b) - (2*b[0]+1) - 1 >= 0.
	if goal.Value != -5 || len(coefficients) != 2 || coefficients[run.Length] != 1 || coefficients[run.Byte] != -2 {
		t.Errorf("the goal has the value %d and the coefficients %v", goal.Value, coefficients)
	}
}

func TestTraceListsGuesses(t *testing.T) {
	stage := fixture.New(t, `package p
		import "unsafe"
		type T struct{ Open, hidden int }
		func outside() int
		func peek(p *int) int { return int(*(*int8)(unsafe.Add(unsafe.Pointer(p), 1))) }
		func f(t *T) int { return t.Open + t.hidden + outside() + peek(new(int)) }`, nil)
	trace := stage.Run(stage.Caller("f"), nil)
	var guessed []string
	for _, n := range trace.Guesses() {
		if call, ok := n.Top().Step.At.(*ssa.Call); ok {
			guessed = append(guessed, call.Call.Value.Name())
		} else {
			guessed = append(guessed, n.Name())
		}
	}
	if want := []string{"hidden", "outside", "peek"}; trace.Ending != run.Returned || !slices.Equal(slices.Compact(guessed), want) {
		t.Errorf("the run ends with %d and has guessed at %v, want %v", trace.Ending, guessed, want)
	}
}

func TestRunsLeaveNothingBehind(t *testing.T) {
	stage := fixture.New(t, `package p
		var seen, list = map[int]bool{}, make([]int, 1, 4)
		func F() {
			if seen[1] || len(list) > 1 || list[0] != 0 || list[:2][1] != 0 {
				panic("left over")
			}
			seen[1], list[0] = true, 1
			list = append(list, 2)
		}`, nil)
	for i := range 2 {
		if ending := stage.Run(stage.Caller("F"), nil).Ending; ending != run.Returned {
			t.Errorf("run %d ends with %d", i, ending)
		}
	}
}

func TestEndlessRunsEnd(t *testing.T) {
	stage := fixture.New(t, `package p
		func next() (string, error)
		func Spin() { for { } }
		func Deep(n int) int { return Deep(n) + 1 }
		func Serve() (n int) {
			for {
				line, _ := next()
				n += len(line)
			}
		}`, nil)
	for name, want := range map[string]run.Ending{"Spin": run.Exhausted, "Deep": run.Exhausted, "Serve": run.Abandoned} {
		if trace := stage.Run(stage.Caller(name), nil); trace.Ending != want || name == "Serve" && trace.Steps > 1000 {
			t.Errorf("%s ends with %d after %d steps, want %d", name, trace.Ending, trace.Steps, want)
		}
	}
}

// A course that goes on in the blocks with some comments.
type course []string

func (c course) GoesOnAt(b *ssa.BasicBlock) bool { return slices.Contains(c, b.Comment) }
func (course) GoesOnAfter(ssa.Instruction) bool  { return false }

func TestRunsKeepToTheirCourse(t *testing.T) {
	stage := fixture.New(t, `package p
		func F(n int) int { return inner(n) }
		func inner(n int) int { if n > 0 { n++ }; return 1 / n }`, nil)
	for block, want := range map[string]run.Ending{"if.then": run.Strayed, "if.done": run.Panicked} {
		start := fixture.Start(stage.Caller("F"), nil)
		start.Course = course{block}
		if got := stage.Machine.Run(start).Ending; got != want {
			t.Errorf("on the way to %s the run ends with %d, want %d", block, got, want)
		}
	}
}

func TestImprovisedSettingsAreRecorded(t *testing.T) {
	stage := fixture.New(t, `package p; func F(l []int, given int) int { return 1 / (l[1] + given - 5) }`, nil)
	caller := stage.Caller("F")
	start := fixture.Start(caller, run.Input{}.With(caller.Arguments()[1], run.Setting{N: 3}))
	start.Improviser = func(*run.Node, int) run.Setting { return run.Setting{N: 2} }
	recorded := stage.Machine.Run(start).Input
	if again := stage.Run(caller, recorded); len(recorded) != 3 || len(again.Breaks) != 1 || again.Breaks[0].Goal.Relation != run.NonZero {
		t.Errorf("the input %+v breaks %+v", recorded, again.Breaks)
	}
}
