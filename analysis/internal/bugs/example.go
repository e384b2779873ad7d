package bugs

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// maxElementsWritten is how many elements a literal lists one by one, if all of them are zero.
const maxElementsWritten = 3

// A speller writes the input of a run in Go. Only types and names come from the analysed code; text is quoted.
type speller struct {
	*machine
	violation ir.Expr
	imports   []string
	exact     bool // capacities matter
	partial   bool // something could not be written
}

// example describes the input of the run.
func (q *inquiry) example() *Example {
	m, involved, t, part := q.machine, q.nodes, q.lead.target, q.Part
	fn := m.search.root
	s := &speller{machine: m, violation: q.goal.Expr, exact: t.Parts != nil && t.Parts[part].Right == lower.Capacity}
	var args, assignments []string
	for i, p := range fn.Params {
		n := m.search.argument(i, p.Type())
		before := s.partial
		s.partial = false
		args = append(args, s.literal(n, true))
		if !s.partial && p.Name() != "_" && (s.isSet(n) || slices.ContainsFunc(involved, func(k *node) bool { return k.isWithin(n) })) {
			assignments = append(assignments, p.Name()+" = "+args[i])
		}
		s.partial = s.partial || before
	}
	e := &Example{Text: strings.Join(assignments, ", ")}
	if s.usesOutcomes() {
		// The arguments alone do not bring it about.
		if slices.ContainsFunc(involved, func(n *node) bool { return !isArgument(n) && !m.forced[n.root()] }) {
			e.Text = ""
		}
		return e
	}
	if fn.Parent() != nil || fn.Object() == nil || fn.Name() == "init" || fn.Name() == "_" || strings.HasPrefix(fn.Name(), "init#") {
		return e
	}
	callee := fn.Name()
	if fn.Signature.Recv() != nil {
		callee, args = "("+args[0]+")."+callee, args[1:]
	} else if fn.TypeParams().Len() > 0 {
		var list []string
		for param := range fn.TypeParams().TypeParams() {
			list = append(list, s.typeName(param))
			s.partial = s.partial || param.Constraint().Underlying().(*types.Interface).NumMethods() > 0
		}
		callee += "[" + strings.Join(list, ", ") + "]"
	}
	if fn.Signature.Variadic() {
		args[len(args)-1] += "..."
	}
	if !s.partial {
		slices.Sort(s.imports)
		e.Statements, e.Imports = callee+"("+strings.Join(args, ", ")+")", slices.Compact(s.imports)
	}
	return e
}

// usesOutcomes reports whether the run depended on anything but its arguments.
func (s *speller) usesOutcomes() bool {
	if s.inexact {
		return true
	}
	for n := range s.supplies {
		if root := n.root(); !isArgument(n) && !s.forced[root] && s.isUsed(n) {
			return true
		}
	}
	return false
}

func (s *speller) isUsed(n *node) bool {
	vars := sourcesOf(s.supplies[n])
	uses := func(list []ir.Var) bool {
		return slices.ContainsFunc(s.closure(list), func(v ir.Var) bool { return slices.Contains(vars, v) })
	}
	return uses(s.violation.AppendVars(nil)) || slices.ContainsFunc(s.trace, func(e event) bool { return e.kind != definition && e.instr != nil && uses(e.vars()) })
}

// isSet reports whether the run looked at some part of n, and found other than zero.
func (s *speller) isSet(n *node) bool {
	if set, ok := s.input[n]; ok && set != (setting{}) && s.supplies[n] != nil {
		return true
	}
	for _, child := range n.children {
		if s.isSet(child) {
			return true
		}
	}
	return false
}

// isSeen reports whether the run looked at n or at some part of it.
func (s *speller) isSeen(n *node) bool {
	if n == nil {
		return false
	}
	for _, child := range n.children {
		if s.isSeen(child) {
			return true
		}
	}
	return s.supplies[n] != nil
}

func (s *speller) typeName(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return s.typeName(standIn(t))
	case *types.Slice:
		return "[]" + s.typeName(t.Elem())
	case *types.Pointer:
		return "*" + s.typeName(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), s.typeName(t.Elem()))
	case *types.Map:
		return "map[" + s.typeName(t.Key()) + "]" + s.typeName(t.Elem())
	case *types.Named:
		name, pkg := t.Obj().Name(), t.Obj().Pkg()
		if pkg != nil && pkg != s.search.SSA.Pkg {
			name, s.imports = pkg.Name()+"."+name, append(s.imports, pkg.Path())
			s.partial = s.partial || !t.Obj().Exported() || !slices.Contains(s.search.SSA.Pkg.Imports(), pkg)
		}
		s.partial = s.partial || pkg != nil && t.Obj().Parent() != pkg.Scope() && t.Obj().Parent() != nil
		var args []string
		for arg := range t.TypeArgs().Types() {
			args = append(args, s.typeName(arg))
		}
		if args != nil {
			name += "[" + strings.Join(args, ", ") + "]"
		}
		return name
	}
	return types.TypeString(t, func(*types.Package) string { s.partial = true; return "" })
}

