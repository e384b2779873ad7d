package ir

import (
	"reflect"
	"testing"

	"github.com/polyan/polyan/domain/interval"
)

// everyPart has an element in each of its lists.
func everyPart() *Func {
	sum := func() Expr { return Var(0).Expr().Plus(1) }
	cases := func() []Conj { return []Conj{{{Expr: sum()}}} }
	f := &Func{Vars: []VarInfo{{Companions: []Var{0}}}}
	f.NewBlocks(2)
	e := Connect(f.Blocks[0], f.Blocks[1])
	e.Guard, e.Moves = cases()[0], []Move{{Src: sum()}}
	f.Blocks[0].Stmts = []Stmt{
		&Define{Vars: []Var{0}, Cases: cases()}, &Assume{Cases: cases(), About: []Var{0}}, &Wrap{Src: sum()}, &Arith{X: sum(), Y: sum()},
		&Check{Goal: cases()[0], With: []Var{0}}, &Probe{Values: []Expr{sum()}, Given: cases()},
	}
	return f
}

// A memo trusts Equal, so a field that is added to the IR must be compared too.
func TestEqualSeesEveryField(t *testing.T) {
	f, g := everyPart(), everyPart()
	visited := map[uintptr]bool{}
	var vary func(v reflect.Value, path string)
	vary = func(v reflect.Value, path string) {
		other := reflect.New(v.Type()).Elem()
		switch {
		case v.Type() == reflect.TypeFor[interval.Int]():
			other.Set(reflect.ValueOf(interval.FromInt64(77)))
		case v.Kind() == reflect.Interface:
			vary(v.Elem(), path)
		case v.Kind() == reflect.Pointer:
			if !visited[v.Pointer()] {
				visited[v.Pointer()] = true
				vary(v.Elem(), v.Elem().Type().Name())
			}
			return
		case v.Kind() == reflect.Struct:
			for i := range v.NumField() {
				vary(v.Field(i), path+"."+v.Type().Field(i).Name)
			}
			return
		case v.Kind() == reflect.Slice:
			if v.Len() == 0 && v.Type() != reflect.TypeFor[[]Stmt]() && v.Type() != reflect.TypeFor[[]*Edge]() {
				t.Errorf("everyPart has no element in %s", path)
			}
			for i := range v.Len() {
				vary(v.Index(i), path)
			}
			if v.Len() == 0 {
				return
			}
		case v.Kind() == reflect.Bool:
			other.SetBool(true)
		case v.Kind() == reflect.String:
			other.SetString("other")
		case v.CanInt():
			other.SetInt(77)
		default:
			other.SetUint(77)
		}
		old := reflect.New(v.Type()).Elem()
		old.Set(v)
		if v.Set(other); f.Equal(g) {
			t.Errorf("a change of %s is not seen", path)
		}
		v.Set(old)
	}
	if vary(reflect.ValueOf(g), ""); !f.Equal(g) {
		t.Error("equal functions differ")
	}
}
