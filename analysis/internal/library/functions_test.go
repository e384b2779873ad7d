package library

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/bits"
	"math/rand"
	randv2 "math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// method returns a method of a fixed receiver, as a function that takes a dummy in its place.
func method[T any](receiver T, name string) reflect.Value {
	bound := reflect.ValueOf(receiver).MethodByName(name)
	in := append([]reflect.Type{reflect.TypeFor[struct{}]()}, slices.Collect(bound.Type().Ins())...)
	t := reflect.FuncOf(in, slices.Collect(bound.Type().Outs()), false)
	return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value { return bound.Call(args[1:]) })
}

func writeAt(_ struct{}, b []byte, offset int64) (int, error) {
	file, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return file.WriteAt(b, offset)
}

// realFunctions returns the function behind each model.
func realFunctions() map[string]reflect.Value {
	of := reflect.ValueOf
	return map[string]reflect.Value{
		"(*regexp.Regexp).ReplaceAllFunc": of((*regexp.Regexp).ReplaceAllFunc), "(*regexp.Regexp).ReplaceAllStringFunc": of((*regexp.Regexp).ReplaceAllStringFunc),
		"(*bufio.Reader).Peek": of((*bufio.Reader).Peek), "(*bufio.Reader).ReadBytes": of((*bufio.Reader).ReadBytes),
		"(*bufio.Reader).ReadSlice": of((*bufio.Reader).ReadSlice), "(*bufio.Reader).ReadString": of((*bufio.Reader).ReadString),
		"(*bytes.Buffer).Available": of((*bytes.Buffer).Available), "(*bytes.Buffer).Cap": of((*bytes.Buffer).Cap),
		"(*bytes.Buffer).Len": of((*bytes.Buffer).Len), "(*bytes.Reader).Len": of((*bytes.Reader).Len),
		"(*encoding/base64.Encoding).Decode":         of((*base64.Encoding).Decode),
		"(*encoding/base64.Encoding).DecodeString":   of((*base64.Encoding).DecodeString),
		"(*encoding/base64.Encoding).DecodedLen":     of((*base64.Encoding).DecodedLen),
		"(*encoding/base64.Encoding).EncodeToString": of((*base64.Encoding).EncodeToString),
		"(*encoding/base64.Encoding).EncodedLen":     of((*base64.Encoding).EncodedLen),
		"(*math/big.Int).BitLen":                     of((*big.Int).BitLen),
		"(*math/rand.Rand).Int31n":                   of((*rand.Rand).Int31n), "(*math/rand.Rand).Int63n": of((*rand.Rand).Int63n),
		"(*math/rand.Rand).Intn": of((*rand.Rand).Intn), "(*math/rand.Rand).Shuffle": of((*rand.Rand).Shuffle),
		"(*math/rand/v2.Rand).Int32N":  method(randv2.New(randv2.NewPCG(1, 2)), "Int32N"),
		"(*math/rand/v2.Rand).Int64N":  method(randv2.New(randv2.NewPCG(1, 2)), "Int64N"),
		"(*math/rand/v2.Rand).IntN":    method(randv2.New(randv2.NewPCG(1, 2)), "IntN"),
		"(*math/rand/v2.Rand).Shuffle": method(randv2.New(randv2.NewPCG(1, 2)), "Shuffle"),
		"(*math/rand/v2.Rand).Uint32N": method(randv2.New(randv2.NewPCG(1, 2)), "Uint32N"),
		"(*math/rand/v2.Rand).Uint64N": method(randv2.New(randv2.NewPCG(1, 2)), "Uint64N"),
		"(*math/rand/v2.Rand).UintN":   method(randv2.New(randv2.NewPCG(1, 2)), "UintN"),
		"(*regexp.Regexp).Find":        of((*regexp.Regexp).Find), "(*regexp.Regexp).FindIndex": of((*regexp.Regexp).FindIndex),
		"(*regexp.Regexp).FindString":                 of((*regexp.Regexp).FindString),
		"(*regexp.Regexp).FindStringIndex":            of((*regexp.Regexp).FindStringIndex),
		"(*regexp.Regexp).FindStringSubmatch":         of((*regexp.Regexp).FindStringSubmatch),
		"(*regexp.Regexp).FindStringSubmatchIndex":    of((*regexp.Regexp).FindStringSubmatchIndex),
		"(*regexp.Regexp).FindAllIndex":               of((*regexp.Regexp).FindAllIndex),
		"(*regexp.Regexp).FindAllStringIndex":         of((*regexp.Regexp).FindAllStringIndex),
		"(*regexp.Regexp).FindAllSubmatch":            of((*regexp.Regexp).FindAllSubmatch),
		"(*regexp.Regexp).FindAllStringSubmatch":      of((*regexp.Regexp).FindAllStringSubmatch),
		"(*regexp.Regexp).FindAllSubmatchIndex":       of((*regexp.Regexp).FindAllSubmatchIndex),
		"(*regexp.Regexp).FindAllStringSubmatchIndex": of((*regexp.Regexp).FindAllStringSubmatchIndex),
		"(*regexp.Regexp).FindSubmatch":               of((*regexp.Regexp).FindSubmatch),
		"(*regexp.Regexp).FindSubmatchIndex":          of((*regexp.Regexp).FindSubmatchIndex),
		"(*strings.Builder).Cap":                      of((*strings.Builder).Cap), "(*strings.Builder).Len": of((*strings.Builder).Len),
		"(*strings.Reader).Len":                       of((*strings.Reader).Len),
		"(encoding/binary.bigEndian).AppendUint16":    method(binary.BigEndian, "AppendUint16"),
		"(encoding/binary.bigEndian).AppendUint32":    method(binary.BigEndian, "AppendUint32"),
		"(encoding/binary.bigEndian).AppendUint64":    method(binary.BigEndian, "AppendUint64"),
		"(encoding/binary.bigEndian).PutUint16":       method(binary.BigEndian, "PutUint16"),
		"(encoding/binary.bigEndian).PutUint32":       method(binary.BigEndian, "PutUint32"),
		"(encoding/binary.bigEndian).PutUint64":       method(binary.BigEndian, "PutUint64"),
		"(encoding/binary.bigEndian).Uint16":          method(binary.BigEndian, "Uint16"),
		"(encoding/binary.bigEndian).Uint32":          method(binary.BigEndian, "Uint32"),
		"(encoding/binary.bigEndian).Uint64":          method(binary.BigEndian, "Uint64"),
		"(encoding/binary.littleEndian).AppendUint16": method(binary.LittleEndian, "AppendUint16"),
		"(encoding/binary.littleEndian).AppendUint32": method(binary.LittleEndian, "AppendUint32"),
		"(encoding/binary.littleEndian).AppendUint64": method(binary.LittleEndian, "AppendUint64"),
		"(encoding/binary.littleEndian).PutUint16":    method(binary.LittleEndian, "PutUint16"),
		"(encoding/binary.littleEndian).PutUint32":    method(binary.LittleEndian, "PutUint32"),
		"(encoding/binary.littleEndian).PutUint64":    method(binary.LittleEndian, "PutUint64"),
		"(encoding/binary.littleEndian).Uint16":       method(binary.LittleEndian, "Uint16"),
		"(encoding/binary.littleEndian).Uint32":       method(binary.LittleEndian, "Uint32"),
		"(encoding/binary.littleEndian).Uint64":       method(binary.LittleEndian, "Uint64"),
		"(reflect.Value).Cap":                         of(func(struct{}) int { return reflect.ValueOf([]int{1}).Cap() }),
		"(reflect.Value).Len":                         of(func(struct{}) int { return reflect.ValueOf([]int{1}).Len() }),
		"(reflect.Value).NumField":                    of(func(struct{}) int { return reflect.ValueOf(time.Time{}).NumField() }),
		"(reflect.Value).NumMethod":                   of(func(struct{}) int { return reflect.ValueOf(time.Time{}).NumMethod() }),
		"(time.Time).Hour":                            of((time.Time).Hour), "(time.Time).Minute": of((time.Time).Minute), "(time.Time).Month": of((time.Time).Month),
		"(time.Time).Day": of((time.Time).Day), "(time.Time).YearDay": of((time.Time).YearDay),
		"(time.Time).Second": of((time.Time).Second), "(time.Time).Weekday": of((time.Time).Weekday),
		"bytes.Clone": of(bytes.Clone), "bytes.Compare": of(bytes.Compare), "bytes.Contains": of(bytes.Contains),
		"bytes.ContainsAny": of(bytes.ContainsAny), "bytes.ContainsFunc": of(bytes.ContainsFunc),
		"bytes.ContainsRune": of(bytes.ContainsRune), "bytes.Count": of(bytes.Count), "bytes.Cut": of(bytes.Cut),
		"bytes.CutPrefix": of(bytes.CutPrefix), "bytes.CutSuffix": of(bytes.CutSuffix), "bytes.Equal": of(bytes.Equal),
		"bytes.EqualFold": of(bytes.EqualFold), "bytes.Fields": of(bytes.Fields), "bytes.FieldsFunc": of(bytes.FieldsFunc),
		"bytes.FieldsSeq": of(bytes.FieldsSeq), "bytes.HasPrefix": of(bytes.HasPrefix), "bytes.HasSuffix": of(bytes.HasSuffix),
		"bytes.Index": of(bytes.Index), "bytes.IndexAny": of(bytes.IndexAny), "bytes.IndexByte": of(bytes.IndexByte),
		"bytes.IndexFunc": of(bytes.IndexFunc), "bytes.IndexRune": of(bytes.IndexRune), "bytes.LastIndex": of(bytes.LastIndex),
		"bytes.LastIndexAny": of(bytes.LastIndexAny), "bytes.LastIndexByte": of(bytes.LastIndexByte),
		"bytes.LastIndexFunc": of(bytes.LastIndexFunc), "bytes.Lines": of(bytes.Lines), "bytes.Repeat": of(bytes.Repeat),
		"bytes.Split": of(bytes.Split), "bytes.SplitAfter": of(bytes.SplitAfter), "bytes.SplitAfterN": of(bytes.SplitAfterN),
		"bytes.SplitN": of(bytes.SplitN), "bytes.ToLower": of(bytes.ToLower), "bytes.ToTitle": of(bytes.ToTitle),
		"bytes.ToUpper": of(bytes.ToUpper), "bytes.Trim": of(bytes.Trim), "bytes.TrimFunc": of(bytes.TrimFunc),
		"bytes.TrimLeft": of(bytes.TrimLeft), "bytes.TrimLeftFunc": of(bytes.TrimLeftFunc), "bytes.TrimPrefix": of(bytes.TrimPrefix),
		"bytes.TrimRight": of(bytes.TrimRight), "bytes.TrimRightFunc": of(bytes.TrimRightFunc), "bytes.TrimSpace": of(bytes.TrimSpace),
		"bytes.TrimSuffix":           of(bytes.TrimSuffix),
		"encoding/binary.PutUvarint": of(binary.PutUvarint), "encoding/binary.PutVarint": of(binary.PutVarint),
		"encoding/binary.Uvarint": of(binary.Uvarint), "encoding/binary.Varint": of(binary.Varint),
		"encoding/hex.Decode": of(hex.Decode), "encoding/hex.DecodeString": of(hex.DecodeString),
		"encoding/hex.DecodedLen": of(hex.DecodedLen), "encoding/hex.Encode": of(hex.Encode),
		"encoding/hex.EncodeToString": of(hex.EncodeToString), "encoding/hex.EncodedLen": of(hex.EncodedLen),
		"errors.New": of(errors.New),
		"fmt.Errorf": of(func(s string) error { return fmt.Errorf("%s", s) }),
		"io.Copy":    of(io.Copy), "io.CopyBuffer": of(func(w io.Writer, r io.Reader) (int64, error) { return io.CopyBuffer(w, r, nil) }),
		"io.CopyN": of(io.CopyN), "io.ReadAtLeast": of(io.ReadAtLeast), "io.ReadFull": of(io.ReadFull),
		"math/bits.LeadingZeros": of(bits.LeadingZeros), "math/bits.LeadingZeros16": of(bits.LeadingZeros16),
		"math/bits.LeadingZeros32": of(bits.LeadingZeros32), "math/bits.LeadingZeros64": of(bits.LeadingZeros64),
		"math/bits.LeadingZeros8": of(bits.LeadingZeros8), "math/bits.Len": of(bits.Len), "math/bits.Len16": of(bits.Len16),
		"math/bits.Len32": of(bits.Len32), "math/bits.Len64": of(bits.Len64), "math/bits.Len8": of(bits.Len8),
		"math/bits.OnesCount": of(bits.OnesCount), "math/bits.OnesCount16": of(bits.OnesCount16),
		"math/bits.OnesCount32": of(bits.OnesCount32), "math/bits.OnesCount64": of(bits.OnesCount64),
		"math/bits.OnesCount8": of(bits.OnesCount8), "math/bits.TrailingZeros": of(bits.TrailingZeros),
		"math/bits.TrailingZeros16": of(bits.TrailingZeros16), "math/bits.TrailingZeros32": of(bits.TrailingZeros32),
		"math/bits.TrailingZeros64": of(bits.TrailingZeros64), "math/bits.TrailingZeros8": of(bits.TrailingZeros8),
		"math/rand.Int": of(rand.Int), "math/rand.Int31": of(rand.Int31), "math/rand.Int31n": of(rand.Int31n),
		"math/rand.Int63": of(rand.Int63), "math/rand.Int63n": of(rand.Int63n), "math/rand.Intn": of(rand.Intn),
		"math/rand.Perm": of(rand.Perm), "math/rand.Shuffle": of(rand.Shuffle),
		"math/rand/v2.Int": of(randv2.Int), "math/rand/v2.Int32": of(randv2.Int32), "math/rand/v2.Int32N": of(randv2.Int32N),
		"math/rand/v2.Int64": of(randv2.Int64), "math/rand/v2.Int64N": of(randv2.Int64N), "math/rand/v2.IntN": of(randv2.IntN),
		"math/rand/v2.N": of(randv2.N[int]), "math/rand/v2.Perm": of(randv2.Perm), "math/rand/v2.Shuffle": of(randv2.Shuffle),
		"math/rand/v2.Uint32N": of(randv2.Uint32N), "math/rand/v2.Uint64N": of(randv2.Uint64N), "math/rand/v2.UintN": of(randv2.UintN),
		"method Read []byte; int error;":          of(io.Reader.Read),
		"method ReadAt []byte int64; int error;":  of((*bytes.Reader).ReadAt),
		"method Write []byte; int error;":         of(io.Writer.Write),
		"method WriteAt []byte int64; int error;": of(writeAt),
		"(*bytes.Buffer).WriteString":             of((*bytes.Buffer).WriteString),
		"(*strings.Builder).WriteString":          of((*strings.Builder).WriteString),
		"os.Getpagesize":                          of(os.Getpagesize),
		"runtime.Callers":                         of(runtime.Callers), "runtime.GOMAXPROCS": of(func() int { return runtime.GOMAXPROCS(0) }),
		"runtime.Stack": of(runtime.Stack),
		"path.Ext":      of(path.Ext), "path/filepath.Ext": of(filepath.Ext),

		"runtime.NumCPU": of(runtime.NumCPU),
		"slices.All":     of(slices.All[[]int]), "slices.Backward": of(slices.Backward[[]int]),
		"slices.BinarySearch": of(slices.BinarySearch[[]int]), "slices.BinarySearchFunc": of(slices.BinarySearchFunc[[]int, int, int]),
		"slices.Chunk": of(slices.Chunk[[]int]), "slices.Clip": of(slices.Clip[[]int]), "slices.Clone": of(slices.Clone[[]int]),
		"slices.Compact": of(slices.Compact[[]int]), "slices.Contains": of(slices.Contains[[]int]),
		"slices.ContainsFunc": of(slices.ContainsFunc[[]int]), "slices.Delete": of(slices.Delete[[]int]),
		"slices.DeleteFunc": of(slices.DeleteFunc[[]int]), "slices.Equal": of(slices.Equal[[]int]), "slices.Grow": of(slices.Grow[[]int]),
		"slices.Index": of(slices.Index[[]int]), "slices.IndexFunc": of(slices.IndexFunc[[]int]),
		"slices.Insert": of(slices.Insert[[]int]), "slices.Max": of(slices.Max[[]int]), "slices.Min": of(slices.Min[[]int]),
		"slices.SortFunc": of(slices.SortFunc[[]int]), "slices.SortStableFunc": of(slices.SortStableFunc[[]int]),
		"sort.Find": of(sort.Find), "sort.Search": of(sort.Search), "sort.SearchFloat64s": of(sort.SearchFloat64s),
		"sort.SearchInts": of(sort.SearchInts), "sort.SearchStrings": of(sort.SearchStrings),
		"sort.Slice":         of(func(s []int, less func(i, j int) bool) { sort.Slice(s, less) }),
		"sort.SliceIsSorted": of(func(s []int, less func(i, j int) bool) { sort.SliceIsSorted(s, less) }),
		"sort.SliceStable":   of(func(s []int, less func(i, j int) bool) { sort.SliceStable(s, less) }),
		"strconv.AppendInt":  of(strconv.AppendInt), "strconv.AppendUint": of(strconv.AppendUint), "strconv.Atoi": of(strconv.Atoi),
		"strconv.FormatInt": of(strconv.FormatInt), "strconv.FormatUint": of(strconv.FormatUint), "strconv.Itoa": of(strconv.Itoa),
		"strconv.ParseInt": of(strconv.ParseInt), "strconv.ParseUint": of(strconv.ParseUint), "strconv.Quote": of(strconv.Quote),
		"strconv.QuoteToASCII": of(strconv.QuoteToASCII),
		"strings.Clone":        of(strings.Clone), "strings.Compare": of(strings.Compare), "strings.Contains": of(strings.Contains),
		"strings.ContainsAny": of(strings.ContainsAny), "strings.ContainsFunc": of(strings.ContainsFunc),
		"strings.ContainsRune": of(strings.ContainsRune), "strings.Count": of(strings.Count), "strings.Cut": of(strings.Cut),
		"strings.CutPrefix": of(strings.CutPrefix), "strings.CutSuffix": of(strings.CutSuffix), "strings.EqualFold": of(strings.EqualFold),
		"strings.Fields": of(strings.Fields), "strings.FieldsFunc": of(strings.FieldsFunc), "strings.FieldsSeq": of(strings.FieldsSeq),
		"strings.HasPrefix": of(strings.HasPrefix), "strings.HasSuffix": of(strings.HasSuffix), "strings.Index": of(strings.Index),
		"strings.IndexAny": of(strings.IndexAny), "strings.IndexByte": of(strings.IndexByte), "strings.IndexFunc": of(strings.IndexFunc),
		"strings.IndexRune": of(strings.IndexRune), "strings.LastIndex": of(strings.LastIndex),
		"strings.LastIndexAny": of(strings.LastIndexAny), "strings.LastIndexByte": of(strings.LastIndexByte),
		"strings.LastIndexFunc": of(strings.LastIndexFunc), "strings.Lines": of(strings.Lines), "strings.Repeat": of(strings.Repeat),
		"strings.Split": of(strings.Split), "strings.SplitAfter": of(strings.SplitAfter), "strings.SplitAfterN": of(strings.SplitAfterN),
		"strings.SplitN": of(strings.SplitN), "strings.ToLower": of(strings.ToLower), "strings.ToTitle": of(strings.ToTitle),
		"strings.ToUpper": of(strings.ToUpper), "strings.Trim": of(strings.Trim), "strings.TrimFunc": of(strings.TrimFunc),
		"strings.TrimLeft": of(strings.TrimLeft), "strings.TrimLeftFunc": of(strings.TrimLeftFunc),
		"strings.TrimPrefix": of(strings.TrimPrefix), "strings.TrimRight": of(strings.TrimRight),
		"strings.TrimRightFunc": of(strings.TrimRightFunc), "strings.TrimSpace": of(strings.TrimSpace),
		"strings.TrimSuffix":      of(strings.TrimSuffix),
		"unicode/utf8.AppendRune": of(utf8.AppendRune), "unicode/utf8.DecodeLastRune": of(utf8.DecodeLastRune),
		"unicode/utf8.DecodeLastRuneInString": of(utf8.DecodeLastRuneInString), "unicode/utf8.DecodeRune": of(utf8.DecodeRune),
		"unicode/utf8.DecodeRuneInString": of(utf8.DecodeRuneInString), "unicode/utf8.EncodeRune": of(utf8.EncodeRune),
		"unicode/utf8.FullRune": of(utf8.FullRune), "unicode/utf8.FullRuneInString": of(utf8.FullRuneInString),
		"unicode/utf8.RuneCount": of(utf8.RuneCount), "unicode/utf8.RuneCountInString": of(utf8.RuneCountInString),
		"unicode/utf8.RuneLen": of(utf8.RuneLen),
	}
}
