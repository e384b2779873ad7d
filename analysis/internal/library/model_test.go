package library

import (
	"bufio"
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"math/big"
	"math/rand"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"
	"unicode/utf8"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A trial calls a real function on random arguments, and holds it to its model.
type trial struct {
	*testing.T
	random *rand.Rand
	model  *Model
	before map[summary.Place]interval.Int
}

func (tr *trial) text() string {
	pieces := []string{"a", "a", "b", " ", ",", "0", "7", "-", ".", "=", "é", "\u212a", "ɐ", "𝄞", "\xff", "\x80", "\x01", "\n", "Zg", "300", "70000"}
	if tr.random.Intn(3) == 0 {
		pieces = pieces[tr.random.Intn(len(pieces)):][:1]
	}
	var b strings.Builder
	for range []int{0, 1, 1, 2, 3, 4, 8, 12}[tr.random.Intn(8)] {
		b.WriteString(pieces[tr.random.Intn(len(pieces))])
	}
	return b.String()
}

func (tr *trial) number() int64 {
	edges := []int64{-1, 0, 1, 2, 8, 10, 16, 32, 'a', int64(tr.random.Intn(20)), int64(tr.random.Intn(300)) - 40}
	return edges[tr.random.Intn(len(edges))]
}

func (tr *trial) argument(t reflect.Type, param int) reflect.Value {
	one := func(choices ...reflect.Value) reflect.Value { return choices[tr.random.Intn(len(choices))] }
	of, v := reflect.ValueOf, reflect.New(t).Elem()
	switch t {
	case reflect.TypeFor[[]byte]():
		return of(slices.Clip([]byte(tr.text())))
	case reflect.TypeFor[io.Reader]():
		return one(of(strings.NewReader(tr.text())), of(iotest.HalfReader(strings.NewReader(tr.text()))), of(iotest.TimeoutReader(strings.NewReader(tr.text()))))
	case reflect.TypeFor[io.Writer]():
		return of(io.Discard)
	case reflect.TypeFor[*bufio.Reader]():
		return of(bufio.NewReaderSize(strings.NewReader(tr.text()), 16))
	case reflect.TypeFor[*strings.Reader]():
		return of(strings.NewReader(tr.text()))
	case reflect.TypeFor[*bytes.Reader]():
		return of(bytes.NewReader([]byte(tr.text())))
	case reflect.TypeFor[*bytes.Buffer]():
		return of(bytes.NewBufferString(tr.text()))
	case reflect.TypeFor[*base64.Encoding]():
		return one(of(base64.StdEncoding), of(base64.RawURLEncoding))
	case reflect.TypeFor[*regexp.Regexp]():
		return of(regexp.MustCompile([]string{`a`, `(x*)`, ``, tr.pattern(2), tr.pattern(3), tr.pattern(3)}[tr.random.Intn(6)]))
	case reflect.TypeFor[*rand.Rand]():
		return of(tr.random)
	case reflect.TypeFor[*big.Int]():
		return of(big.NewInt(tr.number()))
	case reflect.TypeFor[time.Time]():
		return of(time.Unix(tr.random.Int63n(1<<40)-1<<39, 0))
	}
	switch {
	case t.Kind() == reflect.String:
		v.SetString(tr.text())
	case v.CanInt():
		v.SetInt(tr.number())
	case v.CanUint():
		v.SetUint([]uint64{0, 1, math.MaxUint64, uint64(tr.number()), tr.random.Uint64() >> tr.random.Intn(64)}[tr.random.Intn(5)])
	case t.Kind() == reflect.Pointer:
		return reflect.New(t.Elem())
	case t.Kind() == reflect.Slice:
		for range tr.random.Intn(5) {
			v = reflect.Append(v, tr.argument(t.Elem(), -1))
		}
	case t.Kind() == reflect.Func:
		return tr.callback(t, param)
	}
	return v
}

func (tr *trial) callback(t reflect.Type, param int) reflect.Value {
	return reflect.MakeFunc(t, func(args []reflect.Value) (results []reflect.Value) {
		if c := tr.model.Callback(param); c != nil && !tr.holds(c.Places, c.Cases, args) {
			tr.Errorf("a callback got %v, with %v", args, tr.before)
		}
		for out := range t.Outs() {
			if out.Kind() == reflect.Bool {
				results = append(results, reflect.ValueOf(param == summary.Yield || tr.random.Intn(2) == 0))
			} else if out.Kind() == reflect.Int {
				results = append(results, reflect.ValueOf(tr.random.Intn(3)-1))
			} else {
				results = append(results, reflect.Zero(out))
			}
		}
		return results
	})
}

func measureOf(v reflect.Value, m summary.Measure) interval.Int {
	var n int
	switch {
	case m == summary.Length:
		n = v.Len()
	case m == summary.Spare:
		n = v.Cap() - v.Len()
	case m == summary.NonNil && !v.IsNil(), m == summary.Number && v.Kind() == reflect.Bool && v.Bool():
		n = 1
	case v.CanInt():
		return interval.FromInt64(v.Int())
	case v.CanUint():
		return interval.FromUint64(v.Uint())
	}
	return interval.FromInt64(int64(n))
}

// holds evaluates cases. The values are the results, or the arguments of a callback.
func (tr *trial) holds(places []summary.Place, cases []ir.Conj, values []reflect.Value) bool {
	return slices.ContainsFunc(cases, func(c ir.Conj) bool {
		return !slices.ContainsFunc(c, func(k ir.Constraint) bool {
			sum := k.Const
			for _, t := range k.Terms {
				n := tr.before[places[t.Var]]
				if p := places[t.Var]; p.Root != summary.Param && p.Root != summary.Computed {
					n = measureOf(values[p.Index], p.Measure)
				}
				sum = sum.Add(n.Mul(interval.FromInt64(t.Coeff)))
			}
			return ![]bool{sum.Sign() >= 0, sum.Sign() == 0, sum.Sign() != 0}[k.Relation]
		})
	})
}

// run reports whether the function returned.
func (tr *trial) run(fn reflect.Value) (returned bool) {
	args := make([]reflect.Value, fn.Type().NumIn())
	for i := range args {
		args[i] = tr.argument(fn.Type().In(i), i)
	}
	places, required := tr.places(), true
	tr.before = map[summary.Place]interval.Int{}
	for _, p := range places {
		if p.Root == summary.Param {
			tr.before[p] = measureOf(args[p.Index], p.Measure)
		}
	}
	for _, r := range tr.model.Requires {
		required = required && tr.holds(r.Places, r.Holds, nil)
	}
	shown := fmt.Sprintf("%q", args)
	defer func() {
		if failure := recover(); failure != nil && required && tr.model.Requires != nil {
			tr.Errorf("%s meets the requirement, but panics: %v", shown, failure)
		}
	}()
	call := fn.Call
	if fn.Type().IsVariadic() {
		call = fn.CallSlice
	}
	results := call(args)
	if r := tr.model.Returns; !required || r != nil && !tr.holds(r.Places, r.Cases, results) {
		tr.Errorf("%s gives %v", shown, results)
	}
	if tr.model.Effect == Pure && !strings.Contains(shown, "0x") && !strings.Contains(shown, "Value>") && shown != fmt.Sprintf("%q", args) {
		tr.Errorf("%s was changed", shown)
	}
	if tr.model.Callback(summary.Yield) != nil {
		results[0].Call([]reflect.Value{tr.callback(results[0].Type().In(0), summary.Yield)})
	}
	if size := tr.model.BitSize; size != 0 && args[size].Int() > 0 && measureOf(results[0], summary.Number).BitLen() > int(args[size].Int()) {
		tr.Errorf("%s gives %v, which has too many bits", shown, results[0])
	}
	if tr.model.Each != nil || tr.model.Groups != 0 || tr.model.Positions {
		tr.checkElements(args, results[0])
	}
	if tr.model.Counts != nil {
		tr.checkSearch(textOf(args[0]), textOf(args[1]), results)
	}
	return true
}

// textOf returns a string, the bytes of a slice, an ASCII character, or else nothing.
func textOf(v reflect.Value) string {
	if v.CanInt() || v.CanUint() {
		if n, _ := measureOf(v, summary.Number).Int64(); 0 <= n && n < utf8.RuneSelf {
			return string(rune(n))
		}
		return ""
	}
	return v.Convert(reflect.TypeFor[string]()).String()
}

func (tr *trial) checkSearch(s, part string, results []reflect.Value) {
	if part == "" {
		return
	}
	tr.before[summary.Place{Root: summary.Computed}] = interval.FromInt64(int64(strings.Count(s, part)))
	if r := tr.model.Counts; !tr.holds(r.Places, r.Cases, results) {
		tr.Errorf("%q in %q gives %v, against the count", part, s, results)
	}
	at := -1
	switch where := tr.model.Finds; {
	case where == AtResult:
		at = int(results[0].Int())
	case where == AtStart && results[0].Bool():
		at = 0
	case where == AtEnd && results[0].Bool():
		at = len(s) - len(part)
	}
	if at >= 0 && !strings.HasPrefix(s[at:], part) {
		tr.Errorf("%q is not at %d in %q", part, at, s)
	}
}

func (tr *trial) places() (places []summary.Place) {
	if tr.model.Returns != nil {
		places = slices.Clone(tr.model.Returns.Places)
	}
	if tr.model.Counts != nil {
		places = append(places, tr.model.Counts.Places...)
	}
	for _, r := range tr.model.Requires {
		places = append(places, r.Places...)
	}
	for _, c := range tr.model.Callbacks {
		places = append(places, c.Places...)
	}
	return places
}

// isTestable reports whether a model says something about numbers, of a function that a test can call.
func isTestable(name string, m *Model) bool {
	return !m.NeverReturns() && !strings.HasPrefix(name, "internal/") && !strings.HasPrefix(name, "var ") &&
		(m.Returns != nil || m.Requires != nil || m.Callbacks != nil || m.Groups != 0 || m.Each != nil)
}

func TestModels(t *testing.T) {
	functions := realFunctions()
	for _, name := range slices.Sorted(maps.Keys(models())) {
		model, fn := models()[name](), functions[name]
		if !isTestable(name, model) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			if !fn.IsValid() {
				t.Fatal("realFunctions lacks it")
			}
			tr, returns := &trial{T: t, random: rand.New(rand.NewSource(1)), model: model}, 0
			for i := 0; i < 600 && !t.Failed(); i++ {
				if tr.run(fn) {
					returns++
				}
			}
			if returns < 20 {
				t.Errorf("only %d calls returned", returns)
			}
		})
	}
}

