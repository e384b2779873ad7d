package memory

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Record is a struct type of the package, together with those that its values can be converted to.
// Only this package can write the fields that it [Record.Guards], and only by naming them.
type Record struct {
	Name   *types.TypeName
	Struct *types.Struct
	Parts  []Part // its fields come first

	// NeverZero says that zero values come only from allocating or clearing a whole variable of the type.
	NeverZero bool

	// NoZero says that zero values may exist, but that a directive rules out their use.
	NoZero     bool
	isDeclared bool // it has an invariant by a directive
	hasTwins   bool // other types can be converted to it, and have a record of their own

	pkg     *Package
	structs []*types.Struct // of all its types, which differ if one is generic
}

// RecordOf returns the record of the struct type t, or nil.
func (p *Package) RecordOf(t types.Type) *Record {
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return p.records()[named.Origin().Obj()]
	}
	return nil
}

// Records returns the records whose values a value of type t holds, not counting what it points to.
func (p *Package) Records(t types.Type) (records []*Record) {
	if r := p.RecordOf(t); r != nil {
		records = append(records, r)
	}
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			records = append(records, p.Records(field.Type())...)
		}
	case *types.Array:
		records = append(records, p.Records(t.Elem())...)
	}
	return records
}

// structClass returns the class of the struct that t is or points to, or 0.
func (p *Package) structClass(t types.Type) Class {
	if pointee := gotype.Pointee(t); pointee != nil {
		t = pointee
	}
	if s := gotype.StructOf(t); s != nil {
		return p.fieldClass(s, 0)
	}
	return 0
}

// A recordSurvey notes, by the class of their first field, what the package does with structs.
type recordSurvey struct {
	*Package
	converted map[Class]bool // to or from another type
	unnamed   map[Class]bool // used without a type's name, or made from raw memory
	zeroed    map[Class]bool // a zero value may be made without an allocation of its own
	seen      map[types.Type]bool
}

func declaredStructs(info *types.Info) (names []*types.TypeName) {
	for _, obj := range info.Defs {
		if name, ok := obj.(*types.TypeName); ok && !name.IsAlias() && !gotype.IsParam(name.Type()) && gotype.StructOf(name.Type()) != nil {
			names = append(names, name)
		}
	}
	slices.SortFunc(names, func(a, b *types.TypeName) int { return int(a.Pos() - b.Pos()) })
	return names
}

func (p *Package) findRecords(names []*types.TypeName) map[*types.TypeName]*Record {
	s := recordSurvey{p, map[Class]bool{}, map[Class]bool{}, map[Class]bool{}, map[types.Type]bool{}}
	operands := make([]*ssa.Value, 0, 16)
	for _, fn := range p.order {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if _, isDebug := instr.(*ssa.DebugRef); !isDebug {
					s.instruction(instr, instr.Operands(operands[:0]))
				}
			}
		}
	}
	for _, name := range names {
		s.containers(name.Type())
	}
	records, byClass := map[*types.TypeName]*Record{}, map[Class][]*Record{}
	for _, name := range names {
		fields, class := gotype.StructOf(name.Type()), s.structClass(name.Type())
		if s.unnamed[class] {
			continue
		}
		twin := slices.IndexFunc(byClass[class], func(r *Record) bool {
			return (s.converted[class] || p.leaked[class]) && (isGeneric(name) || isGeneric(r.Name) || types.IdenticalIgnoreTags(fields, r.Struct))
		})
		if twin < 0 {
			twin = len(byClass[class])
			byClass[class] = append(byClass[class], &Record{Name: name, Struct: fields, NeverZero: !p.leaked[class] && !s.zeroed[class] && !s.converted[class], pkg: p})
		}
		records[name] = byClass[class][twin]
		records[name].structs = append(records[name].structs, fields)
		// An instance of a generic type may be the twin of several others.
		s.unnamed[class] = len(byClass[class]) > 1 && slices.ContainsFunc(names, func(n *types.TypeName) bool { return isGeneric(n) && s.structClass(n.Type()) == class })
	}
	for _, list := range byClass {
		for _, r := range list {
			r.listParts()
		}
	}
	maps.DeleteFunc(records, func(name *types.TypeName, _ *Record) bool { return s.unnamed[s.structClass(name.Type())] })
	s.declareRecords(records)
	return records
}

func isGeneric(name *types.TypeName) bool {
	named, ok := name.Type().(*types.Named)
	return ok && named.TypeParams().Len() > 0
}

func (s recordSurvey) instruction(instr ssa.Instruction, operands []*ssa.Value) {
	for _, v := range operands {
		_, isStore := instr.(*ssa.Store)
		if c, ok := (*v).(*ssa.Const); ok && c.Value == nil && !isStore {
			s.mark(s.zeroed, c.Type())
		} else if g, ok := (*v).(*ssa.Global); ok {
			s.mark(s.zeroed, gotype.Pointee(g.Type()))
		}
		if *v != nil {
			s.containers((*v).Type()) // even a nil map has zeros to give
		}
	}
	v, ok := instr.(ssa.Value)
	if !ok {
		return
	}
	s.containers(v.Type())
	switch v := v.(type) {
	case *ssa.FieldAddr:
		if _, named := types.Unalias(gotype.Pointee(v.X.Type())).(*types.Named); !named {
			s.unnamed[s.structClass(v.X.Type())] = true
		}
	case *ssa.TypeAssert:
		s.mark(s.zeroed, v.AssertedType)
	case *ssa.ChangeType, *ssa.Convert, *ssa.MultiConvert:
		from := (*operands[0]).Type()
		if basic, ok := from.Underlying().(*types.Basic); ok && basic.Kind() == types.UnsafePointer {
			for _, t := range referents(v.Type()) {
				s.mark(s.unnamed, t)
			}
		}
		for _, t := range append(referents(from), referents(v.Type())...) {
			s.mark(s.converted, t)
			if _, named := types.Unalias(t).(*types.Named); !named {
				s.mark(s.unnamed, t)
			}
		}
	}
}

// referents returns t, and each type that it may point to.
func referents(t types.Type) []types.Type {
	list := []types.Type{t}
	for _, term := range gotype.Terms(t) {
		if pointer, ok := term.(*types.Pointer); ok {
			list = append(list, pointer.Elem())
		}
	}
	return list
}

// mark puts in a set the structs that a value of type t may hold.
func (s recordSurvey) mark(set map[Class]bool, t types.Type) {
	for _, t := range gotype.Terms(t) {
		switch t := t.(type) {
		case *types.Struct:
			set[s.fieldClass(t, 0)] = true
			for field := range t.Fields() {
				s.mark(set, field.Type())
			}
		case *types.Array:
			s.mark(set, t.Elem())
		}
	}
}

// containers notes the structs that are part of something else in t, and so start out zero with it.
func (s recordSurvey) containers(t types.Type) {
	if _, isBasic := t.(*types.Basic); isBasic || s.seen[t] {
		return
	}
	s.seen[t] = true
	switch t := t.(type) {
	case *types.Named, *types.Alias:
		s.containers(t.Underlying())
	case *types.TypeParam:
		for _, term := range gotype.Terms(t) {
			s.containers(term)
		}
	case *types.Pointer:
		s.containers(t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			s.mark(s.zeroed, field.Type())
		}
	case interface{ Elem() types.Type }:
		s.mark(s.zeroed, t.Elem())
	}
}
