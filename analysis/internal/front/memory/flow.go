package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// This file finds where function values go, by putting all that may hold the same one into one set
// (Steensgaard, "Points-to Analysis in Almost Linear Time"). A list, map or pointer is one with its contents.

// A flow is a set of values and places that may hold the same functions.
type flow struct {
	parent  *flow
	isOpen  bool // other functions may get in, or these may be called unseen
	targets []*ssa.Function
}

func (f *flow) find() *flow {
	for f.parent != nil {
		if f.parent.parent != nil {
			f.parent = f.parent.parent
		}
		f = f.parent
	}
	return f
}

// unite merges two sets, and reports whether they were apart.
func (f *flow) unite(g *flow) bool {
	if f, g = f.find(), g.find(); f == g {
		return false
	} else if len(f.targets) < len(g.targets) {
		f, g = g, f
	}
	g.parent, f.isOpen, f.targets, g.targets = f, f.isOpen || g.isOpen, append(f.targets, g.targets...), nil
	return true
}

// open marks the set, and reports whether it was not yet.
func (f *flow) open() bool {
	wasOpen := f.find().isOpen
	f.find().isOpen = true
	return !wasOpen
}

type flowSurvey struct {
	*Package
	carriers map[types.Type]bool
	values   map[ssa.Value]*flow
	fields   map[Class]*flow
	results  map[*ssa.Function]*flow
	taken    []ssa.Value // functions and closures
	calls    []ssa.CallInstruction
}

func newFlowSurvey(p *Package) *flowSurvey {
	return &flowSurvey{Package: p, carriers: map[types.Type]bool{}, values: map[ssa.Value]*flow{}, fields: map[Class]*flow{}, results: map[*ssa.Function]*flow{}}
}

// carries reports whether a value of type t may lead to a function, other than through a field, an interface or the key of a map.
func (s *flowSurvey) carries(t types.Type) bool {
	if _, isBasic := t.(*types.Basic); isBasic {
		return false
	} else if p, ok := t.(*types.Pointer); ok {
		return s.carries(p.Elem()) // pointer types are made anew for each instruction
	}
	carries, ok := s.carriers[t]
	if ok {
		return carries
	}
	s.carriers[t] = false
	switch u := t.Underlying().(type) {
	case *types.Signature:
		carries = true
	case *types.Tuple:
		carries = slices.ContainsFunc(slices.Collect(u.Variables()), func(v *types.Var) bool { return s.carries(v.Type()) })
	case interface{ Elem() types.Type }:
		carries = s.carries(u.Elem())
	}
	s.carriers[t] = carries
	return carries
}

func (s *flowSurvey) of(v ssa.Value) *flow {
	if f := s.values[v]; f != nil {
		return f
	}
	f := new(flow)
	switch v := v.(type) {
	case *ssa.Const:
		return f
	case *ssa.Function, *ssa.MakeClosure:
		fn, _ := FunctionOf(v)
		if f.isOpen = s.functions[fn] == nil || isInGenericCode(fn); !f.isOpen {
			f.targets, s.taken = []*ssa.Function{fn}, append(s.taken, v)
		}
	case *ssa.Global:
		f.isOpen = v.Pkg != s.pkg || token.IsExported(v.Name()) || s.external(v.Name())
	case *ssa.Parameter:
		f.isOpen = true
	}
	s.values[v] = f
	return f
}

func isInGenericCode(fn *ssa.Function) bool { return fn.TypeParams().Len() > 0 }

func (s *flowSurvey) field(class Class) *flow {
	if s.fields[class] == nil {
		s.fields[class] = new(flow)
	}
	return s.fields[class]
}

// resultsOf returns the set of all that a function of the package returns.
func (s *flowSurvey) resultsOf(fn *ssa.Function) *flow {
	if s.results[fn] == nil {
		isNamedOutside := fn.Parent() == nil && (token.IsExported(fn.Name()) || s.external(fn.Name()))
		s.results[fn] = &flow{isOpen: isNamedOutside || fn.Signature.Recv() != nil || isInGenericCode(fn)}
	}
	return s.results[fn]
}

// instruction follows the functions among the operands and the result of instr.
//
// Soundness (rule 18): a set stays closed only through the instructions listed here, outside generic code. Any other opens it.
func (s *flowSurvey) instruction(instr ssa.Instruction, operands []*ssa.Value) {
	result, _ := instr.(ssa.Value)
	var callee *ssa.Value
	if call, ok := instr.(ssa.CallInstruction); ok && !call.Common().IsInvoke() {
		callee = &call.Common().Value
		if result = nil; call.Value() != nil {
			result = call.Value()
		}
	} else if closure, ok := instr.(*ssa.MakeClosure); ok {
		callee = &closure.Fn
	}
	var held []*flow
	for _, v := range operands {
		if v != callee && *v != nil && s.carries((*v).Type()) {
			held = append(held, s.of(*v))
		}
	}
	var made *flow
	if result != nil && s.carries(result.Type()) {
		made = s.of(result)
	}
	if !s.follow(instr, held, made) {
		for _, f := range append(held, made) {
			if f != nil {
				f.open()
			}
		}
	}
}

