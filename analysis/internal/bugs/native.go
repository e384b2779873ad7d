package bugs

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"go/types"
	"hash/adler32"
	"hash/crc32"
	"math"
	"math/bits"
	"path"
	"reflect"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/domain/interval"
)

// natives lists the pure functions of the standard library that a run calls for real. Those of
// package strings serve for package bytes too.
var natives = sync.OnceValue(func() map[string]reflect.Value {
	of := reflect.ValueOf
	return map[string]reflect.Value{
		"strings.Index": of(strings.Index), "strings.LastIndex": of(strings.LastIndex), "strings.IndexByte": of(strings.IndexByte),
		"strings.LastIndexByte": of(strings.LastIndexByte), "strings.IndexRune": of(strings.IndexRune), "strings.IndexAny": of(strings.IndexAny),
		"strings.LastIndexAny": of(strings.LastIndexAny), "strings.Count": of(strings.Count), "strings.Compare": of(strings.Compare),
		"strings.Contains": of(strings.Contains), "strings.ContainsAny": of(strings.ContainsAny), "strings.ContainsRune": of(strings.ContainsRune),
		"strings.HasPrefix": of(strings.HasPrefix), "strings.HasSuffix": of(strings.HasSuffix), "strings.EqualFold": of(strings.EqualFold),
		"strings.Cut": of(strings.Cut), "strings.CutPrefix": of(strings.CutPrefix), "strings.CutSuffix": of(strings.CutSuffix),
		"strings.Trim": of(strings.Trim), "strings.TrimLeft": of(strings.TrimLeft), "strings.TrimRight": of(strings.TrimRight),
		"strings.TrimSpace": of(strings.TrimSpace), "strings.TrimPrefix": of(strings.TrimPrefix), "strings.TrimSuffix": of(strings.TrimSuffix),
		"strings.Split": of(strings.Split), "strings.SplitN": of(strings.SplitN), "strings.SplitAfter": of(strings.SplitAfter),
		"strings.SplitAfterN": of(strings.SplitAfterN), "strings.Fields": of(strings.Fields), "strings.Join": of(strings.Join),
		"strings.ToLower": of(strings.ToLower), "strings.ToUpper": of(strings.ToUpper), "strings.Clone": of(strings.Clone),
		"strings.Replace": of(strings.Replace), "strings.ReplaceAll": of(strings.ReplaceAll), "strings.Equal": of(bytes.Equal),

		"strconv.Atoi": of(func(s string) (int64, error) { return strconv.ParseInt(s, 10, 64) }), "strconv.ParseInt": of(strconv.ParseInt),
		"strconv.ParseUint": of(strconv.ParseUint), "strconv.Itoa": of(strconv.Itoa), "strconv.Quote": of(strconv.Quote),
		"strconv.Unquote": of(strconv.Unquote), "strconv.ParseFloat": of(strconv.ParseFloat),

		"unicode.IsSpace": of(unicode.IsSpace), "unicode.IsDigit": of(unicode.IsDigit), "unicode.IsLetter": of(unicode.IsLetter),
		"unicode.IsUpper": of(unicode.IsUpper), "unicode.IsLower": of(unicode.IsLower), "unicode.IsPunct": of(unicode.IsPunct),
		"unicode.ToLower": of(unicode.ToLower), "unicode.ToUpper": of(unicode.ToUpper), "unicode/utf8.RuneLen": of(utf8.RuneLen),
		"unicode/utf8.DecodeRune": of(utf8.DecodeRune), "unicode/utf8.DecodeRuneInString": of(utf8.DecodeRuneInString),
		"unicode/utf8.DecodeLastRune": of(utf8.DecodeLastRune), "unicode/utf8.DecodeLastRuneInString": of(utf8.DecodeLastRuneInString),
		"unicode/utf8.Valid": of(utf8.Valid), "unicode/utf8.ValidString": of(utf8.ValidString),

		"sort.SearchStrings": of(sort.SearchStrings), "sort.SearchInts": of(sort.SearchInts),
		"path/filepath.Ext": of(path.Ext), "path.Base": of(path.Base), "path.Dir": of(path.Dir), "path.Ext": of(path.Ext), "path.Clean": of(path.Clean),
		"encoding/hex.DecodeString": of(hex.DecodeString), "encoding/hex.EncodeToString": of(hex.EncodeToString),
		"encoding/binary.Uvarint": of(binary.Uvarint), "encoding/binary.Varint": of(binary.Varint),
		"hash/crc32.ChecksumIEEE": of(crc32.ChecksumIEEE), "hash/adler32.Checksum": of(adler32.Checksum),

		"math/bits.Len64": of(bits.Len64), "math/bits.Len32": of(bits.Len32), "math/bits.Len16": of(bits.Len16), "math/bits.Len8": of(bits.Len8),
		"math/bits.TrailingZeros64": of(bits.TrailingZeros64), "math/bits.TrailingZeros32": of(bits.TrailingZeros32),
		"math/bits.LeadingZeros64": of(bits.LeadingZeros64), "math/bits.LeadingZeros32": of(bits.LeadingZeros32),
		"math/bits.OnesCount64": of(bits.OnesCount64), "math/bits.OnesCount32": of(bits.OnesCount32), "math/bits.OnesCount8": of(bits.OnesCount8),
		"math.Floor": of(math.Floor), "math.Ceil": of(math.Ceil), "math.Round": of(math.Round), "math.Trunc": of(math.Trunc), "math.Abs": of(math.Abs),
		"math.Sqrt": of(math.Sqrt), "math.IsNaN": of(math.IsNaN),

		"(time.Duration).Hours": of(time.Duration.Hours), "(time.Duration).Minutes": of(time.Duration.Minutes),
		"(time.Duration).Seconds": of(time.Duration.Seconds), "(time.Duration).Milliseconds": of(time.Duration.Milliseconds),
		"(time.Duration).Microseconds": of(time.Duration.Microseconds), "(time.Duration).Nanoseconds": of(time.Duration.Nanoseconds),
	}
})