func TestSentinels(t *testing.T) {
	sentinels := map[string]error{
		"path.ErrBadPattern": path.ErrBadPattern, "path/filepath.ErrBadPattern": filepath.ErrBadPattern,
		"context.Canceled": context.Canceled, "context.DeadlineExceeded": context.DeadlineExceeded,
		"io.EOF": io.EOF, "io.ErrUnexpectedEOF": io.ErrUnexpectedEOF, "io.ErrShortBuffer": io.ErrShortBuffer, "io.ErrShortWrite": io.ErrShortWrite,
		"io.ErrNoProgress": io.ErrNoProgress, "io.ErrClosedPipe": io.ErrClosedPipe, "errors.ErrUnsupported": errors.ErrUnsupported,
		"os.ErrInvalid": os.ErrInvalid, "os.ErrPermission": os.ErrPermission, "os.ErrExist": os.ErrExist, "os.ErrNotExist": os.ErrNotExist, "os.ErrClosed": os.ErrClosed,
		"io/fs.ErrInvalid": fs.ErrInvalid, "io/fs.ErrPermission": fs.ErrPermission, "io/fs.ErrExist": fs.ErrExist, "io/fs.ErrNotExist": fs.ErrNotExist,
		"io/fs.ErrClosed": fs.ErrClosed, "strconv.ErrRange": strconv.ErrRange, "strconv.ErrSyntax": strconv.ErrSyntax,
		"bufio.ErrBufferFull": bufio.ErrBufferFull, "bufio.ErrNegativeCount": bufio.ErrNegativeCount, "bufio.ErrTooLong": bufio.ErrTooLong,
	}
	for key := range models() {
		if name, ok := strings.CutPrefix(key, "var "); ok && (sentinels[name] == nil || !IsSentinel(name)) {
			t.Errorf("%s is not known to be an error", name)
		}
	}
}

