package library

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"math"
	"math/bits"
	"net"
	"net/url"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// A Behaviour tells the search for bugs how to carry out a library function. No proof rests on it.
type Behaviour struct {
	Kind Kind

	// Native, for the kinds that have one, is a pure function that gives the result. It takes strings for bytes.
	Native reflect.Value

	// Inverse makes text that Native turns into a given result.
	Inverse reflect.Value

	Samples []string // texts that Native accepts, or separators that it knows
	Width   int      // in bytes
	Flags   Flag
}

// A Flag tells apart the functions of one kind.
type Flag uint16

// The flags.
const (
	OnBytes     Flag = 1 << iota // its texts are slices of bytes
	AtTheEnd                     // it works on the end of a text
	AnyOf                        // its second argument is a set of characters
	SaysWhether                  // it returns a boolean, in the place of a position or beside a text
	Lazy                         // it returns an iterator
	Appends                      // it appends, or adds, the result to its first argument
	Little                       // the low byte comes first
	Every                        // it finds all matches
	Groups                       // and what the groups of each have matched
	Positions                    // as positions
	Literally                    // its replacement has no references to groups
	OfRune                       // its argument is a rune
	InStruct                     // it works on the last field of its receiver
)

// Has reports whether b has a flag.
func (b *Behaviour) Has(f Flag) bool { return b.Flags&f != 0 }

// A Kind is a way of carrying out functions.
type Kind uint8

// The kinds for texts.
const (
	Search    Kind = iota + 1 // the position of the second argument in the first
	Count                     // how often the second occurs in the first
	HasAffix                  // whether the first starts or ends with the second
	TrimAffix                 // the first without that
	Cut                       // the first around the second
	Alike                     // whether two texts are
	Trim                      // a piece of the first
	Split                     // pieces of the first
	Rewrite                   // another text, made from the arguments
	Join
	Repeat
	Parse  // a number or a boolean, and an error
	Decode // bytes or a string, and an error
	Format // as by fmt.Sprintf
	Print  // as by fmt.Sprint
	DecodeRune
	CountRunes
	Measure // the width on a terminal
	EncodeRune
	Compile // a regular expression
	Match
	ReplaceMatches
)

// The kinds for numbers and lists.
const (
	Scalar Kind = iota + 40 // a function of numbers
	Digest                  // a number that can be anything, made from a text
	Word                    // a number made of Width bytes
	PutWord
	Varint
	Find // the position of an element that equals, or is chosen by, the second argument
	Bisect
	BisectList
	Clone
	Sort // by the methods of sort.Interface
	Delete
)

// The kinds for streams. All from Read on take one as their first argument.
const (
	NewStream Kind = iota + 60 // over a text
	Wrap                       // a reader that gives what another does
	Limit
	NewScanner
	Scan
	Token
	SplitBy
	Read
	ReadAt
	ReadFull
	ReadAll
	ReadByte
	ReadRune
	ReadUntil
	ReadLine
	ReadBinary
	ReadVarint
	Unread
	Peek
	Next
	Discard
	Seek
	Rest
	Remaining
	Write
	WriteByte
	WriteRune
	Truncate
	CopyStream
)

// The other kinds.
const (
	Nothing  Kind = iota + 100 // it has no effect that matters, and its results are zero
	Identity                   // it returns its first argument
	NewError
	IsError
	OfError // a question about an error, which is false for nil
	Once
	Pool
	Atomic
	Environment
	Operands // of the command line
	Operand
	CountOperands
	NewFlag
	SetFlag
	FormValue // the first value of a key in a request, header or form
)

// The kinds for times.
const (
	Now Kind = iota + 130
	Since
	Later // by a span
	Between
	IsZeroTime
	IsBefore
	IsAfter
)

// BehaviourOf returns that of the function with a name as of [types.Func.FullName], or nil.
func BehaviourOf(name string) *Behaviour { return behaviours()[name] }

type behaviourTable map[string]*Behaviour

