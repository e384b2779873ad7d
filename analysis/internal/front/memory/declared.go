package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// Traits are what the directives of a struct type say, besides its invariant.
type Traits struct {
	HasInvariant bool
	NoZero       bool // no field of its zero value is read, or set on its own
	NoReentry    bool // while a method runs, code out of its sight leaves the receiver alone
}

// Declare notes the directives of a type of this package or another. It must come before any graph or record is asked for.
// A type with an invariant gets a record of its own, and [Record.Evasion] finds the conversions.
func (p *Package) Declare(name *types.TypeName, traits Traits) {
	if p.declared = append(p.declared, declaration{name, traits}); traits.NoReentry && name.Pkg() == p.pkg.Pkg {
		p.findOwnWrites(name)
	}
}

type declaration struct {
	name *types.TypeName
	Traits
}

// declareRecords gives each type with an invariant its own record, unless its fields can be written without its name.
func (s recordSurvey) declareRecords(records map[*types.TypeName]*Record) {
	for _, d := range s.declared {
		shared, fields := records[d.name], gotype.StructOf(d.name.Type())
		isForeign := d.name.Pkg() != s.pkg.Pkg
		if !d.HasInvariant || shared == nil && !isForeign || s.unnamed[s.structClass(d.name.Type())] {
			continue
		}
		r := &Record{Name: d.name, Struct: fields, NoZero: d.NoZero, isDeclared: true, pkg: s.Package, structs: []*types.Struct{fields}}
		if !isForeign {
			r.NeverZero, r.hasTwins = shared.NeverZero && !d.NoZero, len(shared.structs) > 1
		}
		r.listParts()
		records[d.name] = r
	}
}

// IsOpen reports whether other packages can change a part of r without calling this one: by its name, by reflection, or as a twin type.
func (r *Record) IsOpen(part int) bool {
	isLeaked := r.Name.Pkg() != r.pkg.pkg.Pkg || r.pkg.leaked[r.pkg.fieldClass(r.Struct, 0)]
	return isLeaked && (r.hasTwins || r.isExported(part))
}

// isExported reports whether a part, or a struct around it, has a name in other packages.
func (r *Record) isExported(part int) bool {
	s := r.Struct
	for _, i := range r.Parts[part].Path {
		if field := s.Field(i); field.Exported() || !field.Embedded() {
			return field.Exported()
		}
		s = gotype.StructOf(s.Field(i).Type())
	}
	return false
}

// An Evasion is a way in which a part of a record may be changed by other than a store that names it.
type Evasion struct {
	Pos token.Pos
	How string
}

// Evasion returns one in the package, or nil.
//
// Soundness (rule 3): an address on the way to the part is followed through the uses that are listed. Any other is an evasion.
func (r *Record) Evasion(part int) *Evasion {
	w := evasionWalk{r, map[followed]bool{}}
	if evasion := w.promoted(r.Parts[part].Path); evasion != nil {
		return evasion
	}
	for _, fn := range r.pkg.order {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if evasion := w.instruction(instr, part); evasion != nil {
					return evasion
				}
			}
		}
	}
	return nil
}

type followed struct {
	addr  ssa.Value
	depth int
}

type evasionWalk struct {
	*Record
	seen map[followed]bool
}

func (w evasionWalk) is(t types.Type) bool { return t != nil && w.pkg.RecordOf(t) == w.Record }

func (w evasionWalk) instruction(instr ssa.Instruction, part int) *Evasion {
	path, name := w.Parts[part].Path, w.Parts[part].Name
	switch v := instr.(type) {
	case *ssa.FieldAddr:
		if !w.is(gotype.Pointee(v.X.Type())) || v.Field != path[0] {
			break
		}
		if use := w.escape(v, path[1:], true); use != nil {
			return &Evasion{placeOf(use), "a pointer that leads to " + name + " is passed on"}
		}
	case *ssa.ChangeType, *ssa.Convert, *ssa.MultiConvert:
		if w.converts((*instr.Operands(nil)[0]).Type(), instr.(ssa.Value).Type()) {
			return &Evasion{placeOf(instr), "a value of another type is converted to it, or shares its memory"}
		}
	case *ssa.MakeInterface:
		if w.isExported(part) && isFilledIn(v) && w.isWithin(v.X.Type(), map[types.Type]bool{}) {
			return &Evasion{placeOf(v), "reflection sets " + name}
		}
	}
	return nil
}

// converts reports whether a conversion makes a value of the record from another struct, or a pointer of two types.
func (w evasionWalk) converts(from, to types.Type) bool {
	pointsToRecord := func(t types.Type) bool { return slices.ContainsFunc(referents(t)[1:], w.is) }
	if pointsToRecord(from) || pointsToRecord(to) {
		return !w.is(gotype.Pointee(from)) || !w.is(gotype.Pointee(to))
	}
	return w.is(to) && !w.is(from)
}

// escape returns a use of an address, from which a path leads to the part, that is neither a read nor a store that is checked.
func (w evasionWalk) escape(addr ssa.Value, path []int, isChecked bool) ssa.Instruction {
	if w.seen[followed{addr, len(path)}] {
		return nil
	}
	w.seen[followed{addr, len(path)}] = true
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.UnOp, *ssa.BinOp:
			continue
		case *ssa.Store:
			if isChecked && use.Val != addr {
				continue
			}
		case *ssa.FieldAddr:
			if len(path) == 0 || use.Field != path[0] || w.escape(use, path[1:], isChecked) == nil {
				continue
			}
		case *ssa.Call:
			if w.onlyReads(use.Common(), addr, path) {
				continue
			}
		}
		return use
	}
	return nil
}

