package analysis

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A postcondition is an ensures directive of this package, or of an interface of another.
type postcondition struct {
	summary.Postcondition
	fn        *types.Func
	directive summary.Directive // it has no comment if it is imported

	bodies    map[*ssa.Function]*site.Site
	withdrawn bool
}

// preparePostconditions finds the bodies that have to show each.
func (a *packageAnalysis) preparePostconditions() {
	a.importPostconditions()
	a.lowering.Duties, a.lowering.Ensures = map[*ssa.Function][]lower.Duty{}, a.postconditionsOf
	for _, post := range a.source.ensures {
		post.bodies = map[*ssa.Function]*site.Site{}
		for _, fn := range a.bodiesOf(post) {
			decl := fn.Syntax().(*ast.FuncDecl)
			s := &site.Site{Kind: site.Assert, Node: post.directive.Comment, Function: a.pass.Pkg.Name() + "." + site.DeclName(decl)}
			if s.Stated = (&site.Stated{Directive: post.directive, Name: post.Name}); post.OfInterface {
				s.Node, s.Stated.Text = decl.Name, post.Text+" of "+post.fn.FullName()
			}
			s.Pos, post.bodies[fn] = s.Node.Pos(), s
			a.lowering.Duties[fn] = append(a.lowering.Duties[fn], lower.Duty{Postcondition: post.Postcondition, Site: s})
		}
	}
}

// importPostconditions adds those of the interfaces of the imports, which types of this package may implement.
func (a *packageAnalysis) importPostconditions() {
	for _, pkg := range a.pass.Pkg.Imports() {
		if library.IsStandard(pkg.Path()) {
			continue
		}
		for _, name := range pkg.Scope().Names() {
			methods, ok := pkg.Scope().Lookup(name).Type().Underlying().(*types.Interface)
			if !ok {
				continue
			}
			for method := range methods.Methods() {
				if a.statesPostconditions(method.Origin()) {
					continue
				}
				for _, post := range a.importedDirectives(method.Origin()).Ensures {
					d := summary.Directive{Name: summary.Ensures, Text: post.Text}
					a.source.ensures = append(a.source.ensures, &postcondition{Postcondition: post, fn: method.Origin(), directive: d})
				}
			}
		}
	}
}

func (a *packageAnalysis) statesPostconditions(fn *types.Func) bool {
	return slices.ContainsFunc(a.source.ensures, func(post *postcondition) bool { return post.fn == fn })
}

// postconditionsOf returns those that a call may rely on.
func (a *packageAnalysis) postconditionsOf(fn *types.Func) (list []summary.Postcondition) {
	if !a.statesPostconditions(fn) {
		return a.importedDirectives(fn).Ensures
	}
	for _, post := range a.source.ensures {
		if post.fn == fn && !post.withdrawn {
			list = append(list, post.Postcondition)
		}
	}
	return list
}

// bodiesOf returns the functions of the package that a call which relies on a postcondition may run.
func (a *packageAnalysis) bodiesOf(post *postcondition) (bodies []*ssa.Function) {
	for _, fn := range a.functions {
		if fn.Object() == post.fn || post.OfInterface && a.mayImplement(fn, post.fn) {
			bodies = append(bodies, fn)
		}
	}
	return bodies
}

// mayImplement reports whether fn may be called as a method of an interface, by its own type or by one that embeds that.
func (a *packageAnalysis) mayImplement(fn *ssa.Function, method *types.Func) bool {
	isAlike := fn.Signature.Recv() != nil && fn.Object().Id() == method.Id() && gotype.MayBeSameSignature(fn.Signature, method.Signature())
	if !isAlike || a.lowering.Memory.ReachOf(fn) == memory.Sealed {
		return false
	} else if !method.Exported() {
		return true // another package can put the rest together by embedding, and cannot check this body
	}
	for _, tv := range a.source.info.Types {
		if !tv.IsType() || !hasMethodsBeside(tv.Type, method) {
			continue
		}
		found, _, _ := types.LookupFieldOrMethod(tv.Type, true, method.Pkg(), method.Name())
		own, ok := found.(*types.Func)
		if !ok {
			continue
		}
		// A smaller interface that a struct embeds may hold any type with this one method.
		delegates := !types.IsInterface(tv.Type) && isAbstract(own) && !hasMethodsBeside(own.Signature().Recv().Type(), method)
		if delegates || own.Origin() == fn.Object() {
			return true
		}
	}
	return false
}

// hasMethodsBeside reports whether t has each name of the interface that declares a method.
func hasMethodsBeside(t types.Type, method *types.Func) bool {
	for wanted := range method.Signature().Recv().Type().Underlying().(*types.Interface).Methods() {
		if found, _, _ := types.LookupFieldOrMethod(t, true, wanted.Pkg(), wanted.Name()); found == nil {
			return false
		}
	}
	return true
}

func (a *packageAnalysis) withdrawPostconditions() (failed bool) {
	for _, post := range a.source.ensures {
		for fn, s := range post.bodies {
			if !post.withdrawn && !a.proofs.Of(fn).Shows(s) {
				post.withdrawn, failed = true, true
			}
		}
	}
	return failed
}

// endOf returns where a return statement is, or the brace at which the function returns without one.
func endOf(ret ssa.Instruction) token.Pos {
	if ret.Pos().IsValid() {
		return ret.Pos()
	}
	return ret.Parent().Syntax().End() - 1
}
