package hidden

import "iter"

// Each of these types is unexported, and yet a callback that is given nothing can get at the value.

type inGlobal struct{ a []int }

var current *inGlobal

// ResetGlobal is what the callback calls.
func ResetGlobal() { current.a = nil }

// ByGlobal leaves the value in a package variable.
func ByGlobal(hook func()) int { current = &inGlobal{[]int{1}}; return current.first(hook) }

func (v *inGlobal) first(hook func()) int {
	if len(v.a) == 0 {
		return 0
	}
	hook()
	return v.a[0] //check:unproved
}

type inClosure struct{ b []int }

// ByClosure hands out a closure.
func ByClosure(take func(reset func()), hook func()) int {
	v := &inClosure{[]int{1}}
	take(v.reset)
	return v.first(hook)
}

func (v *inClosure) reset() { v.b = nil }

func (v *inClosure) first(hook func()) int {
	if len(v.b) == 0 {
		return 0
	}
	hook()
	return v.b[0] //check:unproved
}

type inInterface struct{ c []int }

// A Handle has the value in a field that reflection cannot even set.
type Handle struct{ of map[int][]*inInterface }

// Reset is what the callback calls.
func (h Handle) Reset() { h.of[0][0].c = nil } //check:unproved

// ByHandle hands out a struct that leads to the value.
func ByHandle(take func(Handle), hook func()) int {
	v := &inInterface{[]int{1}}
	take(Handle{map[int][]*inInterface{0: {v}}})
	return v.first(hook)
}

func (v *inInterface) first(hook func()) int {
	if len(v.c) == 0 {
		return 0
	}
	hook()
	return v.c[0] //check:unproved
}

type inGoroutine struct{ d []int }

func (v *inGoroutine) serve(turn chan bool) { <-turn; v.d = nil; turn <- true }

// ByGoroutine lets another goroutine take a turn.
func ByGoroutine() int {
	v, turn := &inGoroutine{[]int{1}}, make(chan bool)
	go v.serve(turn)
	return v.first(turn)
}

func (v *inGoroutine) first(turn chan bool) int {
	if len(v.d) == 0 {
		return 0
	}
	turn <- true
	<-turn
	return v.d[0] //check:unproved
}

type byAddress struct {
	e     []int
	inner struct{ List []int }
}

// ByAddress hands out the addresses of fields.
func ByAddress(take func(a, b *[]int), hook func(), nested bool) int {
	v := &byAddress{e: []int{1}}
	v.inner.List = v.e
	take(&v.e, &v.inner.List)
	return v.first(hook, nested)
}

func (v *byAddress) first(hook func(), nested bool) int {
	if len(v.e) == 0 || len(v.inner.List) == 0 {
		return 0
	}
	if hook(); nested {
		return v.inner.List[0] //check:unproved
	}
	return v.e[0] //check:unproved
}

type passed struct{ f []int }

type wrapping struct{ all [1]*passed }

func visit(w wrapping, f func(*passed)) { f(w.all[0]) }

// ByArgument passes the value inside another.
func ByArgument() int { return (&passed{[]int{1}}).first(func(v *passed) { v.f = nil }) }

func (v *passed) first(f func(*passed)) int {
	if len(v.f) == 0 {
		return 0
	}
	visit(wrapping{[1]*passed{v}}, f)
	return v.f[0] //check:unproved
}

type thrown struct{ g []int }

func (v *thrown) throw() { panic(v) }

func catch(v *thrown) (caught any) {
	defer func() { caught = recover() }()
	v.throw()
	return nil
}

// ByPanic lets the value out in a panic.
func ByPanic() int {
	v := &thrown{[]int{1}}
	caught := catch(v)
	return v.first(func() { caught.(*thrown).g = nil })
}

func (v *thrown) first(hook func()) int {
	if len(v.g) == 0 {
		return 0
	}
	hook()
	return v.g[0] //check:unproved
}

type pulled struct{ h []int }

// ByCoroutine gets the value from an iterator that goes on when it is stopped.
func ByCoroutine() int {
	next, stop := iter.Pull(func(yield func(*pulled) bool) { v := &pulled{[]int{1}}; yield(v); v.h = nil })
	v, _ := next()
	return v.first(stop)
}

func (v *pulled) first(hook func()) int {
	if len(v.h) == 0 {
		return 0
	}
	hook()
	return v.h[0] //check:unproved
}

type called struct{ i []int }

// ByLiteral calls a closure on the spot.
func ByLiteral() int { return (&called{[]int{1}}).first() }

func (v *called) first() int {
	if len(v.i) == 0 {
		return 0
	}
	func() { v.i = nil }()
	return v.i[0] //check:unproved
}
