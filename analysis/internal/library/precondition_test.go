package library

import (
	"bytes"
	"crypto"
	"crypto/aes"
	"crypto/cipher"
	"crypto/ed25519"
	"crypto/hkdf"
	"crypto/rc4"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/subtle"
	"crypto/tls"
	"encoding/ascii85"
	"encoding/base32"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"go/types"
	"io"
	"maps"
	"math"
	"math/big"
	"math/bits"
	"math/rand"
	randv2 "math/rand/v2"
	"net/http"
	"net/http/httptest"
	"reflect"
	"runtime/pprof"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"text/tabwriter"
	"time"
	"unicode/utf8"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A filler is an argument that has no bearing on the condition.
type filler struct{}

// functionsWithTerms returns the function behind each entry that numbers express, with its other arguments fixed.
func functionsWithTerms() map[string]reflect.Value {
	of, ints, order := reflect.ValueOf, reflect.TypeFor[[]int](), func(a, b int) int { return a - b }
	block, _ := aes.NewCipher(make([]byte, 16))
	stream, _ := rc4.NewCipher([]byte("key"))
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
	distinct := func(s []byte) string { return strings.Repeat(alphabet, 3)[:len(s)] }
	functions := map[string]reflect.Value{
		"(*strings.Builder).Grow": of((*strings.Builder).Grow), "(*bytes.Buffer).Grow": of((*bytes.Buffer).Grow),
		"(*bytes.Buffer).Next": of((*bytes.Buffer).Next), "(*bytes.Buffer).Peek": of((*bytes.Buffer).Peek),
		"(*bytes.Buffer).Len": of((*bytes.Buffer).Len), "(*bytes.Buffer).Truncate": of((*bytes.Buffer).Truncate),
		"slices.Repeat": of(slices.Repeat[[]int]), "slices.Replace": of(slices.Replace[[]int]),
		"slices.MinFunc": of(func(s []int) { _ = slices.MinFunc(s, order) }), "slices.MaxFunc": of(func(s []int) { _ = slices.MaxFunc(s, order) }),
		"strings.NewReplacer": of(strings.NewReplacer), "runtime/pprof.Labels": of(pprof.Labels),
		"strconv.FormatInt": of(strconv.FormatInt), "strconv.FormatUint": of(strconv.FormatUint),
		"strconv.AppendInt": of(strconv.AppendInt), "strconv.AppendUint": of(strconv.AppendUint),
		"strconv.FormatFloat": of(strconv.FormatFloat), "strconv.AppendFloat": of(strconv.AppendFloat), "strconv.FormatComplex": of(strconv.FormatComplex),
		"unicode/utf8.EncodeRune": of(utf8.EncodeRune), "io.CopyBuffer": of(io.CopyBuffer),
		"encoding/binary.PutUvarint": of(binary.PutUvarint), "encoding/binary.PutVarint": of(binary.PutVarint),
		"encoding/hex.Decode":     of(func(dst, src []byte) { hex.Decode(dst, digits(src)) }),
		"encoding/ascii85.Encode": of(ascii85.Encode), "encoding/ascii85.MaxEncodedLen": of(ascii85.MaxEncodedLen),
		"encoding/base64.NewEncoding":            of(func(s []byte) { base64.NewEncoding(distinct(s)) }),
		"encoding/base32.NewEncoding":            of(func(s []byte) { base32.NewEncoding(distinct(s)) }),
		"(*encoding/base64.Encoding).EncodedLen": of((*base64.Encoding).EncodedLen), "(*encoding/base64.Encoding).DecodedLen": of((*base64.Encoding).DecodedLen),
		"(*encoding/base32.Encoding).EncodedLen": of((*base32.Encoding).EncodedLen), "(*encoding/base32.Encoding).DecodedLen": of((*base32.Encoding).DecodedLen),
		"(*encoding/base64.Encoding).Encode": of((*base64.Encoding).Encode), "(*encoding/base32.Encoding).Encode": of((*base32.Encoding).Encode),
		"(*encoding/base64.Encoding).Decode": of(func(e *base64.Encoding, dst, src []byte) { e.Decode(dst, digits(src)) }),
		"(*encoding/base32.Encoding).Decode": of(func(e *base32.Encoding, dst, src []byte) { e.Decode(dst, digits(src)) }),
		"math/bits.Div":                      of(bits.Div), "math/bits.Div32": of(bits.Div32), "math/bits.Div64": of(bits.Div64),
		"math/bits.Rem": of(bits.Rem), "math/bits.Rem32": of(bits.Rem32), "math/bits.Rem64": of(bits.Rem64),
		"(*math/rand.Rand).Perm": of((*rand.Rand).Perm), "(*math/rand/v2.Rand).Perm": method(randv2.New(randv2.NewPCG(1, 2)), "Perm"),
		"math/big.NewRat": of(big.NewRat), "(*math/big.Rat).SetFrac64": of((*big.Rat).SetFrac64),
		"(*math/big.Int).Bit": of((*big.Int).Bit), "(*math/big.Int).ProbablyPrime": of((*big.Int).ProbablyPrime), "(*math/big.Int).SetBit": of((*big.Int).SetBit),
		"(*math/big.Int).Text": of((*big.Int).Text), "(*math/big.Int).Append": of((*big.Int).Append), "(*math/big.Int).SetString": of((*big.Int).SetString),
		"(*math/big.Float).Parse": of((*big.Float).Parse), "math/big.ParseFloat": of(func(s string, base int) { big.ParseFloat(s, base, 53, 0) }),
		"crypto/ed25519.NewKeyFromSeed": of(ed25519.NewKeyFromSeed), "crypto/ed25519.Sign": of(ed25519.Sign), "crypto/ed25519.Verify": of(ed25519.Verify),
		"crypto/ed25519.VerifyWithOptions":   of(ed25519.VerifyWithOptions),
		"(crypto/ed25519.PrivateKey).Public": of(ed25519.PrivateKey.Public), "(crypto/ed25519.PrivateKey).Seed": of(ed25519.PrivateKey.Seed),
		"(crypto/ed25519.PrivateKey).Sign": of(func(key ed25519.PrivateKey) { key.Sign(nil, nil, crypto.Hash(0)) }),
		"crypto/subtle.XORBytes":           of(subtle.XORBytes), "crypto/subtle.ConstantTimeCopy": of(subtle.ConstantTimeCopy),
		"crypto/sha3.SumSHAKE128": of(sha3.SumSHAKE128), "crypto/sha3.SumSHAKE256": of(sha3.SumSHAKE256),
		"crypto/hkdf.Expand":                        of(func(_ filler, key []byte, info string, n int) { hkdf.Expand(sha256.New, key, info, n) }),
		"crypto/hkdf.Key":                           of(func(_ filler, secret, salt []byte, info string, n int) { hkdf.Key(sha256.New, secret, salt, info, n) }),
		"(crypto.Hash).Size":                        of(crypto.Hash.Size),
		"(crypto/cipher.Stream).XORKeyStream":       method(cipher.NewCTR(block, make([]byte, 16)), "XORKeyStream"),
		"(*crypto/rc4.Cipher).XORKeyStream":         method(stream, "XORKeyStream"),
		"(*crypto/tls.Config).SetSessionTicketKeys": of((*tls.Config).SetSessionTicketKeys),
		"(net/http.ResponseWriter).WriteHeader":     of(func(_ filler, code int) { httptest.NewRecorder().WriteHeader(code) }),
		"net/http.Error":                            of(func(_ filler, text string, code int) { http.Error(httptest.NewRecorder(), text, code) }),
		"reflect.ArrayOf":                           of(func(n int) { reflect.ArrayOf(n, ints) }),
		"reflect.MakeChan":                          of(func(_ filler, n int) { reflect.MakeChan(reflect.TypeFor[chan int](), n) }),
		"reflect.MakeSlice":                         of(func(_ filler, n, room int) { reflect.MakeSlice(ints, n, room) }),
		"(reflect.Value).Grow":                      of(func(_ filler, n int) { reflect.New(ints).Elem().Grow(n) }),
		"(*sync.WaitGroup).Add":                     of((*sync.WaitGroup).Add),
		"text/tabwriter.NewWriter":                  of(tabwriter.NewWriter), "(*text/tabwriter.Writer).Init": of((*tabwriter.Writer).Init),
		"time.NewTicker":       of(func(d time.Duration) { time.NewTicker(d).Stop() }),
		"(*time.Ticker).Reset": of(func(_ filler, d time.Duration) { t := time.NewTicker(time.Hour); defer t.Stop(); t.Reset(d) }),
	}
	for _, name := range expand("{,Put}Uint{16,32,64}") {
		functions["(encoding/binary.ByteOrder)."+name] = method(binary.BigEndian, name)
	}
	return functions
}

// digits returns a text as long as s that is mostly valid in base 16, 32 and 64, and may end in padding or a line break.
func digits(s []byte) []byte {
	text := bytes.Repeat([]byte("A"), len(s))
	for i := 1; i <= min(len(s), 6) && s[len(s)-i]%4 != 0; i++ {
		text[len(s)-i] = "===\n"[s[0]%4]
	}
	return text
}

// sized is [trial.argument], with the lengths and numbers that the conditions tell apart.
func (tr *trial) sized(t reflect.Type) reflect.Value {
	pick := func(choices ...int) int { return choices[tr.random.Intn(len(choices))] }
	switch {
	case t == reflect.TypeFor[*base32.Encoding]():
		return reflect.ValueOf(base32.StdEncoding.WithPadding(rune(pick('=', -1))))
	case t == reflect.TypeFor[*bytes.Buffer]():
		b := bytes.NewBufferString(tr.text())
		b.Next(pick(0, 1, 2))
		return reflect.ValueOf(b)
	case t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		s := make([]byte, pick(tr.random.Intn(6), tr.random.Intn(20), tr.random.Intn(20), 32, 64))
		tr.random.Read(s)
		return reflect.ValueOf(s).Convert(t)
	case t.Kind() == reflect.Int32 || t.Kind() == reflect.Int64:
		return reflect.ValueOf(int64(tr.random.Uint64()) >> tr.random.Intn(65) * int64(pick(0, 1, 1, 1))).Convert(t)
	case t.Kind() == reflect.Int && pick(0, 1, 2) == 0:
		return reflect.ValueOf(pick(32, 36, 37, 62, 63, 64, 128, 999, 1000)).Convert(t)
	}
	return tr.argument(t, -1)
}

// valuesOf returns the places of a formula, and leaves alone those that are not of the given root or computed.
func valuesOf(f summary.Formula, values []interval.Int, root summary.Root, roots []reflect.Value) []interval.Int {
	values = append(values, make([]interval.Int, len(f.Places)-len(values))...)
	for i, p := range f.Places {
		if p.Root == summary.Computed {
			op := f.Operations[p.Index]
			x, y := sumOf(op.X, values), sumOf(op.Y, values)
			if values[i] = x.Quo(y); op.Op == ir.Rem {
				values[i] = x.Sub(x.Quo(y).Mul(y))
			}
		} else if p.Root == summary.MaxInt {
			values[i] = interval.FromInt64(math.MaxInt)
		} else if p.Root == root && p.Path == "" {
			values[i] = measureOf(roots[p.Index], p.Measure)
		} else if p.Root == root {
			values[i] = measureOf(roots[p.Index].Elem().Field(int(p.Path[1])), p.Measure)
		}
	}
	return values
}

func sumOf(e ir.Expr, values []interval.Int) interval.Int {
	sum := e.Const
	for _, t := range e.Terms {
		sum = sum.Add(values[t.Var].Mul(interval.FromInt64(t.Coeff)))
	}
	return sum
}

func isMet(f summary.Formula, values []interval.Int) bool {
	isBroken := func(k ir.Constraint) bool { return !k.Relation.HoldsOver(interval.Point(sumOf(k.Expr, values))) }
	return slices.ContainsFunc(f.Holds, func(c ir.Conj) bool { return !slices.ContainsFunc(c, isBroken) })
}

// try calls fn on random arguments, and reports whether those met the conditions, and whether it panicked.
func (tr *trial) try(fn reflect.Value, t *Terms) (met, panicked bool) {
	var args []reflect.Value
	for in := range fn.Type().Ins() {
		args = append(args, tr.sized(in))
	}
	met = !slices.ContainsFunc(slices.Concat(t.Requires, t.Cautions), func(r summary.Requirement) bool {
		return !isMet(r.Formula, valuesOf(r.Formula, nil, summary.Param, args))
	})
	defer func() {
		if panicked = recover() != nil; met && panicked || !met && !panicked && t.Requires != nil {
			tr.Errorf("%v: the condition is %v, and that it panics is %v", args, met, panicked)
		}
	}()
	call := fn.Call
	if fn.Type().IsVariadic() {
		call = fn.CallSlice
	}
	results := call(args)
	for _, post := range t.Ensures {
		if !isMet(post.Formula, valuesOf(post.Formula, valuesOf(post.Formula, nil, summary.Param, args), summary.Result, results)) {
			tr.Errorf("%v gives %v", args, results)
		}
	}
	return met, false
}

func TestTerms(t *testing.T) {
	functions := functionsWithTerms()
	for _, name := range slices.Sorted(maps.Keys(terms())) {
		entry := terms()[name]()
		if entry.Cautions != nil && len(entry.Cautions[0].Places) == 0 {
			continue // it is never met
		}
		t.Run(name, func(t *testing.T) {
			if !functions[name].IsValid() {
				t.Fatal("functionsWithTerms lacks it")
			}
			tr, meets, panics := &trial{T: t, random: rand.New(rand.NewSource(1))}, 0, 0
			for i := 0; i < 1000 && !t.Failed(); i++ {
				if met, panicked := tr.try(functions[name], entry); met {
					meets++
				} else if panicked {
					panics++
				}
			}
			if meets < 10 || panics == 0 && entry.Ensures == nil {
				t.Errorf("%d calls met the condition, and %d others panicked", meets, panics)
			}
		})
	}
}

// Each entry names a function that exists, with the fields that the entry reads.
func TestTermsAreOfRealFunctions(t *testing.T) {
	var paths []string
	for name := range terms() {
		head, _, _ := strings.Cut(strings.TrimLeft(name, "(*"), ".")
		paths = append(paths, head)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedTypes}, slices.Compact(slices.Sorted(slices.Values(paths)))...)
	if err != nil {
		t.Fatal(err)
	}
	missing := maps.Clone(terms())
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			obj := p.Types.Scope().Lookup(name)
			members := []types.Object{obj}
			for _, receiver := range []types.Type{obj.Type(), types.NewPointer(obj.Type())} {
				for method := range types.NewMethodSet(receiver).Methods() {
					members = append(members, method.Obj())
				}
			}
			for _, member := range members {
				if fn, ok := member.(*types.Func); ok && missing[fn.FullName()] != nil && TermsOf(fn) == missing[fn.FullName()]() {
					delete(missing, fn.FullName())
				}
			}
		}
	}
	if len(missing) > 0 {
		t.Errorf("no function is like %v", slices.Sorted(maps.Keys(missing)))
	}
}
