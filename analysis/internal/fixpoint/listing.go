package fixpoint

import (
	"github.com/polyan/polyan/analysis/internal/ir"
)

// Listing returns the printed form of the function, with the invariant of each pass at the start of each block
// and the outcome of each check, whose name it is told. It needs the evidence.
//
// An invariant speaks only of the variables that are live there and linked to a check that was still open.
func (r *Result) Listing(name func(check int) string) string {
	shown := r.original.Clone()
	for _, info := range r.Func.Vars[len(shown.Vars):] {
		info.Name = "(added by the analysis)"
		shown.NewVar(info)
	}
	return shown.Annotated(r.invariantsAt, func(s ir.Stmt) string {
		check, ok := s.(*ir.Check)
		if !ok {
			return ""
		} else if r.Checks[check.ID].Proved {
			return name(check.ID) + ": proved"
		}
		return name(check.ID) + ": not proved"
	})
}

func (r *Result) invariantsAt(b *ir.Block) (lines []string) {
	for _, p := range r.passes {
		label := p.name
		for _, facts := range p.entry(b.Index) {
			lines, label = append(lines, label+": "+facts.String()), "or"
		}
	}
	return lines
}