// follow unites what an instruction moves between the sets of its operands and of its result, and reports whether it knows all of that.
func (s *flowSurvey) follow(instr ssa.Instruction, held []*flow, made *flow) bool {
	if isInGenericCode(instr.Parent()) {
		s.followGeneric(instr)
		return false
	}
	switch instr := instr.(type) {
	case *ssa.BinOp, *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice:
		return true
	case *ssa.MapUpdate:
		uniteAll(made, held)
		return !s.carries(instr.Key.Type())
	case *ssa.Store, *ssa.IndexAddr, *ssa.Index, *ssa.Lookup, *ssa.Slice, *ssa.Phi, *ssa.Extract, *ssa.ChangeType:
		uniteAll(made, held)
		return true
	case *ssa.UnOp:
		uniteAll(made, held)
		return instr.Op == token.MUL
	case *ssa.FieldAddr, *ssa.Field:
		if made == nil {
			return true
		}
		owner, i := selected(instr.(ssa.Value))
		made.unite(s.field(s.fieldClass(owner, i)))
		field := owner.Field(i)
		return !field.Exported() && !field.Embedded() && field.Pkg() == s.pkg.Pkg
	case *ssa.Convert:
		s.openFields(gotype.Pointee(instr.X.Type()))
		s.openFields(gotype.Pointee(instr.Type()))
	case *ssa.Return:
		if held != nil {
			uniteAll(s.resultsOf(instr.Parent()), held)
		}
		return true
	case *ssa.MakeClosure:
		fn := instr.Fn.(*ssa.Function)
		for i, v := range instr.Bindings {
			if s.carries(v.Type()) {
				s.of(v).unite(s.of(fn.FreeVars[i]))
			}
		}
		return s.functions[fn] != nil
	case ssa.CallInstruction:
		return s.followCall(instr, held, made)
	}
	return false
}

// followGeneric opens what generic code may use under the name of a type parameter, where it does not look like a function.
func (s *flowSurvey) followGeneric(instr ssa.Instruction) {
	if call, ok := instr.(ssa.CallInstruction); ok && !call.Common().IsInvoke() {
		if fn, ok := call.Common().Value.(*ssa.Function); !ok {
			s.of(call.Common().Value).open()
		} else if s.functions[fn] != nil {
			s.resultsOf(fn).open()
		}
	} else if v, ok := instr.(ssa.Value); ok {
		if owner, i := selected(v); owner != nil {
			s.field(s.fieldClass(owner, i)).open()
		}
	}
}

func (s *flowSurvey) followCall(instr ssa.CallInstruction, held []*flow, made *flow) bool {
	switch callee := instr.Common().Value.(type) {
	case *ssa.Builtin:
		uniteAll(made, held)
		return slices.Contains([]string{"len", "cap", "append", "copy", "delete", "clear"}, callee.Name())
	case *ssa.Function:
		if s.functions[callee] == nil {
			return false
		} else if made != nil {
			made.unite(s.resultsOf(callee))
		}
	default:
		if instr.Common().IsInvoke() {
			return false
		}
		s.of(callee)
		s.calls = append(s.calls, instr)
	}
	for _, argument := range held {
		argument.open()
	}
	return true
}

func uniteAll(first *flow, others []*flow) {
	for _, f := range others {
		if first == nil {
			first = f
		}
		first.unite(f)
	}
}

// openFields opens the fields in a value of type t, which is seen as raw memory.
func (s *flowSurvey) openFields(t types.Type) {
	if t == nil {
		return
	}
	switch t := t.Underlying().(type) {
	case *types.Array:
		s.openFields(t.Elem())
	case *types.Struct:
		for i := range t.NumFields() {
			s.field(s.fieldClass(t, i)).open()
			s.openFields(t.Field(i).Type())
		}
	}
}

// passResults hands what the targets of each call return to that call, and reports whether anything has changed.
func (s *flowSurvey) passResults() (changed bool) {
	for _, v := range s.taken {
		if fn, _ := FunctionOf(v); s.of(v).find().isOpen && s.results[fn] != nil {
			changed = s.results[fn].open() || changed
		}
	}
	for _, call := range s.calls {
		callees := s.of(call.Common().Value).find()
		if !s.returnsFunctions(call) {
			continue
		} else if callees.isOpen {
			changed = s.of(call.Value()).open() || changed
			continue
		}
		for _, fn := range slices.Clone(callees.targets) {
			changed = s.of(call.Value()).unite(s.resultsOf(fn)) || changed
		}
	}
	return changed
}

func (s *flowSurvey) returnsFunctions(call ssa.CallInstruction) bool {
	return call.Value() != nil && s.carries(call.Value().Type())
}

// finish notes the calls whose targets are all known, and the functions whose calls are.
func (s *flowSurvey) finish() {
	for s.passResults() {
	}
	dispatches, unfollowed := map[*flow]*Dispatch{}, map[*flow]bool{}
	for _, call := range s.calls {
		callees := s.of(call.Common().Value).find()
		isOther := func(fn *ssa.Function) bool {
			return !types.IdenticalIgnoreTags(fn.Signature, call.Common().Signature())
		}
		if callees.isOpen || callees.targets == nil || slices.ContainsFunc(callees.targets, isOther) {
			unfollowed[callees] = true
			continue
		} else if dispatches[callees] == nil {
			targets := slices.SortedFunc(slices.Values(callees.targets), func(a, b *ssa.Function) int { return int(a.Pos() - b.Pos()) })
			dispatches[callees] = &Dispatch{"the functions that are kept with " + targets[0].String(), slices.Compact(targets)}
		}
		if fn, _ := s.Callee(call.Common()); fn == nil {
			s.dispatches[call.Common()] = dispatches[callees]
		}
	}
	for _, v := range s.taken {
		if fn, ok := v.(*ssa.Function); ok && !unfollowed[s.of(v).find()] {
			s.dispatched[fn] = dispatches[s.of(v).find()].IsFollowed()
		}
	}
}