// A nativeCall is a call that is run for real. Its results are tied to its arguments by its model,
// and come with edits of the input that are likely to change them.
type nativeCall struct {
	*machine
	instr   ssa.CallInstruction
	name    string // without its package
	model   *library.Model
	args    []value
	sources []ir.Var

	subject text   // the first argument that is a string or bytes
	part    string // the argument after that, as text
	sample  string // a subject on which the call succeeds
	cursor  int    // in the subject, after the last piece of it among the results
}

// native returns the results of a call if it can be run for real, and otherwise nil.
func (m *machine) native(instr ssa.CallInstruction, known lower.Callee, signature *types.Signature, args []value) value {
	c := &nativeCall{machine: m, instr: instr, model: known.Model, args: args, sources: sourcesOf(args...), sample: "1"}
	c.name = known.Name[strings.LastIndex(known.Name, ".")+1:]
	if result := c.exact(known.Name); result != nil {
		return result
	}
	if result := c.ofProcess(known.Name); result != nil {
		return result
	}
	if result := c.searched(known.Name); result != nil {
		return result
	}
	fn, operands := natives()[known.Name], args
	if slices.Contains([]string{"bytes.", "internal/bytealg.", "internal/stringslite."}, strings.TrimSuffix(known.Name, c.name)) && (c.name != "Count" || known.Name == "bytes.Count") {
		fn = natives()["strings."+strings.TrimSuffix(c.name, "String")]
	} else if receiver, ok := first(args).(reference); ok && receiver.pattern != nil && known.Model != nil && known.Callbacks == nil {
		fn, operands, c.sample = reflect.ValueOf(receiver.pattern.re).MethodByName(c.name), args[1:], receiver.pattern.sample
	}
	if !fn.IsValid() || fn.Type().NumIn() != len(operands) || strings.HasSuffix(known.Name, "bytealg.CountString") {
		return nil
	}
	in, hasSubject := make([]reflect.Value, len(operands)), false
	for i, arg := range operands {
		t := fn.Type().In(i)
		in[i] = c.concrete(arg, t)
		if isText := t.Kind() == reflect.String || t == reflect.TypeFor[[]byte](); isText && !hasSubject {
			c.subject, hasSubject = m.textOf(arg), true
		} else if isText && c.part == "" {
			c.part = m.textOf(arg).s
		} else if i == 1 && (t.Kind() == reflect.Uint8 || t.Kind() == reflect.Int32) {
			c.part = string(rune(in[i].Convert(reflect.TypeFor[int32]()).Int()))
		}
	}
	if c.is("Split") {
		// That a separator which is passed in is not empty goes without saying.
		if size := m.size(operands[1], false); !size.sym.IsConst() {
			m.require([]ir.Conj{{ir.Less(ir.Expr{}, size.sym)}}, shape, instr.Pos())
		}
	}
	m.steps += len(c.subject.s) / 8
	var results tuple
	for i, out := range fn.Call(in) {
		results = append(results, c.result(i, out, signature.Results().At(i).Type()))
	}
	return c.relate(results).unwrapped()
}