// add enters functions by a pattern as in models.txt.
func (t behaviourTable) add(pattern string, b Behaviour) {
	for _, name := range expand(pattern) {
		t[name] = &b
	}
}

// text enters a function of package strings, and its twin in package bytes.
func (t behaviourTable) text(name string, b Behaviour) {
	t.add("strings."+name, b)
	b.Flags |= OnBytes
	t.add("bytes."+name, b)
}

func native[F any](kind Kind, f F, flags Flag, samples ...string) Behaviour {
	return Behaviour{Kind: kind, Native: reflect.ValueOf(f), Flags: flags, Samples: samples}
}

func invertible[F, G any](kind Kind, f F, inverse G, flags Flag, samples ...string) Behaviour {
	b := native(kind, f, flags, samples...)
	b.Inverse = reflect.ValueOf(inverse)
	return b
}

var behaviours = sync.OnceValue(func() behaviourTable {
	t := behaviourTable{}
	t.addSearches()
	t.addPieces()
	t.addRewrites()
	t.addParsers()
	t.addNumbers()
	t.addPatterns()
	t.addStreams()
	t.addOthers()
	t.addTimes()
	return t
})

func (t behaviourTable) addSearches() {
	t.text("Index", native(Search, strings.Index, 0))
	t.text("IndexByte", native(Search, strings.IndexByte, 0))
	t.text("IndexRune", native(Search, strings.IndexRune, 0))
	t.text("IndexAny", native(Search, strings.IndexAny, AnyOf))
	t.text("IndexFunc", native(Search, strings.IndexFunc, 0))
	t.text("LastIndex", native(Search, strings.LastIndex, 0))
	t.text("LastIndexByte", native(Search, strings.LastIndexByte, 0))
	t.text("LastIndexAny", native(Search, strings.LastIndexAny, AnyOf))
	t.text("LastIndexFunc", native(Search, strings.LastIndexFunc, 0))
	t.text("Contains", native(Search, strings.Index, SaysWhether))
	t.text("ContainsRune", native(Search, strings.IndexRune, SaysWhether))
	t.text("ContainsAny", native(Search, strings.IndexAny, AnyOf|SaysWhether))
	t.text("ContainsFunc", native(Search, strings.IndexFunc, SaysWhether))
	t.add("internal/{bytealg,stringslite}.{Index,IndexString}", native(Search, strings.Index, 0))
	t.add("internal/{bytealg,stringslite}.{IndexByte,IndexByteString}", native(Search, strings.IndexByte, 0))
	t.text("Count", native(Count, strings.Count, 0))
	t.add("{strings,bytes,internal/stringslite}.HasPrefix", Behaviour{Kind: HasAffix})
	t.add("{strings,bytes,internal/stringslite}.HasSuffix", Behaviour{Kind: HasAffix, Flags: AtTheEnd})
	t.add("bytes.Equal", native(Alike, func(a, b string) bool { return a == b }, 0))
	t.text("EqualFold", native(Alike, strings.EqualFold, 0))
	t.text("Compare", native(Scalar, strings.Compare, 0))
	t.add("slices.{Index,IndexFunc}", Behaviour{Kind: Find})
	t.add("slices.{Contains,ContainsFunc}", Behaviour{Kind: Find, Flags: SaysWhether})
	t.add("sort.Search", Behaviour{Kind: Bisect})
	t.add("sort.Search{Ints,Strings}", Behaviour{Kind: BisectList})
	t.add("slices.BinarySearch", Behaviour{Kind: BisectList, Flags: SaysWhether})
}

