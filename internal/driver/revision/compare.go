package revision

import (
	"fmt"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

// A comparison is of the work tree with a revision.
type comparison struct {
	*Revision
	now, then *tree
	edits     []edit // nil until they are needed
}

func (r *Revision) differs(file string) bool {
	_, ok := r.Files[file]
	return ok
}

// Run is like [runner.Run], and sets the Novelty of each finding. It leaves config.Keep to the caller,
// since the matching needs all checks. What kept the revision from being analysed is among the Problems.
func (r *Revision) Run(config runner.Config) (*runner.Outcome, error) {
	if keep := config.Keep; keep != nil {
		config.Keep = func(f *runner.Finding) bool { return !f.Package.Unchanged || keep(f) }
	}
	now, then, err := runner.RunTwice(config, r.Files)
	if err != nil {
		return nil, err
	}
	c := &comparison{Revision: r, now: newTree(now.Overlay), then: newTree(then.Overlay)}
	c.mark(now.Findings, then.Findings)
	if problems := buildProblems(then, now); len(problems) > 0 {
		now.Problems = append(now.Problems, fmt.Sprintf("the revision %q does not build, so some old findings may show as new:\n\t%s",
			r.Name, strings.Join(problems, "\n\t")))
	}
	now.AddWork(then)
	return now, nil
}

// buildProblems leaves out those that are still there, and faulty directives, which stop nothing.
func buildProblems(then, now *runner.Outcome) []string {
	return slices.DeleteFunc(slices.Clone(then.Problems), func(problem string) bool {
		isRaised := func(e runner.Related) bool { return problem == e.String() }
		return slices.Contains(now.Problems, problem) || slices.ContainsFunc(then.Errors, isRaised)
	})
}

func (c *comparison) mark(now, then []runner.Finding) {
	var present, past []*runner.Finding
	for i := range now {
		if f := &now[i]; f.Package.Unchanged {
			f.Novelty = runner.Old
		} else {
			present = append(present, f)
		}
	}
	for i := range then {
		past = append(past, &then[i])
	}
	for f, old := range c.match(present, past) {
		if f.Novelty = novelty(old, f); f.Novelty == runner.Lost {
			f.Message = fmt.Sprintf("proof lost since %s: %s", c.Name, f.Message)
			f.Related = slices.Concat(f.Related, c.suspects(f))
		}
	}
}

func novelty(old, now *runner.Finding) runner.Novelty {
	becameBreakable := now.Example != "" && old.Example == "" && old.Verdict != analysis.Fails
	cameToLight := (old.Suppression != nil || now.Required && !old.Required) && now.IsOpen()
	switch {
	case old.Verdict == analysis.Proved && now.Verdict != analysis.Proved:
		return runner.Lost
	case now.Verdict > old.Verdict || becameBreakable || cameToLight:
		return runner.New
	}
	return runner.Old
}
