package runner

import (
	"go/types"
	"reflect"

	goanalysis "golang.org/x/tools/go/analysis"
)

// A factKey names a fact the same in all variants of its package.
type factKey struct {
	object string // empty for the package itself
	typ    reflect.Type
}

func keyOf(obj types.Object, fact goanalysis.Fact) factKey {
	key := factKey{typ: reflect.TypeOf(fact)}
	if fn, ok := obj.(*types.Func); ok {
		key.object = fn.FullName()
	} else if obj != nil && obj.Parent() == obj.Pkg().Scope() {
		key.object = obj.Name()
	} else if obj != nil {
		key.typ = nil
	}
	return key
}

func (u *unit) importFact(key factKey, fact goanalysis.Fact) bool {
	if u == nil || key.typ == nil || u.facts[key] == nil {
		return false
	}
	reflect.ValueOf(fact).Elem().Set(reflect.ValueOf(u.facts[key]).Elem())
	return true
}