func (t behaviourTable) addPieces() {
	t.text("TrimPrefix", Behaviour{Kind: TrimAffix})
	t.text("TrimSuffix", Behaviour{Kind: TrimAffix, Flags: AtTheEnd})
	t.text("CutPrefix", Behaviour{Kind: TrimAffix, Flags: SaysWhether})
	t.text("CutSuffix", Behaviour{Kind: TrimAffix, Flags: AtTheEnd | SaysWhether})
	t.text("Cut", native(Cut, strings.Index, 0))
	t.text("TrimSpace", native(Trim, strings.TrimSpace, 0, " "))
	t.text("Trim", native(Trim, strings.Trim, AnyOf))
	t.text("TrimLeft", native(Trim, strings.TrimLeft, AnyOf|AtTheEnd))
	t.text("TrimRight", native(Trim, strings.TrimRight, AnyOf))
	t.text("TrimFunc", native(Trim, strings.TrimFunc, 0, " "))
	t.text("TrimLeftFunc", native(Trim, strings.TrimLeftFunc, AtTheEnd, " "))
	t.text("TrimRightFunc", native(Trim, strings.TrimRightFunc, 0, " "))
	t.add("path{,/filepath}.Ext", native(Trim, path.Ext, AtTheEnd, "a"))
	t.text("Split", native(Split, strings.Split, 0))
	t.text("SplitN", native(Split, strings.SplitN, 0))
	t.text("SplitAfter", native(Split, strings.SplitAfter, 0))
	t.text("SplitAfterN", native(Split, strings.SplitAfterN, 0))
	t.text("Fields", native(Split, strings.Fields, 0, " "))
	t.text("FieldsFunc", native(Split, strings.FieldsFunc, 0, " ", ",", "/", ";", ":", "."))
	t.text("SplitSeq", native(Split, strings.Split, Lazy))
	t.text("FieldsSeq", native(Split, strings.Fields, Lazy, " "))
	t.text("Lines", native(Split, func(s string) []string { return slices.Collect(strings.Lines(s)) }, Lazy, "\n"))
	t.add("path/filepath.SplitList", native(Split, func(s string) []string {
		return strings.SplitN(s, ":", -min(len(s), 1))
	}, 0, ":"))
}

func (t behaviourTable) addRewrites() {
	t.text("ToLower", native(Rewrite, strings.ToLower, 0))
	t.text("ToUpper", native(Rewrite, strings.ToUpper, 0))
	t.text("ToTitle", native(Rewrite, strings.ToTitle, 0))
	t.text("Map", native(Rewrite, strings.Map, 0))
	t.text("Replace", native(Rewrite, strings.Replace, 0))
	t.text("ReplaceAll", native(Rewrite, strings.ReplaceAll, 0))
	t.text("ToValidUTF8", native(Rewrite, strings.ToValidUTF8, 0))
	t.text("Join", Behaviour{Kind: Join})
	t.text("Repeat", Behaviour{Kind: Repeat})
	t.add("{strings,internal/stringslite}.Clone", Behaviour{Kind: Identity})
	t.add("{bytes,slices}.Clone", Behaviour{Kind: Clone})
	t.add("path{,/filepath}.Clean", native(Rewrite, path.Clean, 0))
	t.add("path{,/filepath}.Base", native(Rewrite, path.Base, 0))
	t.add("path{,/filepath}.Dir", native(Rewrite, path.Dir, 0))
	t.add("path/filepath.{To,From}Slash", Behaviour{Kind: Identity})
	t.add("strconv.Quote", native(Rewrite, strconv.Quote, 0))
	t.add("strconv.Itoa", native(Rewrite, strconv.Itoa, 0))
	t.add("strconv.FormatInt", native(Rewrite, strconv.FormatInt, 0))
	t.add("strconv.FormatUint", native(Rewrite, strconv.FormatUint, 0))
	t.add("strconv.FormatFloat", native(Rewrite, strconv.FormatFloat, 0))
	t.add("strconv.AppendInt", native(Rewrite, strconv.FormatInt, Appends))
	t.add("strconv.AppendUint", native(Rewrite, strconv.FormatUint, Appends))
	t.add("strconv.AppendFloat", native(Rewrite, strconv.FormatFloat, Appends))
	t.add("encoding/hex.EncodeToString", native(Rewrite, func(s string) string { return hex.EncodeToString([]byte(s)) }, 0))
	t.add("fmt.Sprintf", Behaviour{Kind: Format})
	t.add("fmt.Sprint", Behaviour{Kind: Print})
	t.add("unicode/utf8.DecodeRune{,InString}", Behaviour{Kind: DecodeRune})
	t.add("unicode/utf8.DecodeLastRune{,InString}", Behaviour{Kind: DecodeRune, Flags: AtTheEnd})
	t.add("unicode/utf8.RuneCount{,InString}", Behaviour{Kind: CountRunes})
	t.add("github.com/{mattn/go-runewidth,rivo/uniseg}.StringWidth", Behaviour{Kind: Measure})
	t.add("github.com/mattn/go-runewidth.RuneWidth", Behaviour{Kind: Measure, Flags: OfRune})
	t.add("unicode/utf8.EncodeRune", Behaviour{Kind: EncodeRune})
	t.add("unicode/utf8.AppendRune", Behaviour{Kind: EncodeRune, Flags: Appends})
	t.add("unicode/utf8.Valid{,String}", native(Scalar, utf8.ValidString, 0))
	t.add("unicode/utf8.FullRune{,InString}", native(Scalar, utf8.FullRuneInString, 0))
}

