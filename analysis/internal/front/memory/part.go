package memory

import (
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// Limits on the parts of a record that lie inside its fields.
const (
	maxPartDepth   = 4
	maxNestedParts = 64
)

// A Part is a field of a record, or a field of a struct that the record holds by value.
type Part struct {
	Path []int // of fields
	Name string
	Type types.Type
}

// listParts lists the fields of r, and then what is nested in them, unless that depends on type arguments.
func (r *Record) listParts() {
	for i := range r.Struct.NumFields() {
		r.Parts = append(r.Parts, Part{[]int{i}, r.Struct.Field(i).Name(), r.Struct.Field(i).Type()})
	}
	if slices.ContainsFunc(r.structs, func(s *types.Struct) bool { return !types.IdenticalIgnoreTags(s, r.Struct) }) {
		return
	}
	for k := 0; k < len(r.Parts); k++ {
		outer := r.Parts[k]
		inner := gotype.StructOf(outer.Type)
		if inner == nil || gotype.HasParam(outer.Type) || len(outer.Path) >= maxPartDepth {
			continue
		}
		for i := range min(inner.NumFields(), r.Struct.NumFields()+maxNestedParts-len(r.Parts)) {
			field := inner.Field(i)
			r.Parts = append(r.Parts, Part{append(slices.Clip(outer.Path), i), outer.Name + "." + field.Name(), field.Type()})
		}
	}
}

// PartAt returns the index of the part at a path of fields, or -1.
func (r *Record) PartAt(path []int) int {
	return slices.IndexFunc(r.Parts, func(p Part) bool { return slices.Equal(p.Path, path) })
}

// Guards reports whether no pointer to a part can exist, and its zero value measures 0 in every instance.
//
// Soundness (rule 3): a pointer into a nested struct can only be made from the address of the field that holds it.
func (r *Record) Guards(part int) bool {
	path, t := r.Parts[part].Path, r.Parts[part].Type
	isAddressed := func(s *types.Struct) bool {
		return r.pkg.isAddressed(s, path[0]) || len(path) > 1 && !r.pkg.enclosures().field(s, path[0])
	}
	return !slices.ContainsFunc(r.structs, isAddressed) && (!gotype.IsParam(t) || gotype.All(t, gotype.Integer) || gotype.All(t, gotype.Sequence))
}

// IsBoundElsewhere reports whether facts other than the clauses of r may speak of a part: those of a
// record that it lies in, or the range of its type. Zero meets all of those.
func (r *Record) IsBoundElsewhere(part int) bool {
	path := r.Parts[part].Path
	for depth := 1; depth < len(path); depth++ {
		if r.pkg.RecordOf(r.Parts[r.PartAt(path[:depth])].Type) != nil {
			return true
		}
	}
	return r.pkg.closedInteger(r.Parts[part].Type) != nil
}
