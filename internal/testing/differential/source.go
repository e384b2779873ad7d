package differential

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strings"
)

// libPrelude declares what all units share.
const libPrelude = `
type Small int8
type Inner struct { I int; S []int }
type Record struct { I int; U uint8; S []int; In Inner; Next *Record }
func Ring() *Record { r := new(Record); r.Next = r; return r }
func (r *Record) Ref() *int { return &r.I }
func Sum(first int, rest ...int) int { return first + len(rest) }
func Pair(n int) (int, bool) { return n, true }
type Tables struct {
	Int [4]int; Ints [4][]int; Text [4]string; Truth [4]bool; Any [4]any; Array [4][2]int; Arrays [][2]int; Record [4]Record
	Pointer [4]*Record; Map [4]map[int]int; Channel [4]chan int; Func [4]func(int) int; Changer [4]Changer
}
type Changer interface{ Change(int) int }
func (r *Record) Change(n int) int { r.I += n; return r.I }
func (r *Inner) Change(n int) int { r.S = nil; return n }
func Put[V any](to *V, value V) { *to = value }
func Get[V any](from *V) V { return *from }
type Putter[V any] struct{}
func (Putter[V]) Put(to *V, value V) { *to = value }
func PutByVariable[W any](_ W, to *int, value int) { put := Put[int]; func() { put(to, value) }() }
type Keeper[V any] struct { Of *V; Kept V }
func (k *Keeper[V]) Keep() { k.Kept = *k.Of }
func Wide() *[300]int { return new([300]int) }
`

// layOut formats declarations as a file, with no two checks on a line where Go allows a break between them.
// A panic names only its line.
func layOut(pkg string, declarations []string) (lines []string, functions int, err error) {
	body := strings.Join(declarations, "\n\n")
	imports := `import "generated/harness"; var _ = harness.Tick;`
	if pkg != "lib" {
		imports = `import . "generated/lib";` + imports + "var _ Small;"
	}
	for _, path := range []string{"bytes", "encoding/json", "errors", "math", "math/bits", "reflect", "regexp", "slices", "sort", "strconv", "strings", "unicode/utf8", "unsafe"} {
		if strings.Contains(body, path[strings.LastIndex(path, "/")+1:]+".") {
			imports = fmt.Sprintf("import %q;", path) + imports
		}
	}
	source, err := format.Source(fmt.Appendf(nil, "package %s; %s\n%s", pkg, imports, body))
	if err != nil {
		return nil, 0, fmt.Errorf("the grammar made bad syntax: %w", err)
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, 0, err
	}
	breaks := checkEnds(file)
	for i, at := range breaks {
		breaks[i] = at - file.FileStart
	}
	var out strings.Builder
	done := token.Pos(0)
	for i := 0; i+1 < len(breaks); i++ {
		if !bytes.ContainsRune(source[breaks[i]:breaks[i+1]], '\n') {
			out.Write(source[done:breaks[i]])
			out.WriteByte('\n')
			done = breaks[i]
		}
	}
	out.Write(source[done:])
	return strings.Split(out.String(), "\n"), countFunctions(file), nil
}

func countFunctions(file *ast.File) (count int) {
	for n := range ast.Preorder(file) {
		switch n.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			count++
		}
	}
	return count
}

// checkEnds returns, in order, the end of each token that may have a check.
func checkEnds(file *ast.File) (ends []token.Pos) {
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.IndexExpr:
			ends = append(ends, n.Lbrack+1)
		case *ast.SliceExpr:
			ends = append(ends, n.Lbrack+1)
		case *ast.BinaryExpr:
			if slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR}, n.Op) {
				ends = append(ends, n.OpPos+token.Pos(len(n.Op.String())))
			}
		case *ast.CallExpr:
			selector, ok := n.Fun.(*ast.SelectorExpr)
			return !ok || selector.Sel.Name != "Watch"
		}
		return true
	})
	slices.Sort(ends)
	return ends
}

func watchPattern() *regexp.Regexp { return regexp.MustCompile(`^\s*harness\.Watch\((.*)\)$`) }

// instrumented returns the file that is compiled, in which each watch knows its line.
func instrumented(pkg string, lines []string) string {
	lines = slices.Clone(lines)
	for i, text := range lines {
		lines[i] = strings.Replace(text, "harness.Watch(", fmt.Sprintf("harness.Watch(%d, ", watchID(pkg, i+1)), 1)
	}
	return strings.Join(lines, "\n")
}

func watchID(pkg string, line int) int {
	if pkg == "lib" {
		return 2*line + 1
	}
	return 2 * line
}

// analysed returns the file that polyan sees. It has the same lines but no harness, and in place of each watch
// a conversion that an observed value overflows by exactly one. Those are added to the violations.
func analysed(pkg string, lines []string, seen *observations) string {
	lines, watch, low := slices.Clone(lines), watchPattern(), false
	for i, text := range lines {
		switch {
		case strings.Contains(text, "harness.Watch("):
			value := watch.FindStringSubmatch(text)[1]
			lines[i], low = "_ = "+value, !low
			r, reached := seen.Ranges[watchID(pkg, i+1)]
			if !reached {
				continue
			}
			if excess := oneTooFar(value, r, low); excess != "" {
				lines[i] = watchPrefix + "(" + excess + ")"
				seen.violations = append(seen.violations, violation{pkg, i + 1, "conversion", 0})
			}
		case strings.Contains(text, "harness.Recovered("):
			lines[i] = strings.Replace(text, "harness.Recovered(recover())", "recover() != nil", 1)
		case strings.Contains(text, "harness"):
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n")
}

// watchPrefix is what comes before the parenthesis of the conversion that stands for a watch.
const watchPrefix = "_ = uint64"

// oneTooFar returns an expression that is -1 when value is at one end of r, or "" if that needs too large a constant.
func oneTooFar(value string, r [2]int64, low bool) string {
	if low && r[0]+1 > r[0] {
		return fmt.Sprintf("(%s) - (%d)", value, r[0]+1)
	} else if r[1]-1 < r[1] {
		return fmt.Sprintf("(%d) - (%s)", r[1]-1, value)
	}
	return ""
}
