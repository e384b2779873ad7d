package inequality

import (
	"math/big"
	"slices"
)

// A meaning is what an expression stands for: a form in each of the cases that its conditions make.
type meaning struct {
	tree  *Expr
	cases []alternative
}

type alternative struct {
	path path
	form Form
}

// A path is what happens on the way to a value, in order. It is immutable. The paths of an expression make a
// tree, which forks at each test: so exactly one is taken at any point, and an operation is met before its value is tested.
type path []event

// An event is an operation that must be defined, or the outcome of a test whether a form is at least 0.
type event struct {
	node     int
	test     string // the form as text, or "" for an operation
	opposite string // the text of its negative
	form     Form
	holds    bool
}

// contradicts reports whether two outcomes differ for one form, or say that both a form and its negative are below 0.
func (e event) contradicts(other event) bool {
	return e.test != "" && !e.holds && (other.holds && other.test == e.test || !other.holds && other.test == e.opposite)
}

// fact returns what the outcome of a test says.
func (e event) fact() Fact {
	if e.holds {
		return Fact{Form: e.form, IsCase: true}
	}
	return Fact{Form: e.form.neg(), Relation: Positive, IsCase: true}
}

// then returns p followed by the events that are new to it, or false if the two contradict each other.
func (p path) then(events ...event) (path, bool) {
	joined := slices.Clip(p)
	for _, e := range events {
		if slices.ContainsFunc(p, func(old event) bool { return e.contradicts(old) || old.contradicts(e) }) {
			return nil, false
		}
		if !slices.ContainsFunc(p, func(old event) bool { return old.node == e.node && old.test == e.test }) {
			joined = append(joined, e)
		}
	}
	return joined, true
}

// A joint is a case of several expressions at once.
type joint struct {
	path  path
	forms []Form
}

func jointly(at token, operands ...meaning) []joint {
	joints := []joint{{}}
	for _, operand := range operands {
		var longer []joint
		for _, j := range joints {
			for _, c := range operand.cases {
				if both, possible := j.path.then(c.path...); possible {
					longer = append(longer, joint{both, append(slices.Clip(j.forms), c.form)})
				}
			}
		}
		joints = fewCases(at, longer)
	}
	return joints
}

func fewCases[T any](at token, cases []T) []T {
	if len(cases) > maxCases {
		at.fail("the conditions make more than the limit of %d cases", maxCases)
	}
	return cases
}

func plain(tree *Expr, f Form) meaning { return meaning{tree, []alternative{{form: f}}} }

func rational(k *big.Rat) meaning { return plain(&Expr{Operator: Number, Number: k}, constant(k)) }

func numeral(n int64) meaning { return rational(integer(n)) }

// constant returns the value of an expression that is the same rational everywhere.
func (m meaning) constant() (*big.Rat, bool) {
	return m.cases[0].form.Const, len(m.cases) == 1 && m.cases[0].form.isConstant()
}

// operate applies an operation in each case of its operands.
func (p *parser) operate(at token, tree Expr, build func(operands []Form) Form, operands ...meaning) meaning {
	if p.skimming {
		return numeral(1)
	}
	result := meaning{tree: &tree}
	for _, operand := range operands {
		tree.Args = append(tree.Args, operand.tree)
	}
	for _, j := range jointly(at, operands...) {
		p.partial = nil
		form := limited(at, build(j.forms))
		if p.locals != nil {
			p.spend(at, weight(j.forms))
		}
		for _, node := range p.partial {
			j.path, _ = j.path.then(event{node: node})
		}
		result.cases = append(result.cases, alternative{j.path, form})
	}
	return result
}

// weight returns for how many operands some long forms count. The first is mostly a running sum, which is only copied.
func weight(forms []Form) (operands int) {
	for i, f := range forms {
		if i == 0 && len(forms) > 1 {
			operands += len(f.Terms) / 256
		} else {
			operands += len(f.Terms) / 8
		}
	}
	return operands
}

func (p *parser) add(at token, x, y meaning) meaning {
	return p.operate(at, Expr{Operator: Plus}, func(f []Form) Form { return f[0].plus(integer(1), f[1]) }, x, y)
}

func (p *parser) subtract(at token, x, y meaning) meaning {
	return p.operate(at, Expr{Operator: Minus}, func(f []Form) Form { return f[0].minus(f[1]) }, x, y)
}

func (p *parser) negate(at token, x meaning) meaning {
	return p.operate(at, Expr{Operator: Negative}, func(f []Form) Form { return f[0].neg() }, x)
}

func (p *parser) multiply(at token, x, y meaning) meaning {
	return p.operate(at, Expr{Operator: Times}, func(f []Form) Form { return p.mul(at, f[0], f[1]) }, x, y)
}

