// Package client plays a program that uses a package from outside.
//
// It builds the values of the package's types as such a program has to: by their constructors, with
// options, and by calls of a few exported methods. Which of those, and with what, is up to the input.
package client

import (
	"cmp"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Catalogue knows what a package offers for making values of its types.
type Catalogue struct {
	pkg     *types.Package
	makers  map[*types.TypeName][]*ssa.Function // the simplest first
	methods map[*types.TypeName][]*ssa.Function // exported ones
	uses    map[*ssa.Function]*fieldUses
}

// Limits on the ways to build one value.
const (
	maxMakers        = 4
	maxOptions       = 40
	maxInnerMakeCall = 2 // how far below a constructor the value that it returns in an interface may be made
)

// NewCatalogue takes the functions of a package, less those of its tests.
func NewCatalogue(pkg *types.Package, functions []*ssa.Function) *Catalogue {
	c := &Catalogue{
		pkg: pkg, makers: map[*types.TypeName][]*ssa.Function{},
		methods: map[*types.TypeName][]*ssa.Function{}, uses: map[*ssa.Function]*fieldUses{},
	}
	for _, fn := range functions {
		if !IsExported(fn) {
			continue
		}
		owner := c.Owner(fn)
		if owner != nil {
			c.methods[owner] = append(c.methods[owner], fn)
		}
		results := fn.Signature.Results()
		if results.Len() == 0 || owner != nil && !owner.Exported() {
			continue
		}
		for _, made := range append(c.boxedBy(fn, maxInnerMakeCall), c.nameOf(results.At(0).Type())) {
			if made != nil && made != owner && !c.takes(fn, made) && !slices.Contains(c.makers[made], fn) {
				c.makers[made] = append(c.makers[made], fn)
			}
		}
	}
	allocated := c.allocatedBy(functions)
	for name, makers := range c.makers {
		if gotype.StructOf(name.Type()) != nil && !allocated[name] {
			// They only hand back what their users have made.
			delete(c.makers, name)
			continue
		}
		slices.SortStableFunc(makers, func(a, b *ssa.Function) int { return cmp.Compare(c.difficulty(a), c.difficulty(b)) })
		if isOption(name) {
			c.makers[name] = makers[:min(len(makers), maxOptions)]
		} else {
			c.makers[name] = makers[:min(len(makers), maxMakers)]
		}
	}
	return c
}

// isOption reports whether the values of a type are code, of which each maker gives another.
func isOption(name *types.TypeName) bool {
	_, isFunction := name.Type().Underlying().(*types.Signature)
	return isFunction || types.IsInterface(name.Type())
}

// IsExported reports whether fn is declared with an exported name.
func IsExported(fn *ssa.Function) bool {
	return fn.Parent() == nil && fn.Object() != nil && token.IsExported(fn.Name())
}

// nameOf returns the type of the package that t is or points to, or nil.
func (c *Catalogue) nameOf(t types.Type) *types.TypeName {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() == c.pkg {
		return named.Origin().Obj()
	}
	return nil
}

// Owner returns the type whose method fn is, or nil.
func (c *Catalogue) Owner(fn *ssa.Function) *types.TypeName {
	if receiver := fn.Signature.Recv(); receiver != nil {
		return c.nameOf(receiver.Type())
	}
	return nil
}

func (c *Catalogue) takes(fn *ssa.Function, name *types.TypeName) bool {
	return slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return c.nameOf(p.Type()) == name })
}

// boxedBy returns the types whose values fn may return in an interface.
func (c *Catalogue) boxedBy(fn *ssa.Function, depth int) (names []*types.TypeName) {
	results := fn.Signature.Results()
	if results.Len() == 0 || !types.IsInterface(results.At(0).Type()) || run.IsError(results.At(0).Type()) {
		return nil
	}
	for _, b := range fn.Blocks {
		ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return)
		if !ok {
			continue
		}
		result := ret.Results[0]
		if part, ok := result.(*ssa.Extract); ok {
			result = part.Tuple
		}
		if boxing, ok := result.(*ssa.MakeInterface); ok {
			names = append(names, c.nameOf(boxing.X.Type()))
		} else if call, ok := result.(*ssa.Call); ok && call.Call.StaticCallee() != nil && depth > 0 {
			names = append(names, c.boxedBy(call.Call.StaticCallee(), depth-1)...)
		}
	}
	return names
}

// difficulty is low for a plain constructor.
func (c *Catalogue) difficulty(fn *ssa.Function) (n int) {
	if !strings.HasPrefix(fn.Name(), "New") {
		n += 4
	}
	if fn.Signature.Recv() != nil {
		n += 6
	}
	for _, p := range fn.Params {
		if n++; c.nameOf(p.Type()) != nil && gotype.Pointee(p.Type()) != nil {
			n += 2
		}
	}
	return n
}

// IsEntry reports whether a program can call fn from outside, or is the one that starts with it.
func (c *Catalogue) IsEntry(fn *ssa.Function) bool {
	if c.pkg.Name() == "main" {
		return fn.Name() == "main" && fn.Signature.Recv() == nil
	}
	owner := c.Owner(fn)
	return IsExported(fn) && (owner == nil || owner.Exported() || len(c.makers[owner]) > 0)
}

// Builds reports whether a client makes some argument of fn by other calls.
func (c *Catalogue) Builds(fn *ssa.Function) bool {
	return slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return c.isBuilt(c.nameOf(p.Type())) })
}

// Built returns the type that t is or points to, if a client makes its values by calls, or else nil.
func (c *Catalogue) Built(t types.Type) *types.TypeName {
	if name := c.nameOf(t); c.isBuilt(name) {
		return name
	}
	return nil
}

// isBuilt reports whether the values of a type have a form that only the package can give them.
func (c *Catalogue) isBuilt(name *types.TypeName) bool {
	if name == nil {
		return false
	}
	hasMakers := len(c.makers[name]) > 0
	switch t := name.Type().Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), isPrivate) && (hasMakers || name.Exported())
	case *types.Signature, *types.Interface:
		return hasMakers
	}
	return hasMakers && (run.IsText(name.Type()) || !name.Exported())
}

func isPrivate(field *types.Var) bool { return !field.Exported() && field.Name() != "_" }
