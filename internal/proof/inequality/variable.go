package inequality

import (
	"math/big"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

// An end is an end of a range.
type end struct {
	alternative
	tree   *Expr
	beyond *big.Rat // equal to it, or a little outside the range
}

// variables reads the rest of a var statement.
func (p *parser) variables() {
	names := p.variableNames()
	for p.accept(",") {
		names = append(names, p.variableNames()...)
	}
	p.expect("in")
	p.expect("[")
	first := p.token
	lower := p.rangeEnd(-1)
	p.expect(",")
	upper := p.rangeEnd(1)
	if p.text == "," {
		p.fail("a range has two ends; decimals are written with a point")
	}
	p.expect("]")
	if lower.beyond.Cmp(upper.beyond) > 0 {
		first.fail("the range is empty: its first end is above its second")
	}
	operations, _ := lower.path.then(upper.path...)
	whole := newSide(lower.beyond, upper.beyond)
	for _, t := range names {
		if _, taken := p.names[t.text]; taken {
			t.fail("%v is declared twice", t)
		} else if len(p.Variables) == maxVariables {
			t.fail("more than the limit of %d variables", maxVariables)
		}
		number := len(p.Variables)
		v := p.intern(t, Node{Op: Var, N: number})
		p.names[t.text] = definition{meaning: plain(&Expr{Operator: VariableName, Variable: number}, v)}
		p.Variables = append(p.Variables, Variable{t.text, lower.beyond, upper.beyond, v.Terms[0].Node, [2]*Expr{lower.tree, upper.tree}, whole})
		// The box goes a little beyond an irrational end, which is therefore assumed.
		for side, inside := range []Form{v.minus(lower.form), upper.form.minus(v)} {
			if len(inside.Terms) > 1 {
				p.assumeEnd(operations, Step{Kind: End, Fact: Fact{Form: inside}, Variable: number, Holds: side == 0})
				operations = nil
			}
		}
	}
}

func (p *parser) assumeEnd(operations path, s Step) {
	for i, w := range p.worlds {
		w, _ = p.follow(w, operations)
		p.worlds[i] = p.knowing(w, s.Fact, s)
	}
}

// variableNames reads a name, or a family of them such as x[1..3] or a[1..2, 1..2].
func (p *parser) variableNames() (names []token) {
	family := p.newName()
	if !p.accept("[") {
		return []token{family}
	}
	elements := [][]int{nil}
	for more := true; more; more = p.accept(",") {
		start := p.token
		first, last := p.indexRange()
		if first > last {
			start.fail("the range of indices is empty")
		} else if last-first >= maxVariables || (last-first+1)*len(elements) > maxVariables {
			start.fail("more than the limit of %d variables", maxVariables)
		}
		var longer [][]int
		for _, indices := range elements {
			for i := first; i <= last; i++ {
				longer = append(longer, append(indices[:len(indices):len(indices)], i))
			}
		}
		elements = longer
	}
	p.expect("]")
	p.names[family.text] = definition{indices: len(elements[0])}
	for _, indices := range elements {
		names = append(names, token{kind: name, text: elementName(family.text, indices), line: family.line, column: family.column})
	}
	return names
}

// rangeEnd reads a constant for the lower end, on side -1, or for the upper.
func (p *parser) rangeEnd(side int) end {
	first := p.token
	m := p.expression()
	result := end{m.cases[0], m.tree, m.cases[0].form.Const}
	if _, isRational := m.constant(); isRational {
		return result
	}
	cell := p.newCell(Fact{Form: result.form}, nil)
	if len(cell.vars) > 0 || len(m.cases) > 1 {
		first.fail("the end of a range must be a constant; write other bounds with assume")
	}
	e, _ := cell.Enclose(0)
	x := interval.Whole()
	if !e.empty {
		x = e.rangeOf(result.form.rounded())
	}
	if !x.IsFinite() {
		first.fail("%s is undefined or too large", p.since(first))
	}
	if result.beyond = new(big.Rat).SetFloat64(x.Hi); side < 0 {
		result.beyond.SetFloat64(x.Lo)
	}
	return result
}