// pattern returns a regular expression with groups under all kinds of operator.
func (tr *trial) pattern(depth int) string {
	if depth == 0 {
		return []string{`a`, `.`, `\w`, `,`, `\b`, `$`}[tr.random.Intn(6)]
	}
	form := []string{`(%s)%s`, `%s(%s)`, `(?:%s|%s)`, `(%s)*%s`, `(%s)+%s`, `(%s)??%s`, `(%s){0,2}%s`, `(%s){2}%s`, `(?:%s%s){0}`}[tr.random.Intn(9)]
	return fmt.Sprintf(form, tr.pattern(depth-1), tr.pattern(tr.random.Intn(depth)))
}

// checkElements holds a result to what the model says of its elements.
func (tr *trial) checkElements(args []reflect.Value, result reflect.Value) {
	for i := 0; tr.model.Each != nil && i < result.Len(); i++ {
		for _, p := range tr.model.Each.Places {
			if p.Root == summary.Computed {
				tr.before[p] = measureOf(result.Index(i), p.Measure)
			} else {
				tr.before[p] = measureOf(args[p.Index], p.Measure)
			}
		}
		if !tr.holds(tr.model.Each.Places, tr.model.Each.Cases, nil) {
			tr.Errorf("%q gives the element %q", args, result.Index(i))
		}
	}
	re, ok := args[0].Interface().(*regexp.Regexp)
	if !ok || result.IsNil() {
		return
	}
	matches := []reflect.Value{result}
	if tr.model.Lists {
		matches = nil
		for _, match := range result.Seq2() {
			matches = append(matches, match)
		}
	}
	certain, _ := CertainGroups(re.String())
	for _, match := range matches {
		if n := tr.model.Groups; n != 0 && match.Len() != n*len(certain) {
			tr.Errorf("%q gives %d groups", args, match.Len())
		}
		at, _ := match.Interface().([]int)
		for i := 0; tr.model.Positions && i < len(at); i += 2 {
			isInside := slices.IsSorted([]int{0, at[0], at[i], at[i+1], at[1], args[1].Len()})
			if isAbsent := at[i] == -1 && at[i+1] == -1 && !certain[i/2]; !isInside && !isAbsent {
				tr.Errorf("%q gives the positions %d", args, at)
			}
		}
	}
}
