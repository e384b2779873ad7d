package library

import (
	"go/types"
	"slices"
	"strings"
)

// The types whose values the search for bugs takes for a text with a position in it.
const (
	buffers = "bytes.Buffer,strings.Builder"
	readers = "bytes.Reader,strings.Reader,bufio.Reader,os.File,io.SectionReader,net.conn"
)

// The methods of io.Reader and io.Writer.
const (
	ReadMethod  = "Read"
	WriteMethod = "Write"
)

// SplitsLines reports whether fn is the function by which a scanner splits unless it is given another.
func SplitsLines(fn *types.Func) bool { return isOneOf(fn, "bufio.ScanLines") }

// A streamMethod is one that such types have, with the types of its parameters and results.
type streamMethod struct {
	name, form string
	Behaviour
}

func streamMethods() []streamMethod {
	return []streamMethod{
		{"Read", " []byte; int error;", Behaviour{Kind: Read}},
		{"ReadAt", " []byte int64; int error;", Behaviour{Kind: ReadAt}},
		{"ReadByte", "; byte error;", Behaviour{Kind: ReadByte}},
		{"ReadRune", "; rune int error;", Behaviour{Kind: ReadRune}},
		{"ReadString", " byte; string error;", Behaviour{Kind: ReadUntil}},
		{"ReadBytes", " byte; []byte error;", Behaviour{Kind: ReadUntil, Flags: OnBytes}},
		{"ReadSlice", " byte; []byte error;", Behaviour{Kind: ReadUntil, Flags: OnBytes}},
		{"ReadLine", "; []byte bool error;", Behaviour{Kind: ReadLine}},
		{"UnreadByte", "; error;", Behaviour{Kind: Unread, Width: 1}},
		{"UnreadRune", "; error;", Behaviour{Kind: Unread}},
		{"Peek", " int; []byte error;", Behaviour{Kind: Peek}},
		{"Discard", " int; int error;", Behaviour{Kind: Discard}},
		{"Seek", " int64 int; int64 error;", Behaviour{Kind: Seek}},
		{"Write", " []byte; int error;", Behaviour{Kind: Write}},
		{"WriteString", " string; int error;", Behaviour{Kind: Write}},
		{"WriteByte", " byte; error;", Behaviour{Kind: WriteByte}},
		{"WriteRune", " rune; int error;", Behaviour{Kind: WriteRune}},
	}
}

func (t behaviourTable) addStreams() {
	for _, m := range streamMethods() {
		t.add("(*{"+buffers+","+readers+",bufio.Writer})."+m.name, m.Behaviour)
		t["method "+m.name+m.form] = &m.Behaviour
	}
	t.add("(*{"+buffers+"}).String", Behaviour{Kind: Rest})
	t.add("(*bytes.Buffer).Bytes", Behaviour{Kind: Rest, Flags: OnBytes})
	t.add("(*bytes.Buffer).Next", Behaviour{Kind: Next})
	t.add("(*{"+buffers+",bytes.Reader,strings.Reader}).Len", Behaviour{Kind: Remaining})
	t.add("(*{"+buffers+"}).{Reset,Truncate}", Behaviour{Kind: Truncate})
	t.add("(*{"+buffers+"}).Grow", Behaviour{Kind: Nothing})
	t.add("{bytes.NewReader,strings.NewReader,bytes.NewBuffer,bytes.NewBufferString}", Behaviour{Kind: NewStream})
	t.add("bufio.NewReader{,Size}", Behaviour{Kind: Wrap})
	t.add("io.{NopCloser,TeeReader}", Behaviour{Kind: Identity})
	t.add("io/ioutil.NopCloser", Behaviour{Kind: Identity})
	t.add("io.LimitReader", Behaviour{Kind: Limit})
	t.add("bufio.NewScanner", Behaviour{Kind: NewScanner})
	t.add("(*bufio.Scanner).Scan", Behaviour{Kind: Scan})
	t.add("(*bufio.Scanner).Text", Behaviour{Kind: Token})
	t.add("(*bufio.Scanner).Bytes", Behaviour{Kind: Token, Flags: OnBytes})
	t.add("(*bufio.Scanner).Split", Behaviour{Kind: SplitBy})
	t.add("(*bufio.Scanner).{Err,Buffer}", Behaviour{Kind: Nothing})
	t.add("io.{ReadFull,ReadAtLeast}", Behaviour{Kind: ReadFull})
	t.add("io{,/ioutil}.ReadAll", Behaviour{Kind: ReadAll})
	t.add("io.{Copy,CopyN}", Behaviour{Kind: CopyStream})
	t.add("encoding/binary.Read", Behaviour{Kind: ReadBinary})
}