func (p *parser) divide(at site, x, y meaning) meaning {
	tree := Expr{Operator: Over}
	if k, ok := y.constant(); !ok || k.Sign() == 0 {
		tree.Needs = withZero(y.tree, "!=")
	}
	return p.operate(at.token, tree, func(f []Form) Form { return p.div(at, f[0], f[1]) }, x, y)
}

// elementary applies a function that is an operation of its own.
func (p *parser) elementary(at site, name string, x meaning) meaning {
	tree := Expr{Operator: Call, Name: name}
	op := map[string]Op{"sqrt": Sqrt, "exp": Exp, "log": Log, "sin": Sin, "cos": Cos, "atan": Atan}[name]
	switch op {
	case Sqrt:
		tree.Needs = withZero(x.tree, ">=")
	case Log:
		tree.Needs = withZero(x.tree, ">")
	}
	return p.operate(at.token, tree, func(f []Form) Form { return p.apply(at, op, f[0]) }, x)
}

// called returns m as the value of a function that is defined by others.
func (m meaning) called(name string, args ...meaning) meaning {
	m.tree = &Expr{Operator: Call, Name: name, Expansion: m.tree}
	for _, arg := range args {
		m.tree.Args = append(m.tree.Args, arg.tree)
	}
	return m
}

// raise needs a base that is not negative unless the exponent is an integer, and one that is positive
// unless the exponent is also a positive constant.
func (p *parser) raise(at site, base, exponent meaning) meaning {
	k, isConstant := exponent.constant()
	twice := new(big.Rat).Add(k, k)
	with := func(k *big.Rat) meaning {
		return meaning{rational(k).tree, []alternative{{exponent.cases[0].path, constant(k)}}}
	}
	switch {
	case p.skimming:
		return base
	case !isConstant || !twice.IsInt():
		return p.realPower(at, base, exponent)
	case !k.IsInt():
		return p.raise(at, p.elementary(at, "sqrt", base), with(twice))
	case k.Sign() < 0:
		return p.divide(at, numeral(1), p.raise(at, base, with(new(big.Rat).Neg(k))))
	}
	build := func(f []Form) Form { return p.power(at.token, f[0], k.Num()) }
	return p.operate(at.token, Expr{Operator: WholePower, Number: k}, build, base, exponent)
}

func (p *parser) realPower(at site, base, exponent meaning) meaning {
	power := p.elementary(at, "exp", p.multiply(at.token, exponent, p.elementary(at, "log", base))).called("power", base, exponent)
	if k, isConstant := exponent.constant(); p.Version < 2 || !isConstant || k.Sign() < 0 || p.isPositive(base) {
		return power
	}
	// A root is 0 at 0, and like the square root has no value below.
	zero := p.multiply(at.token, numeral(0), p.elementary(at, "sqrt", base))
	zero.tree = &Expr{Operator: Number, Number: integer(0), Needs: withZero(base.tree, ">=")}
	positive := token{line: at.line, column: at.column, text: ">"}
	return p.choose(at.token, chain([]meaning{base, numeral(0)}, []token{positive}), power, zero)
}

// isPositive reports whether the ranges of the variables, or an assumption, plainly keep an expression above 0.
// It only spares a case.
func (p *parser) isPositive(m meaning) bool {
	return !slices.ContainsFunc(m.cases, func(c alternative) bool {
		says := func(f Fact) bool {
			k, offset, ok := c.form.inTermsOf(f.Form)
			return ok && k.Sign() > 0 && (offset.Sign() > 0 || offset.Sign() == 0 && f.Relation == Positive)
		}
		if len(p.worlds) == 1 && slices.ContainsFunc(p.worlds[0].facts, says) {
			return false
		}
		e, _ := p.newCell(Fact{Form: c.form}, nil).Enclose(0)
		return e.empty || e.rangeOf(c.form.rounded()).Lo <= 0
	})
}

// choose returns the meaning of "if test then yes else no".
func (p *parser) choose(at token, test condition, yes, no meaning) meaning {
	if p.skimming {
		return yes
	}
	result := meaning{tree: &Expr{Operator: Choice, Test: test.tree, Args: []*Expr{yes.tree, no.tree}}}
	for _, o := range test.outcomes(at) {
		branch := no
		if o.holds {
			branch = yes
		}
		for _, c := range branch.cases {
			if both, possible := o.path.then(c.path...); possible {
				result.cases = append(result.cases, alternative{both, c.form})
			}
		}
	}
	fewCases(at, result.cases)
	return result
}

func limited(t token, f Form) Form {
	if bits(f.Const) > maxBits || slices.ContainsFunc(f.Terms, func(t Term) bool { return bits(t.Coeff) > maxBits }) {
		t.fail("a constant needs more than the limit of %d bits", maxBits)
	}
	return f
}