func first(values []value) value {
	if len(values) == 0 {
		return nil
	}
	return values[0]
}

// exact carries out the functions whose results are linear in atoms, or that only make a value.
func (c *nativeCall) exact(name string) value {
	switch order, isBinary := strings.CutPrefix(name, "(encoding/binary."); {
	case name == "unicode/utf8.RuneCount" || name == "unicode/utf8.RuneCountInString":
		return c.runeCount(c.textOf(c.args[0]))
	case name == "regexp.MustCompile" && as[text](c.args[0]).length.sym.IsConst():
		return reference{present: boolean{is: true}, pattern: c.search.pattern(as[text](c.args[0]).s, true)}
	case name == "math.Min" || name == "math.Max":
		return c.pick(c.args[0], c.args[1], name == "math.Min")
	case name == "errors.New" || name == "fmt.Errorf":
		return reference{present: boolean{is: true}, node: c.outcomeNode(c.instr)}
	case isBinary && strings.HasPrefix(c.name, "Uint") && c.model != nil:
		size, _ := strconv.Atoi(c.name[len("Uint"):])
		var sum integer
		for i := range size / 8 {
			if strings.HasPrefix(order, "little") {
				i = size/8 - 1 - i
			}
			shifted, ok := scale(sum, interval.FromInt64(256))
			if !ok {
				shifted = exactly(sum.n.Mul(interval.FromInt64(256)))
			}
			sum = shifted.add(as[integer](c.read(c.element(as[slice](c.args[1]), i))))
		}
		return c.word(sum, as[slice](c.args[1]), size/8, strings.HasPrefix(order, "little"))
	}
	return nil
}

// word returns a number made of bytes as one atom, if they are a piece of the input.
func (c *nativeCall) word(sum integer, from slice, size int, little bool) integer {
	if from.array.written || from.array.bytes == nil || from.array.bytes.node == nil || from.array.bytes.node.class == unsure {
		return sum
	}
	t := c.textOf(from)
	return c.newAtom(atom{class: data, value: sum.n, limits: interval.Unsigned(8 * size), sources: sourcesOf(sum), maker: c.instr, adjust: func(n int64) []edit {
		content := binary.BigEndian.AppendUint64(nil, uint64(n))[8-size:]
		if little {
			slices.Reverse(content)
		}
		return t.replace(0, size, string(content))
	}})
}

