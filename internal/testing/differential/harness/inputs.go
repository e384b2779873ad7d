package harness

import (
	"math"
	"math/rand/v2"
	"reflect"
)

// inputs makes the arguments of one run. It does only what code in another package could do.
type inputs struct {
	random   *rand.Rand
	tame     bool            // keep to small natural numbers, which get past more guards
	pointers []reflect.Value // and slices: all that a later argument may alias
	object   reflect.Value   // whose methods are being called
}

func (in *inputs) run(entry reflect.Value) {
	defer func() { Recovered(recover()) }()
	results := in.call(entry)
	if len(results) == 0 || results[0].Kind() != reflect.Pointer || results[0].IsNil() {
		return
	}
	if in.object = results[0]; in.oneIn(8) {
		in.object = reflect.New(in.object.Type().Elem())
	}
	in.pointers = append(in.pointers, in.object)
	for range 12 {
		in.useObject()
	}
}

func (in *inputs) useObject() {
	Tick()
	defer func() { Recovered(recover()) }() // as a server does, which then goes on with the object
	if in.oneIn(40) {
		in.object.Elem().SetZero()
		return
	}
	in.call(in.object.Method(in.random.IntN(in.object.NumMethod())))
}

func (in *inputs) call(f reflect.Value) []reflect.Value {
	args := make([]reflect.Value, f.Type().NumIn())
	for i := range args {
		args[i] = reflect.New(f.Type().In(i)).Elem()
		in.fill(args[i])
	}
	return f.Call(args)
}

func (in *inputs) oneIn(n int) bool { return in.random.IntN(n) == 0 }

func (in *inputs) length() int {
	if !in.tame && in.oneIn(12) {
		return []int{8, 16, 17, 128, 257}[in.random.IntN(5)]
	}
	return in.random.IntN(7)
}

// integer returns a number that is mostly small, or else near a power of two. Setting a value truncates it.
func (in *inputs) integer(bits int) int64 {
	switch n := in.random.IntN(10); {
	case in.tame:
		return in.random.Int64N(8)
	case n < 6:
		return in.random.Int64N(12) - 3
	case n < 8:
		return 1<<(bits-1) + in.random.Int64N(5) - 2
	case n < 9:
		return (in.random.Int64N(2)*2-1)<<[]int{4, 7, 8, 15, 16, 31, 32, 62}[in.random.IntN(8)] + in.random.Int64N(3) - 1
	}
	return int64(in.random.Uint64())
}

func (in *inputs) fill(v reflect.Value) {
	switch {
	case !v.CanSet():
	case v.CanInt():
		v.SetInt(in.integer(v.Type().Bits()))
	case v.CanUint():
		v.SetUint(uint64(in.integer(v.Type().Bits())))
	case v.CanFloat():
		edges := []float64{0, 1, 0.5, -0.5, -1, 3.999, 4, math.Nextafter(1, 0), 1e19, math.NaN(), math.Inf(1), math.Inf(-1)}
		v.SetFloat(edges[in.random.IntN(len(edges))])
	case v.Kind() == reflect.Bool:
		v.SetBool(in.oneIn(2))
	case v.Kind() == reflect.String:
		for range in.length() {
			v.SetString(v.String() + []string{"a", "a", ",", ",", "7", "-", " ", "é", "世", "😀", "\xff"}[in.random.IntN(11)])
		}
	case v.Kind() == reflect.Func:
		v.Set(reflect.MakeFunc(v.Type(), in.callback))
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Pointer:
		in.fillReference(v)
	case v.Kind() == reflect.Array:
		in.fillElements(v)
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if field := v.Field(i); field.CanSet() {
				in.pointers = append(in.pointers, field.Addr())
				in.fill(field)
			}
		}
	}
}

// callback stands for any func() argument: it meddles with the object, or with what an earlier pointer leads to.
func (in *inputs) callback([]reflect.Value) []reflect.Value {
	Tick()
	if in.object.IsValid() {
		in.useObject()
	} else if len(in.pointers) > 0 {
		if p := in.pointers[in.random.IntN(len(in.pointers))]; p.Kind() == reflect.Pointer {
			in.fill(p.Elem())
		}
	}
	return nil
}

func (in *inputs) fillReference(v reflect.Value) {
	for _, earlier := range in.pointers {
		if earlier.Type() == v.Type() && (v.Kind() == reflect.Pointer && in.oneIn(2) || in.oneIn(6)) {
			v.Set(earlier)
			return
		}
	}
	switch {
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		in.pointers = append(in.pointers, v.Elem().Addr())
		in.fill(v.Elem())
	case !in.oneIn(16):
		n := in.length()
		made := reflect.MakeSlice(v.Type(), n, n+in.random.IntN(2)*in.random.IntN(3))
		in.fillElements(made)
		if in.pointers = append(in.pointers, made); n > 0 {
			in.pointers = append(in.pointers, made.Index(0).Addr())
		}
		v.Set(made)
	}
}

func (in *inputs) fillElements(v reflect.Value) {
	for i := range min(v.Len(), 8) {
		in.fill(v.Index(i))
	}
}
