package inequality

import "slices"

// A condition is a chain of comparisons such as a <= b < c, or has parts that "and" or "or" joins.
type condition struct {
	tree      *Condition
	operands  []meaning
	relations []token
	parts     []condition
}

func relations() []string { return []string{"<", "<=", ">", ">=", "==", "=", "!="} }

func chain(operands []meaning, relations []token) condition {
	c := condition{tree: &Condition{Operator: "chain"}, operands: operands, relations: relations}
	for i, t := range relations {
		if t.text == "=" {
			t.text = "=="
		}
		c.tree.Parts = append(c.tree.Parts, comparison(operands[i].tree, t.text, operands[i+1].tree))
	}
	return c
}

func (p *parser) condition() condition {
	return p.joined("or", func() condition { return p.joined("and", p.comparisons) })
}

func (p *parser) joined(word string, part func() condition) condition {
	c := condition{tree: &Condition{Operator: word}}
	for more := true; more; more = p.acceptWord(word) {
		next := part()
		c.parts, c.tree.Parts = append(c.parts, next), append(c.tree.Parts, next.tree)
	}
	if len(c.parts) == 1 {
		return c.parts[0]
	}
	return c
}

func (p *parser) comparisons() condition {
	if p.text == "(" && p.enclosesCondition() {
		defer p.nest()()
		p.advance()
		inner := p.condition()
		p.expect(")")
		return inner
	}
	operands := []meaning{p.expression()}
	var between []token
	for t := p.token; p.accept(relations()...); t = p.token {
		operands, between = append(operands, p.expression()), append(between, t)
	}
	if len(between) == 0 {
		p.requireOperator()
		p.fail("expected a comparison such as >=, found %v", p.token)
	}
	return chain(operands, between)
}

// enclosesCondition reports whether the parenthesis that is next has a comparison in it that belongs to no "if".
func (p *parser) enclosesCondition() bool {
	depth, tests := 0, 0
	for ahead := p.scanner; ahead.kind != endOfLine; ahead.advance() {
		switch text := ahead.text; {
		case text == "(":
			depth++
		case text == ")" && depth == 1:
			return false
		case text == ")":
			depth--
		case text == "if":
			tests++
		case text == "then":
			tests--
		case tests == 0 && slices.Contains(relations(), text):
			return true
		}
	}
	return false
}

// goals returns what a chain says of the given values of its operands.
func (c condition) goals(forms []Form) (goals []Goal) {
	for i, t := range c.relations {
		left, right := forms[i], forms[i+1]
		g := Goal{Fact: Fact{Form: left.minus(right)}, Line: t.line, Column: t.column}
		if right.isConstant() {
			g.Sign, g.Bound = 1, right.Const
		} else if left.isConstant() {
			g.Sign, g.Bound = -1, left.Const
		}
		if t.text[0] == '<' {
			g = g.reversed()
		}
		g.Relation = map[string]Relation{"<": Positive, ">": Positive, "==": Zero, "=": Zero, "!=": NonZero}[t.text]
		goals = append(goals, g)
	}
	return goals
}

func (g Goal) reversed() Goal {
	g.Form, g.Sign = g.Form.neg(), -g.Sign
	return g
}

// An outcome is a way in which a condition comes to hold, or to fail.
type outcome struct {
	path  path
	holds bool
}

// outcomes evaluates a condition from left to right, and stops as soon as its value is known.
func (c condition) outcomes(at token) (all []outcome) {
	if c.parts != nil {
		undecided := c.tree.Operator == "and"
		all = []outcome{{holds: undecided}}
		for _, part := range c.parts {
			all = fewCases(at, continued(all, undecided, part.outcomes(at)))
		}
		return all
	}
	for _, j := range jointly(at, c.operands...) {
		here := []outcome{{j.path, true}}
		for _, g := range c.goals(j.forms) {
			here = continued(here, true, tested(g.Fact))
		}
		all = fewCases(at, append(all, here...))
	}
	return all
}

// continued follows those outcomes that have the given value by the next ones.
func continued(outcomes []outcome, value bool, next []outcome) (all []outcome) {
	for _, o := range outcomes {
		if o.holds != value {
			all = append(all, o)
			continue
		}
		for _, n := range next {
			if both, possible := o.path.then(n.path...); possible {
				all = append(all, outcome{both, n.holds})
			}
		}
	}
	return all
}

// tested decides a fact by tests of whether forms are at least 0.
func tested(f Fact) []outcome {
	switch f.Relation {
	case Positive:
		return negated(tested(Fact{Form: f.Form.neg()}))
	case Zero:
		return continued(tested(Fact{Form: f.Form}), true, tested(Fact{Form: f.Form.neg()}))
	case NonZero:
		return negated(tested(Fact{Form: f.Form, Relation: Zero}))
	}
	if f.Form.isConstant() {
		return []outcome{{holds: f.Form.Const.Sign() >= 0}}
	}
	fails := event{test: formatForm(f.Form), opposite: formatForm(f.Form.neg()), form: f.Form}
	holds := fails
	holds.holds = true
	return []outcome{{path{holds}, true}, {path{fails}, false}}
}

func negated(outcomes []outcome) []outcome {
	for i := range outcomes {
		outcomes[i].holds = !outcomes[i].holds
	}
	return outcomes
}
