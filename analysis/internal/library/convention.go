package library

import (
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// This file has what the search for bugs takes on trust of code that it does not run: the
// documentation of the standard library, and the conventions by which Go code is named.

// The package variables that the search knows, by their full names.
const (
	EOF           = "io.EOF"
	UnexpectedEOF = "io.ErrUnexpectedEOF"
	CommandLine   = "os.Args"
)

// CommandOperands stands for what is left of the command line without its flags.
const CommandOperands = "flag.Args()"

// IsLittleEndian reports whether t is the type of a byte order in which the low byte comes first.
func IsLittleEndian(t types.Type) bool {
	return isListed(t, "encoding/binary.littleEndian,encoding/binary.nativeEndian")
}

// IsInput reports whether values of type t come from outside the program, whoever passes them on.
func IsInput(t types.Type) bool {
	return IsForm(t) || isListed(t, "net/http.Request,net/http.Response,net/http.Cookie,net/mail.Message,mime/multipart.Form")
}

// IsForm reports whether t is a map in which each key that is there has at least one value.
func IsForm(t types.Type) bool {
	return isListed(t, "net/http.Header,net/url.Values,net/textproto.MIMEHeader,net/mail.Header")
}

// FormKey returns the key under which the method Get of such a map looks for a name.
func FormKey(method, name string) string {
	if strings.Contains(method, "url.Values") {
		return name
	}
	words := strings.Split(strings.ToLower(name), "-")
	for i, word := range words {
		words[i] = strings.ToUpper(word[:min(len(word), 1)]) + word[min(len(word), 1):]
	}
	return strings.Join(words, "-")
}

// IsShaped reports whether a server or router has given a form to a field of a request, so that it cannot be just anything.
func IsShaped(owner types.Type, field string) bool {
	shaped := map[string]string{
		"net/http.Request":  "Method Proto ProtoMajor ProtoMinor RemoteAddr RequestURI Pattern TLS",
		"net/http.Response": "Status StatusCode Proto ProtoMajor ProtoMinor TLS",
		"net/url.URL":       "Path RawPath",
	}
	return slices.Contains(strings.Fields(shaped[nameOf(owner)]), field)
}

// RowLengthField returns the field by which a reader of rows is told their length, and how many fields it has.
func RowLengthField(t types.Type) (index, count int, ok bool) {
	pointer, ok := t.(*types.Pointer)
	if !ok || nameOf(pointer.Elem()) != "encoding/csv.Reader" {
		return 0, 0, false
	}
	fields := slices.Collect(pointer.Elem().Underlying().(*types.Struct).Fields())
	index = slices.IndexFunc(fields, func(f *types.Var) bool { return f.Name() == "FieldsPerRecord" })
	return index, len(fields), index >= 0
}

// IsDecoded reports whether the tag of a field says that a decoder fills it.
func IsDecoded(tag string) bool {
	return slices.ContainsFunc([]string{"json", "xml", "yaml", "toml", "protobuf", "bson", "asn1"}, func(key string) bool {
		name, ok := reflect.StructTag(tag).Lookup(key)
		return ok && name != "-"
	})
}

// startsWithWord reports whether a name is one of some words, or one of them and then a further word.
func startsWithWord(name string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		rest, ok := strings.CutPrefix(name, word)
		return ok && (rest == "" || token.IsExported(rest))
	})
}

// ReturnsInput reports whether the results of a function that is not run have been read from outside the program.
func ReturnsInput(fn *types.Func) bool {
	results := fn.Signature().Results()
	canFail := results.Len() > 1 && results.At(results.Len()-1).Type().String() == "error"
	isMethod := fn.Signature().Recv() != nil && fn.Pkg() != nil && fn.Pkg().Path() != "embed"
	isReading := startsWithWord(fn.Name(), "Read", "Readline", "Recv", "Receive") && !strings.HasPrefix(fn.Name(), "ReadDir")
	isName := isOneOf(fn, "(io/fs.FileInfo).Name", "(io/fs.DirEntry).Name")
	return isName || canFail && (isMethod && isReading || startsWithWord(fn.Name(), "ReadLines")) || isOneOf(fn,
		"io/ioutil.ReadFile", "(*os/exec.Cmd).Output", "(*os/exec.Cmd).CombinedOutput", "(*net/url.URL).Query", "net/url.ParseQuery",
		"(*net/http.Request).FormValue", "(*net/http.Request).PostFormValue", "(*net/http.Request).UserAgent",
		"(*net/http.Request).Referer", "(*net/http.Request).BasicAuth", "(*flag.FlagSet).Args", "(*flag.FlagSet).Arg")
}

