package analysis

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// explain fills in the explanations that the options ask for.
func (a *packageAnalysis) explain(checks map[*site.Site]Check) {
	chosen := func(s *site.Site) bool {
		_, listed := checks[s]
		return listed && a.lists(Kind(s.Kind), s.Pos) && (a.options.Explain || a.linesAfter(s.Pos) == 0)
	}
	home, viewed := a.instructionAtLine()
	for _, f := range a.proofs.Functions {
		var instr ssa.Instruction
		if f == home {
			instr = viewed
		} else if !slices.ContainsFunc(f.Verdicts, func(v prove.Verdict) bool { return chosen(v.Site) }) {
			continue
		}
		for _, e := range a.proofs.Explain(f, chosen, instr) {
			if e.Site == nil {
				known := alternatives("known", e.Known)
				if a.options.ExplainIR {
					known = strings.Split(strings.TrimSpace(strings.ReplaceAll(a.proofs.Listing(f), "\t", "    ")), "\n")
				}
				a.result.Checks = append(a.result.Checks, Check{Pos: instr.Pos(), Start: instr.Pos(), End: instr.Pos(), Kind: Invariant,
					Function: f.String(), Message: "what is known here", Explanation: known})
			} else if c := checks[e.Site]; c.Explanation == nil {
				c.Explanation = a.explanation(f, c, e)
				if a.given != nil && !a.options.ExplainIR && a.linesAfter(c.Pos) == 0 {
					c.Offers = a.offers(f, e.Site, c)
				}
				for _, offer := range c.Offers {
					c.Explanation = append(c.Explanation, "this proves it: "+strings.TrimPrefix(offer.Message, "Add "))
				}
				checks[e.Site] = c
			}
		}
	}
}

// linesAfter returns by how many lines pos comes after the line to be explained, or -1 if it does not.
func (a *packageAnalysis) linesAfter(pos token.Pos) int {
	for _, adjusted := range []bool{false, true} {
		if p := a.pass.Fset.PositionFor(pos, adjusted); p.IsValid() && p.Filename == a.options.ExplainLine.Filename {
			return max(p.Line-a.options.ExplainLine.Line, -1)
		}
	}
	return -1
}

// instructionAtLine returns the first of the line to be explained, or else of a later line, in the innermost function there.
func (a *packageAnalysis) instructionAtLine() (home *prove.Function, first ssa.Instruction) {
	for _, f := range a.proofs.Functions {
		syntax := f.Syntax()
		if syntax == nil || a.linesAfter(syntax.End()) < 0 || a.linesAfter(syntax.Pos()) > 0 {
			continue
		}
		if home == nil || a.linesAfter(syntax.Pos()) < 0 && home.Syntax().Pos() < syntax.Pos() || a.linesAfter(home.Syntax().Pos()) == 0 && syntax.Pos() < home.Syntax().Pos() {
			home = f
		}
	}
	if home == nil {
		return nil, nil
	}
	for _, b := range home.DomPreorder() {
		for _, instr := range b.Instrs {
			_, isPhi := instr.(*ssa.Phi)
			if distance := a.linesAfter(instr.Pos()); !isPhi && distance >= 0 && (first == nil || distance < a.linesAfter(first.Pos())) {
				first = instr
			}
		}
	}
	return home, first
}

func (a *packageAnalysis) explanation(f *prove.Function, c Check, e prove.Explanation) (lines []string) {
	var goal, missing []string
	add := func(list *[]string, text string) {
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	for _, v := range f.Verdicts {
		if v.Site != e.Site {
			continue
		}
		for i, part := range a.describer(v).goal() {
			if left, right, _ := strings.Cut(part, " >= "); isNumber(left) && isNumber(right) {
				continue
			}
			if add(&goal, part); !v.Proved && (v.Parts == nil || v.Missing == nil || slices.Contains(v.Missing, i)) {
				add(&missing, part)
			}
		}
	}
	lines = append([]string{"goal: " + strings.Join(goal, ", ")}, alternatives("known", e.Known)...)
	switch {
	case c.Verdict != Proved && missing != nil:
		if lines = append(lines, "missing: "+strings.Join(missing, ", ")); c.Verdict != Conditional && a.linesAfter(c.Pos) == 0 {
			lines = append(lines, a.describeLoss(a.proofs.FindLoss(f, e.Site))...)
		}
	case c.Verdict != Proved || e.Known == nil:
	case e.Proof != nil && slices.ContainsFunc(e.Proof, func(facts []string) bool { return facts != nil }):
		lines = append(lines, alternatives("proved by", e.Proof)...)
	case e.Proof != nil:
		lines = append(lines, "proved by: the types alone")
	default:
		lines = append(lines, "proved by: what is known, and how the operands are computed")
	}
	if silence := a.silences[e.Site]; silence != "" && c.Verdict != Fails {
		lines = append(lines, "not reported: "+silence)
	}
	if e.Reasons != nil {
		lines = append(lines, "using: "+strings.Join(e.Reasons, "; "))
	}
	return lines
}

func alternatives(label string, cases [][]string) (lines []string) {
	if cases == nil {
		return []string{label + ": this is never reached"}
	}
	for _, facts := range cases {
		text := strings.Join(facts, ", ")
		if text == "" {
			text = "nothing but the types"
		}
		if !slices.ContainsFunc(lines, func(line string) bool { return strings.HasSuffix(line, ": "+text) }) {
			lines, label = append(lines, label+": "+text), "  or"
		}
	}
	return lines
}

// goal returns the parts of the condition that a check asks for.
func (d describer) goal() (parts []string) {
	switch d.Site.Kind {
	case site.Call:
		return []string{d.Requirement.Text + " in the callee"}
	case site.Assert:
		return []string{d.Site.Stated.Text}
	case site.Overflow, site.Float, site.Panic:
		return []string{d.operation() + " " + d.wording().safe}
	}
	for _, p := range d.Parts {
		parts = append(parts, d.requirement(p))
	}
	return parts
}
