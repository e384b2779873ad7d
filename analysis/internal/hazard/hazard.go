// Package hazard finds the calls by which a function may come to a check of another that is not proved.
//
// A function that is used as a value, and each method of a type that is put in an interface, counts as called
// there. So what a caller passes in is that caller's hazard. The standard library is trusted to keep its contracts.
package hazard

import (
	"cmp"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A Risk describes one check that a function may break, or is empty if there is none.
// It has no position, so that importers need not be analysed again when lines move.
type Risk struct {
	// Called is for a call whose preconditions are checked, and Passed for any other.
	Called, Passed string
}

// A Host is what [Find] needs from its surroundings.
type Host struct {
	// Own describes the checks of the function itself.
	Own func(*prove.Function) Risk

	// Imported returns the risk of a function of another package, and false if that has not been judged.
	Imported func(*types.Func) (Risk, bool)

	// IsGuaranteed reports whether a function has findings of its own for all that it may break.
	IsGuaranteed func(*prove.Function) bool
}

// A Hazard is an instruction that may lead to a check which is not proved.
type Hazard struct {
	Instr  ssa.Instruction
	Callee string
	Check  string
}

// A Graph knows what each function of a package may run.
type Graph struct {
	*prove.Package
	host  Host
	edges map[*prove.Function][]edge
	own   map[*prove.Function]Risk
	via   map[*prove.Function]string // a check that one of its callees may break
}

// Find judges each function of a package that has been proved as far as it can be.
func Find(p *prove.Package, host Host) *Graph {
	g := &Graph{p, host, findEdges(p), map[*prove.Function]Risk{}, map[*prove.Function]string{}}
	for _, f := range p.Functions {
		g.own[f] = host.Own(f)
	}
	for grew := true; grew; {
		grew = false
		for _, f := range p.Functions {
			for _, e := range g.edges[f] {
				if g.via[f] != "" {
					break
				}
				g.via[f] = g.check(e)
				grew = grew || g.via[f] != ""
			}
		}
	}
	return g
}

// Risk returns what a function of the package may break, itself or through others.
func (g *Graph) Risk(f *prove.Function) Risk {
	return Risk{cmp.Or(g.own[f].Called, g.via[f]), cmp.Or(g.own[f].Passed, g.via[f])}
}

// Hazards returns those of f, but for calls of functions that answer for themselves.
func (g *Graph) Hazards(f *prove.Function) (list []Hazard) {
	for _, e := range g.edges[f] {
		check := g.check(e)
		if e.local != nil && g.host.IsGuaranteed(e.local) {
			if check = ""; e.route == passed && e.local.ReliesOnCallers() {
				check = Unchecked(e.local.Summary.Requires[0].Text, e.name())
			}
		}
		if check != "" {
			list = append(list, Hazard{e.instr, e.name(), check})
		}
	}
	return list
}

// Unchecked describes a declared precondition as the risk of a call that does not name its function.
func Unchecked(condition, function string) string {
	return "the precondition " + condition + " of " + function
}

// check describes a check that the target of an edge may break, or returns "".
func (g *Graph) check(e edge) string {
	var risk Risk
	switch {
	case e.variable != nil:
		return "the code in the variable " + e.variable.String()
	case e.local != nil:
		risk = g.Risk(e.local)
	case e.route == passed && library.Precondition(e.foreign) != "":
		return Unchecked(library.Precondition(e.foreign), e.name())
	default:
		var judged bool
		if risk, judged = g.host.Imported(e.foreign); !judged && !library.IsStandard(e.foreign.Pkg().Path()) {
			return "the code of " + e.name() + ", which has not been analysed"
		}
	}
	if e.route == called {
		return risk.Called
	}
	return risk.Passed
}

// Pos returns the position of h, or else of the next instruction that has one, or of its function.
func (h Hazard) Pos() token.Pos {
	if call, ok := h.Instr.(ssa.CallInstruction); ok && call.Common().Pos().IsValid() {
		return call.Common().Pos()
	}
	reached := false
	for _, instr := range h.Instr.Block().Instrs {
		if reached = reached || instr == h.Instr; reached && instr.Pos().IsValid() {
			return instr.Pos()
		}
	}
	return h.Instr.Parent().Pos()
}