func (t behaviourTable) addParsers() {
	formatInt := func(n int64, base int) string { return strconv.FormatInt(n, base) }
	formatFloat := func(f float64) string { return strconv.FormatFloat(f, 'g', -1, 64) }
	t.add("strconv.Atoi", invertible(Parse, strconv.Atoi, strconv.Itoa, 0, "1"))
	t.add("strconv.ParseInt", invertible(Parse, strconv.ParseInt, formatInt, 0, "1"))
	t.add("strconv.ParseUint", invertible(Parse, strconv.ParseUint, strconv.FormatUint, 0, "1"))
	t.add("strconv.ParseFloat", invertible(Parse, strconv.ParseFloat, formatFloat, 0, "1"))
	t.add("strconv.ParseBool", invertible(Parse, strconv.ParseBool, strconv.FormatBool, 0, "true"))
	t.add("time.ParseDuration", invertible(Parse, time.ParseDuration, time.Duration.String, 0, "1s"))
	t.add("strconv.Unquote", invertible(Decode, strconv.Unquote, strconv.Quote, 0, `"a"`))
	t.add("net/url.QueryUnescape", invertible(Decode, url.QueryUnescape, url.QueryEscape, 0, "a"))
	t.add("net/url.PathUnescape", invertible(Decode, url.PathUnescape, url.PathEscape, 0, "a"))
	t.add("encoding/hex.DecodeString", invertible(Decode, hex.DecodeString, hex.EncodeToString, OnBytes, "00"))
	// Its receiver is taken to be the standard encoding. A text of whole groups of letters means the same in each.
	standard := base64.StdEncoding
	t.add("(*encoding/base64.Encoding).DecodeString", invertible(Decode, standard.DecodeString, standard.EncodeToString, OnBytes, "AAAA"))
	t.add("net.ParseIP", invertible(Decode, net.ParseIP, net.IP.String, OnBytes, "1.2.3.4", "::1"))
}