func (w evasionWalk) onlyReads(call *ssa.CallCommon, addr ssa.Value, path []int) bool {
	callee, closure := FunctionOf(call.Value)
	if closure != nil || callee == nil {
		return false
	} else if w.pkg.functions[callee] == nil {
		return w.isPromotedCall(callee, call.Args, addr)
	}
	for i, arg := range call.Args {
		if arg == addr && w.escape(callee.Params[i], path, false) != nil {
			return false
		}
	}
	return true
}

// isPromotedCall reports whether addr is an embedded struct of a type of another package, and only the receiver of
// one of its methods. That package has looked at those.
func (w evasionWalk) isPromotedCall(callee *ssa.Function, args []ssa.Value, addr ssa.Value) bool {
	field, isField := addr.(*ssa.FieldAddr)
	if !isField || w.Name.Pkg() == w.pkg.pkg.Pkg || callee.Signature.Recv() == nil || slices.Contains(args[1:], addr) {
		return false
	}
	return w.is(gotype.Pointee(field.X.Type())) && w.Struct.Field(field.Field).Embedded()
}

// promoted looks at the methods of the embedded structs on a path, which get their address without any instruction.
func (w evasionWalk) promoted(path []int) *Evasion {
	s := w.Struct
	for depth, i := range path {
		field := s.Field(i)
		if s = gotype.StructOf(field.Type()); !field.Embedded() || w.Name.Pkg() != w.pkg.pkg.Pkg {
			return nil
		}
		named, ok := types.Unalias(field.Type()).(*types.Named)
		if !ok {
			continue
		}
		for method := range named.Origin().Methods() {
			body := w.pkg.pkg.Prog.FuncValue(method)
			takesAddress := gotype.Pointee(method.Signature().Recv().Type()) != nil
			if takesAddress && (w.pkg.functions[body] == nil || w.escape(body.Params[0], path[depth+1:], false) != nil) {
				return &Evasion{field.Pos(), "the promoted method " + method.Name() + " may change " + field.Name()}
			}
		}
	}
	return nil
}

// isFilledIn reports whether an interface is given to a function that sets what it refers to, such as json.Unmarshal.
func isFilledIn(v *ssa.MakeInterface) bool {
	return slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		call, ok := use.(ssa.CallInstruction)
		if !ok || call.Common().StaticCallee() == nil || !v.Type().Underlying().(*types.Interface).Empty() {
			return false
		}
		return library.SetsByReflection(call.Common().StaticCallee().Object())
	})
}

// isWithin reports whether reflection can get from a value of type t to one of the record.
func (w evasionWalk) isWithin(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] || w.is(t) {
		return !seen[t]
	}
	switch seen[t] = true; t := t.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return (f.Exported() || f.Embedded()) && w.isWithin(f.Type(), seen) })
	case interface{ Elem() types.Type }:
		return w.isWithin(t.Elem(), seen)
	}
	return false
}

// placeOf returns the position of an instruction, or else of the next that has one, or of its function.
func placeOf(instr ssa.Instruction) token.Pos {
	rest := instr.Block().Instrs[slices.Index(instr.Block().Instrs, instr):]
	if pos := firstPos(slices.All(rest)); pos.IsValid() {
		return pos
	}
	return instr.Parent().Pos()
}

// ChecksZero reports whether a zero value that is put at an address has to be made to meet the invariant before it is seen.
func (r *Record) ChecksZero(addr ssa.Value) bool {
	return r.NeverZero || r.NoZero && r.pkg.isPutToUse(addr)
}

// isPutToUse reports whether the zero value at an address has a field selected, or is at once read by a callee.
func (p *Package) isPutToUse(addr ssa.Value) bool {
	if addr.Referrers() == nil {
		return false
	}
	used := false
	for _, use := range *addr.Referrers() {
		switch use := use.(type) {
		case *ssa.Store:
			if _, isZero := use.Val.(*ssa.Const); use.Addr == addr && !isZero {
				return false
			}
		case *ssa.FieldAddr:
			used = true
		case *ssa.Call:
			callee, _ := FunctionOf(use.Call.Value)
			used = used || isFirstCall(use, addr) && p.functions[callee] != nil && readsAtOnce(callee.Params[slices.Index(use.Call.Args, addr)])
		}
	}
	return used
}

// isFirstCall reports whether addr is an argument of a call, and the first thing that is done with it.
func isFirstCall(call *ssa.Call, addr ssa.Value) bool {
	return usesBeyond(addr, isDebugRef)[0] == call && slices.Contains(call.Call.Args, addr)
}

// readsAtOnce reports whether the first thing that a function does with a parameter is to load a field.
func readsAtOnce(param *ssa.Parameter) bool {
	uses := usesBeyond(param, isDebugRef)
	if len(uses) == 0 || uses[0].Block().Index != 0 {
		return false
	}
	field, ok := uses[0].(*ssa.FieldAddr)
	return ok && slices.ContainsFunc(*field.Referrers(), func(use ssa.Instruction) bool { _, isLoad := use.(*ssa.UnOp); return isLoad })
}

// NestedLiteral returns the record of v if that has a declared invariant, and v is a literal on its way into a field of another.
// Its change goes on there, since the checks of the statement count as passed only at its end.
func (p *Package) NestedLiteral(v ssa.Value) *Record {
	load, ok := v.(*ssa.UnOp)
	if !ok || len(p.declared) == 0 {
		return nil
	}
	literal, isLiteral := load.X.(*ssa.Alloc)
	r, uses := p.RecordOf(v.Type()), usesBeyond(v, isDebugRef)
	if !isLiteral || literal.Comment != "complit" || literal.Heap || r == nil || !r.isDeclared || len(uses) != 1 {
		return nil
	}
	if store, ok := uses[0].(*ssa.Store); ok {
		if _, isField := store.Addr.(*ssa.FieldAddr); isField {
			return r
		}
	}
	return nil
}
