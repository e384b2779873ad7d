package client_test

import (
	"slices"
	"testing"

	"github.com/polyan/polyan/analysis/internal/bugs/fixture"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

const source = `package p

type Queue struct {
	Name  string
	items []int
	limit int
}
type Option func(*Queue)

func Limit(n int) Option { return func(q *Queue) { q.limit = n } }
func NewQueue(options ...Option) *Queue {
	q := &Queue{limit: 8}
	for _, apply := range options {
		apply(q)
	}
	return q
}
func (q *Queue) Push(n int)      { q.items = append(q.items, n) }
func (q *Queue) Rename(s string) { q.Name = s }
func (q *Queue) Close()          { q.items = nil }
func (q *Queue) Room() int       { return q.limit - len(q.items) }

type Sizer interface{ Size() int }
type sized struct{ size int }
type lost struct{ size int }

func Open(size int) (Sizer, error) { return &sized{size}, nil }
func (s *sized) Size() int         { return s.size }
func (l *lost) Weight() int        { return l.size }
func helper(q *Queue) int          { return q.limit }

type Grid struct {
	Width int
	cells []int
}

func (g *Grid) Init()      { g.cells = make([]int, 4) }
func (g *Grid) Cells() int { return len(g.cells) }
`

func TestEntries(t *testing.T) {
	stage := fixture.New(t, source, nil)
	for name, want := range map[string]bool{"NewQueue": true, "Room": true, "Size": true, "Weight": false, "helper": false} {
		if got := stage.Catalogue.IsEntry(stage.Function(name)); got != want {
			t.Errorf("IsEntry(%s) = %v", name, got)
		}
	}
}

func TestPublicRunsMakeUpNoState(t *testing.T) {
	stage := fixture.New(t, source, nil)
	for name, wantsGuesses := range map[string]bool{"Room": false, "Size": false, "helper": true} {
		trace := stage.Run(stage.Caller(name), nil)
		if guesses := trace.Guesses(); trace.Ending != run.Returned || len(guesses) > 0 != wantsGuesses {
			t.Errorf("the run of %s ends with %d and makes %d guesses", name, trace.Ending, len(guesses))
		}
	}
}

// Of the methods, only Push changes what Room looks at and leaves the queue fit for use.
func TestStepsAreThoseThatMatter(t *testing.T) {
	stage := fixture.New(t, source, nil)
	caller := stage.Caller("Room")
	choices := stage.Run(caller, nil).Choices
	if len(choices) != 1 || choices[0].Count != 2 {
		t.Fatalf("the choices are %+v, want that between no step and one", choices)
	}
	stage.Run(caller, run.Input{}.With(choices[0].Node, run.Setting{N: 1}))
	recipe := caller.Recipes[caller.Arguments()[0]]
	if recipe.Maker.Function.Name() != "NewQueue" || len(recipe.Steps) != 1 || recipe.Steps[0].Function.Name() != "Push" {
		t.Errorf("the recipe is %+v", recipe)
	}
}

func TestLiteralsAreInitialized(t *testing.T) {
	stage := fixture.New(t, source, nil)
	caller := stage.Caller("Cells")
	stage.Run(caller, nil)
	if steps := caller.Recipes[caller.Arguments()[0]].Steps; len(steps) != 1 || steps[0].Function.Name() != "Init" {
		t.Errorf("the steps are %+v", steps)
	}
}

func TestOptionsAreBuilt(t *testing.T) {
	stage := fixture.New(t, source, nil)
	caller := stage.Caller("NewQueue")
	stage.Run(caller, run.Input{}.With(caller.Arguments()[0], run.Setting{N: 2}))
	var makers []string
	for _, recipe := range caller.Recipes {
		makers = append(makers, recipe.Maker.Function.Name())
	}
	if !slices.Equal(makers, []string{"Limit", "Limit"}) {
		t.Errorf("the options are made by %v", makers)
	}
}

func TestWhatOnlyHandsAValueBackMakesNone(t *testing.T) {
	stage := fixture.New(t, `package p
		type Route struct{ hits int }
		func Pick(routes []*Route) *Route { return routes[0] }
		func (r *Route) Hits() int { return r.hits }`, nil)
	caller := stage.Caller("Hits")
	if trace := stage.Run(caller, nil); trace.Ending != run.Returned || caller.Recipes[caller.Arguments()[0]].Maker.Function != nil {
		t.Errorf("the run ends with %d, after %+v", trace.Ending, caller.Recipes[caller.Arguments()[0]])
	}
}