func (t behaviourTable) addNumbers() {
	for name, f := range map[string]func(rune) bool{
		"Space": unicode.IsSpace, "Digit": unicode.IsDigit, "Letter": unicode.IsLetter, "Number": unicode.IsNumber,
		"Upper": unicode.IsUpper, "Lower": unicode.IsLower, "Title": unicode.IsTitle, "Punct": unicode.IsPunct,
		"Print": unicode.IsPrint, "Graphic": unicode.IsGraphic, "Control": unicode.IsControl, "Symbol": unicode.IsSymbol,
		"Mark": unicode.IsMark,
	} {
		t.add("unicode.Is"+name, native(Scalar, f, 0))
	}
	t.add("unicode.ToLower", native(Scalar, unicode.ToLower, 0))
	t.add("unicode.ToUpper", native(Scalar, unicode.ToUpper, 0))
	t.add("unicode.SimpleFold", native(Scalar, unicode.SimpleFold, 0))
	t.add("unicode/utf8.RuneLen", native(Scalar, utf8.RuneLen, 0))
	t.add("unicode/utf16.DecodeRune", native(Scalar, utf16.DecodeRune, 0))
	t.add("strconv.IsPrint", native(Scalar, strconv.IsPrint, 0))
	t.add("math/bits.Len{,8,16,32,64}", native(Scalar, bits.Len64, 0))
	t.add("math/bits.OnesCount{,8,16,32,64}", native(Scalar, bits.OnesCount64, 0))
	t.add("math/bits.TrailingZeros{,64}", native(Scalar, bits.TrailingZeros64, 0))
	t.add("math/bits.TrailingZeros32", native(Scalar, bits.TrailingZeros32, 0))
	for _, f := range []Math{Abs, Ceil, Floor, Round, RoundToEven, Trunc, Sqrt, Exp, Log, Log2, Log10, Sin, Cos} {
		t.add("math."+string(f), native(Scalar, f.Func(), 0))
	}
	for name, f := range map[string]func(x, y float64) float64{"Max": math.Max, "Min": math.Min, "Pow": math.Pow, "Mod": math.Mod} {
		t.add("math."+name, native(Scalar, f, 0))
	}
	t.add("math.IsNaN", native(Scalar, math.IsNaN, 0))
	t.add("math.IsInf", native(Scalar, math.IsInf, 0))
	t.add("math.Inf", native(Scalar, math.Inf, 0))
	t.add("math.NaN", native(Scalar, math.NaN, 0))
	t.add("math.Pow10", native(Scalar, math.Pow10, 0))
	t.add("math.Float64bits", native(Scalar, math.Float64bits, 0))
	t.add("math.Float64frombits", native(Scalar, math.Float64frombits, 0))
	t.add("math.Float32bits", native(Scalar, math.Float32bits, 0))
	t.add("math.Float32frombits", native(Scalar, math.Float32frombits, 0))
	t.add("hash/crc32.ChecksumIEEE", native(Digest, crc32.ChecksumIEEE, 0))
	for _, width := range []int{2, 4, 8} {
		for order, flags := range map[string]Flag{"{bigEndian,ByteOrder,AppendByteOrder}": 0, "{little,native}Endian": Little} {
			method := func(verb string) string {
				return "(encoding/binary." + order + ")." + verb + "Uint" + strconv.Itoa(8*width)
			}
			t.add(method(""), Behaviour{Kind: Word, Width: width, Flags: flags})
			t.add(method("Put"), Behaviour{Kind: PutWord, Width: width, Flags: flags})
			t.add(method("Append"), Behaviour{Kind: PutWord, Width: width, Flags: flags | Appends})
		}
	}
	t.add("encoding/binary.Uvarint", invertible(Varint, binary.Uvarint, binary.AppendUvarint, 0))
	t.add("encoding/binary.Varint", invertible(Varint, binary.Varint, binary.AppendVarint, 0))
	t.add("encoding/binary.ReadUvarint", invertible(ReadVarint, binary.Uvarint, binary.AppendUvarint, 0))
	t.add("encoding/binary.ReadVarint", invertible(ReadVarint, binary.Varint, binary.AppendVarint, 0))
}

func (t behaviourTable) addPatterns() {
	t.add("regexp.MustCompile", Behaviour{Kind: Compile})
	t.add("regexp.Compile", Behaviour{Kind: Compile, Flags: SaysWhether})
	for text, onBytes := range map[string]Flag{"": OnBytes, "String": 0} {
		t.add("(*regexp.Regexp).Match"+text, Behaviour{Kind: Match, Flags: SaysWhether})
		t.add("(*regexp.Regexp).ReplaceAll"+text+"{,Func}", Behaviour{Kind: ReplaceMatches, Flags: onBytes})
		t.add("(*regexp.Regexp).ReplaceAllLiteral"+text, Behaviour{Kind: ReplaceMatches, Flags: onBytes | Literally})
		for all, every := range map[string]Flag{"": 0, "All": Every} {
			for submatch, groups := range map[string]Flag{"": 0, "Submatch": Groups} {
				name := "(*regexp.Regexp).Find" + all + text + submatch
				t.add(name, Behaviour{Kind: Match, Flags: onBytes | every | groups})
				t.add(name+"Index", Behaviour{Kind: Match, Flags: every | groups | Positions})
			}
		}
	}
}

