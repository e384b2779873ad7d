package stub

import (
	"reflect"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// stepsPerNative is what a call by reflection costs, in instructions.
const stepsPerNative = 10

// native calls the pure function of a behaviour on the arguments of the call.
func (c *call) native(args ...run.Value) []reflect.Value {
	return c.apply(c.Native, c.converted(args))
}

func (c *call) converted(args []run.Value) []reflect.Value {
	converted := make([]reflect.Value, c.Native.Type().NumIn())
	for i := range converted {
		converted[i] = c.toNative(args[i], c.Native.Type().In(i))
	}
	return converted
}

// apply makes the program panic if the function does, as strconv.FormatInt does on a bad base.
func (c *call) apply(f reflect.Value, args []reflect.Value) (results []reflect.Value) {
	c.Charge(stepsPerNative)
	defer func() {
		if r := recover(); r != nil && run.IsStop(r) {
			panic(r)
		} else if r != nil {
			c.Panic()
		}
	}()
	return f.Call(args)
}

func (c *call) toNative(v run.Value, t reflect.Type) reflect.Value {
	switch t.Kind() {
	case reflect.String, reflect.Slice:
		text := c.String(v)
		c.Charge(len(text) / 8)
		return reflect.ValueOf(text).Convert(t)
	case reflect.Func:
		return c.callback(v, t)
	}
	return numberAs(v.N, t)
}

// numberAs returns the bits of an integer, float or boolean as a value of a type.
func numberAs(n int64, t reflect.Type) reflect.Value {
	switch t.Kind() {
	case reflect.Bool:
		return reflect.ValueOf(n != 0)
	case reflect.Float32, reflect.Float64:
		return reflect.ValueOf(run.Value{N: n}.Float()).Convert(t)
	}
	return reflect.ValueOf(n).Convert(t)
}

// bitsOf is the inverse of numberAs.
func bitsOf(v reflect.Value) int64 {
	switch {
	case v.Kind() == reflect.Bool:
		return run.Bool(v.Bool()).N
	case v.CanFloat():
		return run.Float(v.Float()).N
	case v.CanUint():
		return int64(v.Uint())
	}
	return v.Int()
}

// textOf returns a string or a slice of bytes as a string.
func textOf(v reflect.Value) string {
	if v.Kind() == reflect.String {
		return v.String()
	}
	return string(v.Bytes())
}

// callback returns a function of one rune that calls a function value of the run. It passes the runes of
// the first argument as they came from the input, so that the branches which they take can be steered.
func (c *call) callback(fn run.Value, t reflect.Type) reflect.Value {
	runes := map[int64]run.Value{}
	text := c.args[0]
	if text == fn {
		text = c.args[1]
	}
	for offset := 0; offset < int(text.N); {
		r, width := c.DecodeRune(text, offset)
		runes[r.N], offset = r, offset+width
	}
	return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value {
		result := c.Call(fn, runes[args[0].Int()])
		if t.Out(0).Kind() == reflect.Bool {
			c.Decide(3, result)
		}
		return []reflect.Value{numberAs(result.N, t.Out(0))}
	})
}

// sources returns what some arguments depend on, or nil if all are constants.
func (c *call) sources(args ...run.Value) (forms []*run.Form) {
	for _, arg := range args {
		forms = append(forms, c.Behind(arg)...)
	}
	return forms
}
