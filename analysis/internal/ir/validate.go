package ir

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/polyan/polyan/domain/interval"
)

// Validate returns the first way in which f breaks the rules of this package, or nil.
// They hold of a function as it is built. [Func.Slice] drops definitions, so its result may break them.
func (f *Func) Validate() error {
	v := &validator{Func: f, definitions: make([]point, len(f.Vars)), checks: map[int]bool{}, probes: map[int]bool{}}
	for _, step := range []func() error{v.graph, v.ranges, v.defineAll, v.useAll} {
		if err := step(); err != nil {
			return fmt.Errorf("invalid IR of %s: %w", f.Name, err)
		}
	}
	return nil
}

// A point lies before a statement of a block. At -1 are the moves into the block.
type point struct {
	block *Block
	index int
}

type validator struct {
	*Func
	order          *Order
	parents        []*Block
	definitions    []point // by variable
	checks, probes map[int]bool
}

func (v *validator) graph() error {
	if len(v.Blocks) == 0 || len(v.Blocks[0].Preds) > 0 {
		return errors.New("there is no first block without predecessors")
	}
	isOurs := func(b *Block) bool {
		return b != nil && 0 <= b.Index && b.Index < len(v.Blocks) && v.Blocks[b.Index] == b
	}
	for i, b := range v.Blocks {
		if b.Index != i {
			return fmt.Errorf("block %d has the index %d", i, b.Index)
		}
		for _, e := range b.Succs {
			if e.From != b || !isOurs(e.To) || !slices.Contains(e.To.Preds, e) {
				return fmt.Errorf("an edge out of b%d is not listed at both ends", i)
			}
		}
		for _, e := range b.Preds {
			if e.To != b || !isOurs(e.From) || !slices.Contains(e.From.Succs, e) {
				return fmt.Errorf("an edge into b%d is not listed at both ends", i)
			}
		}
	}
	v.order = v.Order()
	v.parents = v.order.Dominators()
	return nil
}

func (v *validator) ranges() error {
	for x, info := range v.Vars {
		if info.Range.IsEmpty() || info.Range.BitLen() > 64 {
			return fmt.Errorf("%v has the range %v", Var(x), info.Range)
		} else if slices.ContainsFunc(info.Companions, v.isUndeclared) {
			return fmt.Errorf("a companion of %v is not declared", Var(x))
		}
	}
	return nil
}

func (v *validator) isUndeclared(x Var) bool { return x < 0 || int(x) >= len(v.Vars) }

func (v *validator) defineAll() error {
	for _, b := range v.order.Blocks {
		params, err := v.parameters(b)
		if err != nil {
			return err
		} else if err := v.define(params, point{b, -1}); err != nil {
			return err
		}
		for i, s := range b.Stmts {
			if err := v.define(Defs(s), point{b, i}); err != nil {
				return err
			}
		}
	}
	return nil
}

// parameters returns the variables that the edges into b set, on which they must agree.
func (v *validator) parameters(b *Block) (params []Var, err error) {
	first := true
	for _, e := range b.Preds {
		if !v.order.Reaches(e.From) {
			continue
		}
		var set []Var
		for _, m := range e.Moves {
			set = append(set, m.Dst)
		}
		if slices.Sort(set); !first && !slices.Equal(set, params) {
			return nil, fmt.Errorf("one edge into b%d sets %v, and another %v", b.Index, params, set)
		}
		params, first = set, false
	}
	return params, nil
}

func (v *validator) define(vars []Var, at point) error {
	for _, x := range vars {
		if v.isUndeclared(x) {
			return fmt.Errorf("b%d sets %v, which is not declared", at.block.Index, x)
		} else if v.definitions[x].block != nil {
			return fmt.Errorf("%v is set in b%d and again in b%d", x, v.definitions[x].block.Index, at.block.Index)
		}
		v.definitions[x] = at
	}
	return nil
}

func (v *validator) useAll() error {
	for _, b := range v.order.Blocks {
		for i, s := range b.Stmts {
			if err := v.statement(s, point{b, i}); err != nil {
				return fmt.Errorf("b%d: %s: %w", b.Index, stmtString(s), err)
			}
		}
		for _, e := range b.Succs {
			if err := v.edge(e); err != nil {
				return fmt.Errorf("b%d: goto b%d: %w", b.Index, e.To.Index, err)
			}
		}
	}
	return nil
}

func (v *validator) edge(e *Edge) (err error) {
	vars := e.Guard.AppendVars(nil)
	for _, c := range e.Guard {
		err = cmp.Or(err, canonical(c.Expr))
	}
	for _, m := range e.Moves {
		vars, err = m.Src.AppendVars(vars), cmp.Or(err, canonical(m.Src), withinLimits(m.Src))
	}
	return cmp.Or(err, v.use(vars, point{e.From, len(e.From.Stmts)}))
}

func (v *validator) statement(s Stmt, at point) (err error) {
	MapStmt(s, func(e Expr) Expr {
		err = cmp.Or(err, canonical(e))
		return e
	})
	switch s := s.(type) {
	case *Define:
		at.index++ // its cases speak of its own variables
	case *Wrap:
		err = cmp.Or(err, withinLimits(s.Src), isType(s.Type))
	case *Arith:
		err = cmp.Or(err, withinLimits(s.X), withinLimits(s.Y), isType(s.Type))
	case *Check:
		if s.Fits && len(s.With) == 0 {
			return errors.New("it does not say which result must fit")
		}
		err = cmp.Or(err, claimID(s.ID, v.NumChecks, v.checks))
	case *Probe:
		err = cmp.Or(err, claimID(s.ID, v.NumProbes, v.probes))
	}
	return cmp.Or(err, v.use(AppendUses(nil, s), at))
}

// use requires that every path to a point sets vars.
func (v *validator) use(vars []Var, at point) error {
	for _, x := range vars {
		if v.isUndeclared(x) || v.definitions[x].block == nil {
			return fmt.Errorf("%v is never set", x)
		}
		definition, b := v.definitions[x], at.block
		for b != nil && b != definition.block {
			b = v.parents[b.Index]
		}
		if b == nil || b == at.block && definition.index >= at.index {
			return fmt.Errorf("the definition of %v does not dominate this use", x)
		}
	}
	return nil
}

func canonical(e Expr) error {
	for i, t := range e.Terms {
		if t.Coeff == 0 || i > 0 && e.Terms[i-1].Var >= t.Var {
			return errors.New("an expression has a zero coefficient, or its terms are out of order")
		}
	}
	return nil
}

func withinLimits(e Expr) error {
	if !e.WithinLimits() {
		return fmt.Errorf("%v is too large", e)
	}
	return nil
}

func isType(r interval.Interval) error {
	if size := r.Hi.Sub(r.Lo).Plus(1); r.IsEmpty() || size != interval.Pow2(size.BitLen()-1) {
		return fmt.Errorf("the size of %v is not a power of two", r)
	}
	return nil
}

func claimID(id, count int, taken map[int]bool) error {
	if id < 0 || id >= count || taken[id] {
		return errors.New("its ID is out of range or taken")
	}
	taken[id] = true
	return nil
}
