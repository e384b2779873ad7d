package gotype

import "go/types"

// VisibleTypes returns the named types of which an importer of pkg can have a value whose type it knows.
// It looks into those of pkg alone.
func VisibleTypes(pkg *types.Package) map[*types.TypeName]bool {
	v := visibility{pkg, map[types.Type]bool{}, map[*types.TypeName]bool{}}
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			v.add(obj.Type())
		}
	}
	return v.named
}

type visibility struct {
	pkg   *types.Package
	seen  map[types.Type]bool
	named map[*types.TypeName]bool
}

func (v visibility) add(t types.Type) {
	if v.seen[t] {
		return
	}
	v.seen[t] = true
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		v.addNamed(t)
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() {
				v.add(field.Type())
			}
		}
	case *types.Signature:
		v.add(t.Params())
		v.add(t.Results())
	case *types.Tuple:
		for part := range t.Variables() {
			v.add(part.Type())
		}
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			v.add(method.Type())
		}
		for embedded := range t.EmbeddedTypes() {
			v.add(embedded)
		}
	case *types.Union:
		for term := range t.Terms() {
			v.add(term.Type())
		}
	case *types.TypeParam:
		v.add(t.Constraint())
	case *types.Map:
		v.add(t.Key())
		v.add(t.Elem())
	case interface{ Elem() types.Type }:
		v.add(t.Elem())
	}
}

func (v visibility) addNamed(t *types.Named) {
	for argument := range t.TypeArgs().Types() {
		v.add(argument)
	}
	if t = t.Origin(); v.named[t.Obj()] {
		return
	}
	if v.named[t.Obj()] = true; t.Obj().Pkg() != v.pkg {
		return
	}
	v.add(t.Underlying())
	for method := range t.Methods() {
		if method.Exported() {
			v.add(method.Type())
		}
	}
}