func (t behaviourTable) addTimes() {
	t.add("time.Now", Behaviour{Kind: Now})
	t.add("time.Since", Behaviour{Kind: Since})
	for name, kind := range map[string]Kind{"Add": Later, "Sub": Between, "IsZero": IsZeroTime, "Before": IsBefore, "After": IsAfter} {
		t.add("(time.Time)."+name, Behaviour{Kind: kind})
	}
}

func (t behaviourTable) addOthers() {
	t.add("sort.{Sort,Stable}", Behaviour{Kind: Sort})
	t.add("slices.Delete", Behaviour{Kind: Delete})
	t.add("errors.New", Behaviour{Kind: NewError})
	t.add("fmt.Errorf", Behaviour{Kind: NewError})
	t.add("errors.Is", Behaviour{Kind: IsError})
	t.add("{errors.As,os.IsNotExist,os.IsExist,os.IsPermission,os.IsTimeout}", Behaviour{Kind: OfError})
	t.add("(*sync.Once).Do", Behaviour{Kind: Once})
	t.add("(*sync.Pool).Get", Behaviour{Kind: Pool})
	t.add("sync/atomic.{Load,Store}{Int,Uint}{32,64}", Behaviour{Kind: Atomic})
	t.add("sync/atomic.Add{Int,Uint}{32,64}", Behaviour{Kind: Atomic, Flags: Appends})
	t.add("sync/atomic.CompareAndSwap{Int,Uint}{32,64}", Behaviour{Kind: Atomic, Flags: SaysWhether})
	t.add("(*sync/atomic.{Int32,Int64,Uint32,Uint64,Value}).{Load,Store}", Behaviour{Kind: Atomic, Flags: InStruct})
	t.add("(*sync/atomic.{Int,Uint}{32,64}).Add", Behaviour{Kind: Atomic, Flags: InStruct | Appends})
	t.add("(*sync/atomic.{Int,Uint}{32,64}).CompareAndSwap", Behaviour{Kind: Atomic, Flags: InStruct | SaysWhether})
	t.add("(*sync.Pool).Put", Behaviour{Kind: Nothing})
	t.add("(*sync.{Mutex,RWMutex}).{Lock,Unlock,RLock,RUnlock}", Behaviour{Kind: Nothing})
	t.add("(*sync.WaitGroup).{Add,Done,Wait}", Behaviour{Kind: Nothing})
	t.add("{log,fmt}.Print{,f,ln}", Behaviour{Kind: Nothing})
	t.add("(*log.Logger).Print{,f,ln}", Behaviour{Kind: Nothing})
	t.add("{time.Sleep,flag.Parse,runtime.KeepAlive}", Behaviour{Kind: Nothing})
	t.add("os.Getenv", Behaviour{Kind: Environment})
	t.add("os.LookupEnv", Behaviour{Kind: Environment, Flags: SaysWhether})
	t.add("flag.Args", Behaviour{Kind: Operands})
	t.add("flag.Arg", Behaviour{Kind: Operand})
	t.add("flag.NArg", Behaviour{Kind: CountOperands})
	t.add("flag.{String,Bool,Int,Int64,Uint,Uint64,Float64,Duration}", Behaviour{Kind: NewFlag})
	t.add("flag.{String,Bool,Int,Int64,Uint,Uint64,Float64,Duration}Var", Behaviour{Kind: SetFlag})
	t.add("({net/http.Header,net/url.Values,net/textproto.MIMEHeader,net/mail.Header}).Get", Behaviour{Kind: FormValue})
}
