package prove

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// Limits on the search for where a fact was lost.
const (
	maxSuspects        = 8
	maxSuspectDistance = 6
	maxSourceDistance  = 1
)

// A Loss says why a check is not proved. At most one of its lists is set.
type Loss struct {
	// The check would be proved if these calls and stores wrote nothing.
	Writes []ssa.Instruction

	// Or else if this loop did not go round. Its variables are those that it carries.
	Loop      token.Pos
	Variables []string

	// Otherwise the numbers come from these calls, or from the function's callers.
	Results     []ssa.Instruction
	FromCallers bool
}

// FindLoss asks what would prove the checks of f at a site. Each answer but the last has been tried.
func (p *Package) FindLoss(f *Function, s *site.Site) (loss Loss) {
	p.run(f, "explanations", func() {
		options := p.Options(f)
		options.Explained = func(*site.Site) bool { return false }
		lowered := p.Lower(f.Function, options)
		var goal []ir.Var
		for _, c := range lowered.Checks {
			if c.Site == s {
				goal = c.Goal.AppendVars(goal)
			}
		}
		distances := lowered.IR.Distances(goal)
		origins := slices.DeleteFunc(slices.Clone(lowered.Origins), func(o lower.Origin) bool {
			return distances[o.Var] < 0 || distances[o.Var] > maxSuspectDistance
		})
		slices.SortStableFunc(origins, func(a, b lower.Origin) int { return distances[a.Var] - distances[b.Var] })
		if loss.Writes = p.harmfulWrites(f, s, origins); loss.Writes != nil {
			return
		} else if loss = p.harmfulLoop(f, s, lowered, distances); loss.Loop.IsValid() {
			return
		}
		for _, o := range origins {
			if distances[o.Var] > max(maxSourceDistance, distances[origins[0].Var]) || o.IsWrite {
				continue
			} else if o.Instr == nil {
				loss.FromCallers = true
			} else if !slices.Contains(loss.Results, o.Instr) {
				loss.Results = append(loss.Results, o.Instr)
			}
		}
	})
	return loss
}

// wouldProve reports whether the checks at a site hold in fn, which is the IR of a translation or a variant of it.
func (p *Package) wouldProve(s *site.Site, lowered *lower.Function, fn *ir.Func) bool {
	isAsked := func(id int) bool { return lowered.Checks[id].Site == s }
	result := p.host.Fixpoint.Analyze(fn.Asking(isAsked, none))
	for id := range lowered.Checks {
		if isAsked(id) && !result.Checks[id].Proved {
			return false
		}
	}
	return true
}

// harmfulWrites returns a least set of the writes near a goal without which it is proved, or nil.
func (p *Package) harmfulWrites(f *Function, s *site.Site, origins []lower.Origin) (suspects []ssa.Instruction) {
	for _, o := range origins {
		if o.IsWrite && len(suspects) < maxSuspects && !slices.Contains(suspects, o.Instr) {
			suspects = append(suspects, o.Instr)
		}
	}
	// One write hides the one before it, so sparing some may bring others to light.
	helps := func(spared []ssa.Instruction) (proved bool, revealed []lower.Origin) {
		options := p.Options(f)
		options.Explained, options.Spared = func(*site.Site) bool { return false }, spared
		lowered := p.Lower(f.Function, options)
		return p.wouldProve(s, lowered, lowered.IR), lowered.Origins
	}
	for known := 0; ; {
		if len(suspects) == known {
			return nil
		}
		proved, revealed := helps(suspects)
		if known = len(suspects); proved {
			break
		}
		for _, o := range revealed {
			if o.IsWrite && len(suspects) < 2*maxSuspects && !slices.Contains(suspects, o.Instr) {
				suspects = append(suspects, o.Instr)
			}
		}
	}
	for _, suspect := range slices.Backward(slices.Clone(suspects)) {
		rest := slices.DeleteFunc(slices.Clone(suspects), func(other ssa.Instruction) bool { return other == suspect })
		if proved, _ := helps(rest); proved && len(rest) > 0 {
			suspects = rest
		}
	}
	slices.SortFunc(suspects, func(a, b ssa.Instruction) int { return int(a.Pos() - b.Pos()) })
	return suspects
}

// harmfulLoop finds a loop that carries a number near the goal, and without whose later rounds it is proved.
func (p *Package) harmfulLoop(f *Function, s *site.Site, lowered *lower.Function, distances []int) (loss Loss) {
	order := lowered.IR.Order()
	isNear := func(m ir.Move) bool { return 0 <= distances[m.Dst] && distances[m.Dst] <= maxSuspectDistance }
	for _, loop := range order.Loops() {
		if !slices.ContainsFunc(loop.Head.Preds, func(e *ir.Edge) bool { return slices.ContainsFunc(e.Moves, isNear) }) {
			continue
		}
		once := lowered.IR.Clone()
		for _, e := range once.Blocks[loop.Head.Index].Preds {
			if order.Holds(loop, lowered.IR.Blocks[e.From.Index]) {
				e.Guard = ir.Conj{ir.False()}
			}
		}
		if !p.wouldProve(s, lowered, once) {
			continue
		}
		for _, instr := range lowered.Source(loop.Head).Instrs {
			if phi, ok := instr.(*ssa.Phi); ok && phi.Pos().IsValid() && token.IsIdentifier(phi.Comment) {
				loss.Variables = append(loss.Variables, phi.Comment)
			}
		}
		loss.Loop = firstPosition(lowered, loop)
		return loss
	}
	return loss
}

// firstPosition returns the least position of what a loop does in each round.
func firstPosition(lowered *lower.Function, loop *ir.Loop) (first token.Pos) {
	for _, b := range loop.Blocks {
		for _, instr := range lowered.Source(b).Instrs {
			_, isPhi := instr.(*ssa.Phi)
			if pos := instr.Pos(); !isPhi && pos.IsValid() && (!first.IsValid() || pos < first) {
				first = pos
			}
		}
	}
	return first
}