// literal writes the value of n. A composite one leaves out its type unless that is asked for.
func (s *speller) literal(n *node, typed bool) string {
	name := func() string {
		if typed {
			return s.typeName(n.t)
		}
		return ""
	}
	var set setting
	if s.supplies[n] != nil {
		set = s.input[n]
	}
	switch t := s.core(n.t).(type) {
	case *types.Basic:
		switch {
		case gotype.String(t):
			return strconv.Quote(set.text)
		case gotype.Boolean(t):
			return strconv.FormatBool(set.n.Sign() != 0)
		case t.Kind() == types.UnsafePointer:
			return "nil"
		}
		return set.n.String()
	case *types.Struct:
		return name() + "{" + strings.Join(s.fields(n, t), ", ") + "}"
	case *types.Array:
		return name() + "{" + strings.Join(s.elementList(n, 0), ", ") + "}"
	case *types.Slice:
		return s.sliceLiteral(n, t, set)
	case *types.Map:
		if set.n.Sign() == 0 {
			return s.typeName(n.t) + "{}"
		}
		return s.typeName(n.t) + "{" + s.literal(n.children[step{kind: toKey}], false) + ": " + s.literal(n.children[step{kind: toElement}], false) + "}"
	}
	r, _ := s.supplies[n].(reference)
	switch pointee := n.children[step{kind: toPointee}]; {
	case !r.present.is:
		return "nil"
	case pointee != nil && s.isSeen(pointee) && !hasContent(s.core(pointee.t)) && (gotype.StructOf(pointee.t) != nil || gotype.ArrayOf(s.core(pointee.t)) != nil):
		return "&" + s.literal(pointee, true)
	case pointee != nil && s.isSet(pointee):
		return "&[]" + s.typeName(pointee.t) + "{" + s.literal(pointee, true) + "}[0]"
	case pointee != nil:
		return "new(" + s.typeName(pointee.t) + ")"
	}
	// An interface, function or channel. Nil will do if the run only passed it around.
	s.partial = s.partial || s.isUsed(n) || s.dynamic[n] != nil
	return "nil"
}

func (s *speller) fields(n *node, t *types.Struct) (list []string) {
	for i := range t.NumFields() {
		field, child := t.Field(i), n.children[step{kind: toField, index: i}]
		if !s.isSeen(child) {
			continue
		}
		if text := s.literal(child, true); !slices.Contains([]string{"0", `""`, "false", "nil"}, text) {
			list = append(list, field.Name()+": "+text)
			s.partial = s.partial || !field.Exported() && field.Pkg() != s.search.SSA.Pkg || field.Name() == "_"
		}
	}
	return list
}

// elementList writes the elements that the run looked at, and enough others to reach a length.
func (s *speller) elementList(n *node, length int) (list []string) {
	var indexes []int
	for step, child := range n.children {
		if step.kind == toElement && s.isSeen(child) && (length == 0 || step.index < length) {
			indexes = append(indexes, step.index)
		}
	}
	for i := range length {
		if length <= maxElementsWritten || i == length-1 {
			indexes = append(indexes, i)
		}
	}
	slices.Sort(indexes)
	previous := -1
	for _, i := range slices.Compact(indexes) {
		elem := s.core(n.t).(interface{ Elem() types.Type }).Elem()
		text := s.literal(n.child(step{kind: toElement, index: i}, elem), false)
		if i != previous+1 {
			text = strconv.Itoa(i) + ": " + text
		}
		list, previous = append(list, text), i
	}
	return list
}

func (s *speller) sliceLiteral(n *node, t *types.Slice, set setting) string {
	v, _ := s.supplies[n].(slice)
	length, capacity := v.length.small(), v.capacity.small()
	var text string
	switch {
	case capacity == 0:
		return "nil"
	case length == 0 || hasContent(t) && length > maxElementsWritten && strings.Trim(set.text, "\x00") == "":
		text = fmt.Sprintf("make(%s, %d)", s.typeName(n.t), length)
	case hasContent(t) && types.Identical(t.Elem(), types.Typ[types.Byte]):
		if text = s.typeName(n.t) + "(" + strconv.Quote(set.text) + ")"; s.exact || s.search.asksCapacity {
			text += fmt.Sprintf("[:%d:%d]", length, length)
		}
	case hasContent(t):
		s.partial = true
	default:
		text = s.typeName(n.t) + "{" + strings.Join(s.elementList(n, length), ", ") + "}"
	}
	if capacity > length && length == 0 {
		return fmt.Sprintf("make(%s, 0, %d)", s.typeName(n.t), capacity)
	} else if capacity > length {
		return fmt.Sprintf("append(make(%s, 0, %d), %s...)", s.typeName(n.t), capacity, text)
	}
	return text
}