func (c *nativeCall) concrete(v value, t reflect.Type) reflect.Value {
	out := reflect.New(t).Elem()
	switch {
	case t.Kind() == reflect.String:
		out.SetString(c.textOf(v).s)
	case t == reflect.TypeFor[[]byte]():
		out.SetBytes([]byte(c.textOf(v).s))
	case t.Kind() == reflect.Slice:
		for i := range c.affordable(as[slice](v).length) {
			element := c.read(c.element(as[slice](v), i))
			out, c.sources = reflect.Append(out, c.concrete(element, t.Elem())), append(c.sources, sourcesOf(element)...)
		}
	case out.CanFloat():
		out.SetFloat(as[float](v).f)
	default:
		n, _ := as[integer](v).n.Int64()
		out.Set(reflect.ValueOf(n).Convert(t))
	}
	return out
}

// number returns a result, or the length of one, as an atom.
func (c *nativeCall) number(result int, n interval.Int, limits interval.Interval, adjust func(int64) []edit) integer {
	if !limits.Has(n) {
		abandon() // the target's int is smaller than ours
	} else if len(c.sources) == 0 {
		return exactly(n)
	}
	a := atom{class: computed, value: n, limits: limits, sources: c.sources, maker: c.instr, adjust: adjust}
	if c.model != nil && result < len(c.model.Origins) {
		a.class = [...]class{library.Plain: defined, library.Documented: documented, library.Input: data}[c.model.Origins[result]]
	}
	if c.subject.node == nil {
		a.adjust = nil
	}
	return c.newAtom(a)
}

func (c *nativeCall) result(i int, out reflect.Value, t types.Type) value {
	switch {
	case out.Kind() == reflect.Bool:
		return c.success(out.Bool())
	case isError(t):
		failed := c.success(out.IsNil())
		failed.is = !failed.is
		return reference{present: failed, node: c.outcomeNode(c.instr)}
	case out.CanFloat():
		return float{out.Float(), c.sources}
	case out.CanInt():
		return c.number(i, interval.FromInt64(out.Int()), c.limits(t), c.adjustNumber)
	case out.CanUint():
		return c.number(i, interval.FromUint64(out.Uint()), c.limits(t), c.adjustNumber)
	case out.Kind() == reflect.String:
		return c.asType(c.piece(i, out.String()), t)
	case out.Type() == reflect.TypeFor[[]byte]():
		return c.asType(c.piece(i, string(out.Bytes())), t)
	}
	s := slice{array: &array{elem: t.Underlying().(*types.Slice).Elem()}}
	s.length = c.number(i, interval.FromInt64(int64(out.Len())), interval.Unsigned(62), c.adjustCount)
	s.capacity = s.length
	for k := range c.affordable(s.length) {
		c.element(s, k).content = c.result(i, out.Index(k), s.array.elem)
	}
	return s
}

func (c *nativeCall) asType(t text, want types.Type) value {
	if _, isSlice := want.Underlying().(*types.Slice); !isSlice {
		return t
	}
	s := bytesOf(t)
	s.array.made = false
	return s
}

// relate adds what the model says about the results. A flag among them carries that as its meaning.
func (c *nativeCall) relate(results tuple) tuple {
	if c.model == nil || c.model.Returns == nil || len(c.sources) == 0 {
		return results
	}
	r := c.model.Returns
	cases, _ := c.instantiate(r.Cases, func(v ir.Var) (integer, bool) { return c.place(r.Places[v], c.args, nil, results) })
	i := slices.IndexFunc(cases, func(k ir.Conj) bool { return c.meets(k...) })
	if i < 0 {
		return results
	}
	holds := slices.DeleteFunc(cases[i], ir.Constraint.IsConst)
	if flag, ok := results[len(results)-1].(boolean); ok && len(results) == 1 {
		flag.holds = holds
		return tuple{flag}
	}
	// Which case holds may change along with the result.
	kind := definition
	if _, isNumber := results[0].(integer); isNumber && len(results) == 1 && len(cases) > 1 {
		kind = pin
	}
	c.note(event{kind: kind, holds: holds})
	return results
}