// StreamMethod returns the behaviour of a method of an interface that has the form of one of a reader or writer, or nil.
func StreamMethod(method *types.Func) *Behaviour { return behaviours()[formOf(method)] }

// nameOf returns the package and name of a defined type, or "".
func nameOf(t types.Type) string {
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj().Pkg().Path() + "." + named.Obj().Name()
	}
	return ""
}

func isListed(t types.Type, list string) bool {
	name := nameOf(t)
	return name != "" && slices.Contains(strings.Split(list, ","), name)
}

// IsBuffer reports whether t is a type whose values give back what is written to them.
func IsBuffer(t types.Type) bool { return isListed(t, buffers) }

// IsBufferMethod reports whether a full name is that of a method of such a type.
func IsBufferMethod(name string) bool {
	return slices.ContainsFunc(strings.Split(buffers, ","), func(t string) bool { return strings.HasPrefix(name, "(*"+t+")") })
}

// IsInMemory reports whether values of type t read from a text that the program has.
func IsInMemory(t types.Type) bool { return IsBuffer(t) || isListed(t, "bytes.Reader,strings.Reader") }

// IsScanner reports whether t is bufio.Scanner.
func IsScanner(t types.Type) bool { return nameOf(t) == "bufio.Scanner" }

// IsReader reports whether t is a type of the standard library that is read from, or an interface with such a method.
func IsReader(t types.Type) bool {
	methods, ok := t.Underlying().(*types.Interface)
	if !ok {
		return isListed(t, readers)
	}
	for method := range methods.Methods() {
		if strings.HasPrefix(method.Name(), "Read") && StreamMethod(method) != nil {
			return true
		}
	}
	return false
}

// A Maker is Go code for a value that reads from a text.
type Maker struct {
	Format  string // with a verb for the quoted text
	Imports []string
}

// ReaderMaker returns code for a value of type t that reads from a text, where t is an interface or a pointer.
func ReaderMaker(t types.Type) (Maker, bool) {
	plain := Maker{"strings.NewReader(%s)", []string{"strings"}}
	buffer := Maker{"bytes.NewBufferString(%s)", []string{"bytes"}}
	buffered := Maker{"bufio.NewReader(strings.NewReader(%s))", []string{"bufio", "strings"}}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		maker, ok := map[string]Maker{
			"strings.Reader": plain, "bytes.Buffer": buffer, "bufio.Reader": buffered,
			"bytes.Reader":  {"bytes.NewReader([]byte(%s))", []string{"bytes"}},
			"bufio.Scanner": {"bufio.NewScanner(strings.NewReader(%s))", []string{"bufio", "strings"}},
		}[nameOf(pointer.Elem())]
		return maker, ok
	}
	switch {
	case hasOnly(t, "Read ReadAt ReadByte ReadRune UnreadByte UnreadRune Seek Len Size WriteTo"):
		return plain, true
	case hasOnly(t, "Read Close"):
		return Maker{"io.NopCloser(strings.NewReader(%s))", []string{"io", "strings"}}, true
	case hasOnly(t, "Read ReadByte ReadRune UnreadByte UnreadRune ReadBytes ReadString ReadSlice ReadLine Peek Discard Buffered"):
		return buffered, true
	}
	return buffer, hasOnly(t, "Read ReadByte ReadRune UnreadByte UnreadRune ReadBytes ReadString Write WriteByte WriteString Len")
}

// hasOnly reports whether t is an interface whose methods all have one of some names.
func hasOnly(t types.Type, names string) bool {
	methods, ok := t.Underlying().(*types.Interface)
	return ok && !slices.ContainsFunc(slices.Collect(methods.Methods()), func(m *types.Func) bool {
		return !slices.Contains(strings.Fields(names), m.Name())
	})
}

// IdleMaker returns code for a value of an interface type that does nothing of note. Its format has no verb.
func IdleMaker(t types.Type) (Maker, bool) {
	switch nameOf(t) {
	case "context.Context":
		return Maker{"context.Background()", []string{"context"}}, true
	case "net/http.ResponseWriter":
		return Maker{"httptest.NewRecorder()", []string{"net/http/httptest"}}, true
	case "encoding/binary.ByteOrder":
		return Maker{"binary.BigEndian", []string{"encoding/binary"}}, true
	}
	return Maker{"new(bytes.Buffer)", []string{"bytes"}}, hasOnly(t, "Write WriteString WriteByte WriteRune")
}
