// Package harness runs generated functions and records what they do. It is copied into each generated module.
package harness

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path"
	"reflect"
	"runtime"
	"strings"
)

// An Entry is a function to call. If it returns a pointer with methods, those are called too.
type Entry struct {
	Seed uint64
	Func any
}

// A Panic is a run-time check that failed.
type Panic struct {
	Package string
	Line    int
	Kind    string
	Caller  int // the calling line, if that is in package prog
}

// A Report is what [Main] prints.
type Report struct {
	Panics []Panic
	Ranges map[int][2]int64 // by watch, the least and greatest value
}

const (
	runsPerEntry = 150
	fuelPerRun   = 400
)

// state is global because the generated functions must not have parameters that the analysed ones lack.
var state struct {
	Report
	fuel  int
	known map[panicKey]bool
}

type panicKey struct {
	stack [9]uintptr
	kind  string
}

// Main runs the entries and prints a [Report].
func Main(entries []Entry) {
	state.Ranges, state.known = map[int][2]int64{}, map[panicKey]bool{}
	for _, e := range entries {
		random := rand.New(rand.NewPCG(e.Seed, 1))
		for range runsPerEntry {
			state.fuel = fuelPerRun
			(&inputs{random: random, tame: random.IntN(2) == 0}).run(reflect.ValueOf(e.Func))
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(state.Report); err != nil {
		panic(err)
	}
}

// Tick ends a run that goes on too long. What deferred calls then do is not recorded, as the analysed program cannot do it.
func Tick() {
	if state.fuel--; state.fuel < 0 {
		panic("out of fuel")
	}
}

// Park blocks a goroutine for good. The analysed program spins there.
func Park() { select {} }

// Watch records a value.
func Watch(id int, value int64) {
	r, ok := state.Ranges[id]
	if !ok {
		r = [2]int64{value, value}
	}
	if state.fuel >= 0 && (!ok || value < r[0] || r[1] < value) {
		state.Ranges[id] = [2]int64{min(r[0], value), max(r[1], value)}
	}
}

// Recovered records the result of recover, and reports whether there was a panic.
func Recovered(value any) bool {
	if err, ok := value.(runtime.Error); ok && state.fuel >= 0 {
		key := panicKey{kind: kindOf(err.Error())}
		if n := runtime.Callers(2, key.stack[:]); key.kind != "" && !state.known[key] {
			state.known[key] = true
			record(key.kind, runtime.CallersFrames(key.stack[:n]))
		}
	}
	return value != nil
}

func kindOf(message string) string {
	for _, k := range [][2]string{
		{"index out of range", "index"}, {"slice bounds out of range", "slice"}, {"cannot convert slice", "slice"},
		{"divide by zero", "divide"}, {"negative shift", "shift"}, {"makeslice", "make"}, {"makechan", "make"}, {"len out of range", "make"},
	} {
		if strings.Contains(message, k[0]) {
			return k[1]
		}
	}
	return ""
}

// record notes the frame that panicked, if it is generated code.
func record(kind string, frames *runtime.Frames) {
	var frame runtime.Frame
	for more, panicking := true, false; more && (!panicking || strings.HasPrefix(frame.Function, "runtime.")); {
		frame, more = frames.Next()
		panicking = panicking || frame.Function == "runtime.gopanic"
	}
	p := Panic{Package: path.Base(path.Dir(frame.File)), Line: frame.Line, Kind: kind}
	if caller, _ := frames.Next(); path.Base(caller.File) == "prog.go" {
		p.Caller = caller.Line
	}
	if p.Package == "prog" || p.Package == "lib" {
		state.Panics = append(state.Panics, p)
	}
}
