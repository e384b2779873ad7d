package example

import (
	"fmt"
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// maxListed is how many elements a literal lists one by one, if the run has not looked at them.
const maxListed = 4

func quote(text string) string { return strconv.Quote(text) }

func (w *writer) setting(n *run.Node) run.Setting {
	if !w.supplied[n] {
		return run.Setting{}
	}
	return w.Trace.Input.Of(n)
}

func (w *writer) lengthOf(n *run.Node) int64 { return w.setting(n).N + n.Least }

// value writes that of a node. A composite literal leaves out its type unless that is asked for.
func (w *writer) value(n *run.Node, isTyped bool) string {
	if recipe := w.Caller.Recipes[n]; recipe != nil && w.supplied[n] {
		return w.built(n, recipe)
	}
	return w.plain(n, isTyped)
}

// part writes a part of n, which is zero if no run has come to it.
func (w *writer) part(n *run.Node, step run.Step, t types.Type, isTyped bool) string {
	if child := n.Find(step); child != nil {
		return w.value(child, isTyped)
	}
	return w.plain(&run.Node{Type: t}, isTyped)
}

func (w *writer) element(list *run.Node, i int, isTyped bool) string {
	t := list.Type.Underlying().(interface{ Elem() types.Type }).Elem()
	return w.part(list, run.Step{Kind: run.ToElement, Index: min(i, run.LastElement)}, t, isTyped)
}

func (w *writer) plain(n *run.Node, isTyped bool) string {
	t := run.TypeArguments(nil).Resolve(n.Type)
	name := func() string {
		if isTyped {
			return w.typeName(t)
		}
		return ""
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return w.basic(n, u)
	case *types.Struct:
		return name() + "{" + strings.Join(w.fields(n, u), ", ") + "}"
	case *types.Array:
		return name() + "{" + strings.Join(w.elements(n, u.Len(), false), ", ") + "}"
	case *types.Slice:
		return w.slice(n, t, name)
	case *types.Map:
		var entries []string
		for i := range int(w.setting(n).N) {
			key, value := run.Step{Kind: run.ToKey, Index: i}, run.Step{Kind: run.ToElement, Index: i}
			entries = append(entries, w.part(n, key, u.Key(), false)+": "+w.part(n, value, u.Elem(), false))
		}
		return w.typeName(t) + "{" + strings.Join(entries, ", ") + "}"
	}
	if !w.supplied[n] || n.IsNil(w.setting(n)) {
		return "nil"
	}
	return w.reference(n, t)
}

func (w *writer) basic(n *run.Node, t *types.Basic) string {
	switch s := w.setting(n); {
	case gotype.String(t):
		return w.text(s)
	case gotype.Boolean(t):
		return strconv.FormatBool(s.N&1 != 0)
	case t.Kind() == types.UnsafePointer:
		return "nil"
	case t.Info()&types.IsFloat != 0:
		return w.float(run.Value{N: s.N}.Float(), n.Type)
	case gotype.Unsigned(t):
		return strconv.FormatUint(uint64(w.Program.Reduced(s.N, t)), 10)
	case gotype.Integer(t):
		return strconv.FormatInt(w.Program.Reduced(s.N, t), 10)
	}
	return "0"
}

func (w *writer) float(f float64, t types.Type) string {
	if !math.IsNaN(f) && !math.IsInf(f, 0) {
		return strconv.FormatFloat(f, 'g', -1, 64)
	}
	text := "math.NaN()"
	if w.imports = append(w.imports, "math"); !math.IsNaN(f) {
		text = fmt.Sprintf("math.Inf(%g)", math.Copysign(1, f))
	}
	if t != types.Typ[types.Float64] {
		return w.typeName(t) + "(" + text + ")"
	}
	return text
}

// maxRun is how often a byte is written out in a row.
const maxRun = 24

// text writes a string. A long run of one byte at its end is repeated.
func (w *writer) text(s run.Setting) string {
	head, count, last := s.Text, s.N, "\x00"
	if count == 0 && head != "" {
		last = head[len(head)-1:]
	}
	for strings.HasSuffix(head, last) {
		head, count = head[:len(head)-1], count+1
	}
	if count <= maxRun {
		return quote(head + strings.Repeat(last, int(count)))
	}
	w.imports = append(w.imports, "strings")
	return strings.TrimPrefix(fmt.Sprintf("%s + strings.Repeat(%s, %d)", quote(head), quote(last), count), `"" + `)
}

func (w *writer) fields(n *run.Node, t *types.Struct) (list []string) {
	for i := range t.NumFields() {
		field, child := t.Field(i), n.Find(run.Step{Kind: run.ToField, Index: i})
		if !w.supplied[child] {
			continue
		}
		scratch := w.shown(child)
		if !slices.Contains([]string{"0", `""`, "false", "nil"}, scratch) && !(gotype.StructOf(child.Type) != nil && strings.HasSuffix(scratch, "{}")) {
			list = append(list, field.Name()+": "+w.value(child, true))
			w.usesPrivate = w.usesPrivate || !field.Exported()
			w.isPartial = w.isPartial || !field.Exported() && field.Pkg() != w.pkg || field.Name() == "_"
		}
	}
	return list
}

// elements writes those that the run has looked at and, if asked for, enough others to reach the length.
func (w *writer) elements(n *run.Node, length int64, isWhole bool) (list []string) {
	previous := int64(-1)
	add := func(i int64) {
		text := w.element(n, int(i), false)
		if i != previous+1 {
			text = strconv.FormatInt(i, 10) + ": " + text
		}
		list, previous = append(list, text), i
	}
	for i := range min(length, run.LastElement) {
		if w.supplied[n.Find(run.Step{Kind: run.ToElement, Index: int(i)})] || isWhole && length <= maxListed {
			add(i)
		}
	}
	if isWhole && previous < length-1 {
		add(length - 1)
	}
	return list
}

func (w *writer) slice(n *run.Node, t types.Type, name func() string) string {
	s, spare := w.setting(n), max(w.setting(n.Find(run.Step{Kind: run.ToSpare})).N, 0)
	length := w.lengthOf(n) + int64(len(s.Text))
	var text string
	switch isBlank := strings.Trim(s.Text, "\x00") == ""; {
	case length+spare == 0:
		return "nil"
	case length == 0 || run.IsText(t) && isBlank && length > maxListed:
		text = fmt.Sprintf("make(%s, %d)", w.typeName(t), length)
	case run.IsText(t):
		text = w.bytes(s, t, length)
	case spare == 0:
		return name() + "{" + strings.Join(w.elements(n, length, true), ", ") + "}"
	default:
		text = w.typeName(t) + "{" + strings.Join(w.elements(n, length, true), ", ") + "}"
	}
	if spare > 0 && length == 0 {
		return fmt.Sprintf("make(%s, 0, %d)", w.typeName(t), spare)
	} else if spare > 0 {
		return fmt.Sprintf("append(make(%s, 0, %d), %s...)", w.typeName(t), length+spare, text)
	}
	return text
}

// bytes clips the capacity if that matters, since a conversion may give more than the length.
func (w *writer) bytes(s run.Setting, t types.Type, length int64) string {
	w.isPartial = w.isPartial || !types.Identical(gotype.ElementOfSlice(t), types.Typ[types.Byte])
	text := w.typeName(t) + "(" + w.text(s) + ")"
	if w.IsCapacityExact {
		text += fmt.Sprintf("[:%d:%d]", length, length)
	}
	return text
}

// reference writes a pointer, function, interface or channel that is not nil.
func (w *writer) reference(n *run.Node, t types.Type) string {
	pointee, content := n.Find(run.Step{Kind: run.ToPointee}), n.Find(run.Step{Kind: run.ToContent})
	if content == nil {
		content = pointee.Find(run.Step{Kind: run.ToContent})
	}
	if maker, ok := library.ReaderMaker(t); ok && (content != nil || pointee != nil) {
		w.imports = append(w.imports, maker.Imports...)
		return fmt.Sprintf(maker.Format, w.text(w.setting(content)))
	} else if w.supplied[content] {
		w.isPartial = true
		return "/* reads " + strings.ReplaceAll(w.text(w.setting(content)), "*/", `*\x2f`) + " */ nil"
	}
	switch u := t.Underlying().(type) {
	case *types.Pointer:
		return w.pointer(pointee, u.Elem())
	case *types.Signature:
		return w.function(n, u)
	case *types.Interface:
		return w.boxed(n, t)
	}
	w.isPartial = w.isPartial || slices.ContainsFunc(w.Path, func(k *run.Node) bool { return k.IsPartOf(n) })
	return "nil"
}

func (w *writer) pointer(pointee *run.Node, t types.Type) string {
	if w.supplied[pointee] && (gotype.StructOf(t) != nil || gotype.Array(t.Underlying())) {
		return "&" + w.value(pointee, true)
	} else if text := "nil"; w.supplied[pointee] {
		if text = w.shown(pointee); !slices.Contains([]string{"0", `""`, "false", "nil"}, text) {
			return "&[]" + w.typeName(t) + "{" + w.value(pointee, true) + "}[0]"
		}
	}
	return "new(" + w.typeName(t) + ")"
}

func (w *writer) function(n *run.Node, t *types.Signature) string {
	outcome := n.Find(run.Step{Kind: run.ToOutcome})
	var results []string
	for i := range t.Results().Len() {
		results = append(results, w.part(outcome, run.Step{Kind: run.ToElement, Index: i}, t.Results().At(i).Type(), true))
	}
	if results == nil {
		return w.signature(t) + " {}"
	}
	return w.signature(t) + " { return " + strings.Join(results, ", ") + " }"
}

func (w *writer) boxed(n *run.Node, t types.Type) string {
	s := w.setting(n)
	if dynamic := n.Chosen(s); dynamic != nil {
		text := w.part(n, run.Step{Kind: run.ToDynamic, Index: int(s.N)}, dynamic, true)
		if _, isBasic := dynamic.Underlying().(*types.Basic); isBasic && dynamic != types.Typ[types.String] {
			return w.typeName(dynamic) + "(" + text + ")"
		} else if text == "nil" {
			return "(" + w.typeName(dynamic) + ")(nil)"
		}
		return text
	}
	switch maker, ok := library.IdleMaker(t); {
	case run.IsError(t):
		w.imports = append(w.imports, "errors")
		return `errors.New("")`
	case t.Underlying().(*types.Interface).Empty():
		return "struct{}{}"
	case ok:
		w.imports = append(w.imports, maker.Imports...)
		return maker.Format
	}
	// Nil will do if the run has only passed it around.
	w.isPartial = w.isPartial || n.IsRead || slices.Contains(w.Path, n)
	return "nil"
}