var readsWord = regexp.MustCompile(`^Read(8|16|32|64|Byte|U?[Ii]nt(8|16|32|64)?|[UIS](8|16|32|64)|U?[Vv]arint)(BE|LE)?$`)

// ReadsNumber reports whether a method that is not run reads a number that can be anything in its type.
func ReadsNumber(fn *types.Func) bool {
	return fn.Signature().Recv() != nil && fn.Signature().Params().Len() == 0 && readsWord.MatchString(fn.Name())
}

// Unboxes reports whether the function with a full name returns the number in a value of any type.
func Unboxes(name string) bool {
	return slices.Contains(expand("(reflect.Value).{Int,Uint,Float}"), name)
}

// FillsArguments reports whether a function that is not run puts input data into what it is passed as an empty interface.
func FillsArguments(fn *types.Func) bool {
	isRow := isOneOf(fn, "(*database/sql.Rows).Scan", "(*database/sql.Row).Scan")
	return isRow || startsWithWord(fn.Name(), "Unmarshal", "Decode", "ReadJSON", "BindJSON", "ShouldBind")
}

// LeavesArguments reports whether a function only looks at its arguments, as one that logs does.
func LeavesArguments(fn *types.Func) bool {
	if fn.Pkg() == nil {
		return true
	}
	isQuiet := slices.Contains([]string{"log", "log/slog", "testing", "time", "context", "strings", "strconv", "path", "path/filepath"}, fn.Pkg().Path())
	return isQuiet || startsWithWord(strings.TrimSuffix(strings.TrimSuffix(fn.Name(), "f"), "ln"),
		"Print", "Sprint", "Fprint", "Log", "Debug", "Info", "Warn", "Error", "Trace", "Wrap", "Marshal", "Write", "String")
}

// LimitsWidth reports whether a format for scanning has a verb that takes only so many characters.
func LimitsWidth(format string) bool {
	return slices.ContainsFunc(strings.Split(format, "%")[1:], func(verb string) bool { return verb != "" && '1' <= verb[0] && verb[0] <= '9' })
}

// SoundsFinal reports whether a function without results has a name that says that it does not return.
func SoundsFinal(name string) bool {
	return slices.Contains([]string{"fatal", "fatalf", "fatalln", "panic", "panicf", "panicln", "exit", "failnow", "usage"}, strings.ToLower(name))
}

// IsMeantToPanic reports whether the name of a function says that it panics where another would return an error.
func IsMeantToPanic(name string) bool { return startsWithWord(name, "Must", "must") }

// WarnsOfPanic reports whether the comment on a function says that it panics.
func WarnsOfPanic(comment string) bool {
	words := " " + strings.Join(strings.FieldsFunc(strings.ToLower(comment), func(r rune) bool { return !unicode.IsLetter(r) }), " ") + " "
	warnings := []string{"panics", "will panic", "may panic", "might panic", "can panic", "could panic", "cause a panic", "causes a panic", "run time panic"}
	return slices.ContainsFunc(warnings, func(phrase string) bool { return strings.Contains(words, " "+phrase+" ") })
}

// DecodesInto reports whether the name of a method says that it fills its receiver, which may be a zero value.
func DecodesInto(method string) bool {
	return startsWithWord(method, "Unmarshal", "Decode", "Unpack", "Parse", "Scan", "ReadFrom", "Load", "From", "GobDecode")
}

// Initializes reports whether the name of a method says that it is to be called before any other.
func Initializes(method string) bool { return method == "Init" || method == "Initialize" }

// EndsUse reports whether the name of a method says that its receiver is not to be used afterwards.
func EndsUse(method string) bool {
	return startsWithWord(method, "Close", "Release", "Free", "Destroy", "Stop", "Shutdown")
}
