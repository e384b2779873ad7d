package example

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/client"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// call writes one whose arguments start with any receiver.
func (w *writer) call(fn *ssa.Function, args []*run.Node) string {
	if fn.Signature.Recv() != nil {
		return w.method(w.receiver(args[0]), fn, args[1:])
	}
	callee := w.qualified(fn.Object())
	if fn.TypeParams().Len() > 0 {
		var list []string
		for param := range fn.TypeParams().TypeParams() {
			list = append(list, w.typeName(param))
			w.isPartial = w.isPartial || param.Underlying().(*types.Interface).NumMethods() > 0
		}
		callee += "[" + strings.Join(list, ", ") + "]"
	}
	return callee + w.arguments(fn, args)
}

func (w *writer) method(receiver string, fn *ssa.Function, args []*run.Node) string {
	return receiver + "." + fn.Name() + w.arguments(fn, args)
}

// receiver writes a value so that a method can be selected from it.
func (w *writer) receiver(n *run.Node) string {
	text := w.value(n, true)
	switch _, isBasic := n.Type.Underlying().(*types.Basic); {
	case w.Caller.Recipes[n] == nil && (isBasic || text == "nil") && gotype.Pointee(n.Type) == nil:
		return w.typeName(n.Type) + "(" + text + ")"
	case text == "nil":
		return "(" + w.typeName(n.Type) + ")(nil)"
	case strings.HasPrefix(text, "&"):
		return "(" + text + ")"
	}
	return text
}

func (w *writer) arguments(fn *ssa.Function, args []*run.Node) string {
	var list []string
	for i, n := range args {
		length := w.lengthOf(n)
		switch isVariadic := fn.Signature.Variadic() && i == len(args)-1; {
		case isVariadic && !n.IsText && length <= maxListed:
			for k := range int(length) {
				list = append(list, w.element(n, k, true))
			}
		case isVariadic:
			list = append(list, w.value(n, true)+"...")
		default:
			list = append(list, w.value(n, true))
		}
	}
	return "(" + strings.Join(list, ", ") + ")"
}

// built writes a value that a recipe makes. It takes a variable if that has several results or steps.
func (w *writer) built(n *run.Node, recipe *client.Recipe) string {
	made, text, discarded := n.Type, "", ""
	if maker := recipe.Maker.Function; maker == nil {
		text = w.plain(n, true)
	} else {
		text, made = w.call(maker, recipe.Maker.Args), maker.Signature.Results().At(0).Type()
		discarded = strings.Repeat(", _", maker.Signature.Results().Len()-1)
	}
	isReceiver := n.Step.Kind == run.ToParameter && n.Step.Index == 0 && n.Parent == w.Caller.Tree && w.Caller.Function.Signature.Recv() != nil
	needsAddress := gotype.Pointee(n.Type) != nil && gotype.Pointee(made) == nil && !types.IsInterface(made)
	if discarded != "" || len(recipe.Steps) > 0 || needsAddress {
		name := w.variable(n.Type)
		w.statements, text = append(w.statements, name+discarded+" := "+text), name
	}
	if types.IsInterface(made) && !types.IsInterface(n.Type) && (!isReceiver || !hasMethods(made, recipe, w.Caller.Function)) {
		text += ".(" + w.typeName(n.Type) + ")"
	}
	for _, step := range recipe.Steps {
		if step.Field != nil {
			assigned := w.value(step.Args[0], true)
			w.statements = append(w.statements, text+"."+step.Field.Name()+" = "+assigned)
		} else {
			call := w.method(text, step.Function, step.Args)
			w.statements = append(w.statements, call)
		}
	}
	switch {
	case isReceiver:
	case needsAddress:
		return "&" + text
	case gotype.Pointee(n.Type) == nil && gotype.Pointee(made) != nil:
		return "*" + text
	}
	return text
}

// hasMethods reports whether an interface has all that the steps of a recipe, and a last method, ask of it.
func hasMethods(t types.Type, recipe *client.Recipe, last *ssa.Function) bool {
	return !slices.ContainsFunc(append(slices.Clip(recipe.Steps), client.Step{Function: last}), func(step client.Step) bool {
		return step.Function == nil || types.NewMethodSet(t).Lookup(nil, step.Function.Name()) == nil
	})
}

// variable returns a new name, after the first letter of a type, which hides nothing that the calls need.
func (w *writer) variable(t types.Type) string {
	if pointee := gotype.Pointee(t); pointee != nil {
		t = pointee
	}
	letter := "v"
	if named, ok := types.Unalias(t).(*types.Named); ok {
		letter = string(unicode.ToLower([]rune(named.Obj().Name())[0]))
	}
	name := letter
	for n := 2; slices.Contains(w.names, name) || w.pkg.Scope().Lookup(name) != nil || name == w.pkg.Name() || name == "t"; n++ {
		name = letter + strconv.Itoa(n)
	}
	w.names = append(w.names, name)
	return name
}

// qualified writes the name of an object of some package.
func (w *writer) qualified(object types.Object) string {
	pkg := object.Pkg()
	if pkg == nil || pkg == w.pkg && !w.isOutside {
		w.isPartial = w.isPartial || pkg != nil && object.Parent() != pkg.Scope() && object.Parent() != nil
		return object.Name()
	}
	isImported := pkg == w.pkg || slices.Contains(w.pkg.Imports(), pkg)
	w.isPartial = w.isPartial || !token.IsExported(object.Name()) || !isImported
	w.imports = append(w.imports, pkg.Path())
	return pkg.Name() + "." + object.Name()
}

func (w *writer) typeName(t types.Type) string {
	switch t := t.(type) {
	case *types.TypeParam:
		return w.typeName(run.StandIn(t))
	case *types.Alias:
		if t.Obj().Pkg() == nil {
			return t.Obj().Name()
		}
		return w.typeName(types.Unalias(t))
	case *types.Slice:
		return "[]" + w.typeName(t.Elem())
	case *types.Pointer:
		return "*" + w.typeName(t.Elem())
	case *types.Array:
		return "[" + strconv.FormatInt(t.Len(), 10) + "]" + w.typeName(t.Elem())
	case *types.Map:
		return "map[" + w.typeName(t.Key()) + "]" + w.typeName(t.Elem())
	case *types.Signature:
		return w.signature(t)
	case *types.Named:
		var args []string
		for arg := range t.TypeArgs().Types() {
			args = append(args, w.typeName(arg))
		}
		if args != nil {
			return w.qualified(t.Obj()) + "[" + strings.Join(args, ", ") + "]"
		}
		return w.qualified(t.Obj())
	}
	return types.TypeString(t, func(*types.Package) string { w.isPartial = true; return "" })
}

func (w *writer) signature(t *types.Signature) string {
	var params, results []string
	for i := range t.Params().Len() {
		name := w.typeName(t.Params().At(i).Type())
		if t.Variadic() && i == t.Params().Len()-1 {
			name = "..." + strings.TrimPrefix(name, "[]")
		}
		params = append(params, name)
	}
	for result := range t.Results().Variables() {
		results = append(results, w.typeName(result.Type()))
	}
	text := "func(" + strings.Join(params, ", ") + ")"
	if len(results) > 1 {
		return text + " (" + strings.Join(results, ", ") + ")"
	}
	return strings.TrimSpace(text + " " + strings.Join(results, ""))
}
