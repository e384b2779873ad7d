package stub

import (
	"fmt"
	"go/types"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// rewritten returns text that a function has made from another. Where the two agree at their ends,
// or in their length, its bytes are still taken for those of the input.
func (c *call) rewritten(content string, from run.Value, others ...run.Value) run.Value {
	old, oldForms := c.String(from), c.FormsOf(from)
	length := from.Form
	if sources := c.sources(others...); sources != nil {
		length = run.Combine(1, length, 1, c.Steered(run.Derived, 0, run.Only(0), nil, sources...).Form)
	}
	if len(content) == len(old) || oldForms == nil {
		return run.TextWith(content, oldForms, length)
	}
	forms := make([]*run.Form, len(content))
	for i := 0; i < min(len(old), len(content)) && old[i] == content[i]; i++ {
		forms[i] = oldForms[i]
	}
	for i := 1; i <= min(len(old), len(content)) && old[len(old)-i] == content[len(content)-i]; i++ {
		forms[len(content)-i] = oldForms[len(old)-i]
	}
	return run.TextWith(content, forms, length)
}

func (c *call) rewrite() run.Value {
	args := c.args
	if c.Has(library.Appends) {
		args = args[1:]
	}
	content := c.native(args...)[0].String()
	c.Charge(len(content) / 8)
	var from run.Value
	var others []run.Value
	for i, arg := range args {
		if from.Ref == nil && from.Form == nil && c.Native.Type().In(i).Kind() == reflect.String {
			from = arg
		} else {
			others = append(others, arg)
		}
	}
	text := c.rewritten(content, from, others...)
	if c.Has(library.Appends) {
		return c.Append(c.args[0], text, 1)
	}
	return c.result(text)
}

func (c *call) join() run.Value {
	var parts []run.Value
	for i, element := range c.Elements(c.args[0]) {
		if i > 0 {
			parts = append(parts, c.args[1])
		}
		parts = append(parts, element)
	}
	joined := c.Concat(parts...)
	joined.Form = run.Combine(1, joined.Form, 1, c.args[0].Form)
	return c.result(joined)
}

func (c *call) repeat() run.Value {
	text, count := c.args[0], c.args[1]
	c.Need(run.AtMost(run.Value{}, count))
	c.Require([][]run.Constraint{{run.AtMost(count, run.Int(maxSteered))}})
	c.Charge(int(count.N * text.N / 16))
	length := run.Combine(text.N, count.Form, count.N, text.Form)
	return c.result(run.TextWith(strings.Repeat(c.String(text), int(count.N)), nil, length))
}

// printable returns the value in an interface as fmt would see it, if it is a number, a boolean or a text without methods.
func (c *call) printable(v run.Value) (reflect.Value, bool) {
	boxed, _ := v.Ref.(*run.Boxed)
	if boxed == nil || boxed.Type == nil || types.NewMethodSet(boxed.Type).Len() > 0 {
		return reflect.Value{}, false
	}
	basic, isBasic := boxed.Type.Underlying().(*types.Basic)
	switch {
	case !isBasic:
		return reflect.ValueOf([]byte(c.textIn(boxed))), run.IsText(boxed.Type)
	case basic.Info()&types.IsString != 0:
		return reflect.ValueOf(c.textIn(boxed)), true
	case basic.Info()&types.IsBoolean != 0:
		return reflect.ValueOf(boxed.Value.N != 0), true
	case basic.Info()&types.IsFloat != 0:
		return reflect.ValueOf(boxed.Value.Float()), true
	case basic.Info()&types.IsUnsigned != 0:
		return reflect.ValueOf(uint64(boxed.Value.N)), true
	}
	return reflect.ValueOf(boxed.Value.N), basic.Info()&types.IsInteger != 0
}

func (c *call) textIn(boxed *run.Boxed) string {
	if !run.IsText(boxed.Type) {
		return ""
	}
	return c.String(boxed.Value)
}

// format carries out fmt.Sprintf and fmt.Sprint. Texts that appear in the result as they are keep their bytes.
func (c *call) format() run.Value {
	function, natives := reflect.ValueOf(fmt.Sprint), []reflect.Value(nil)
	takesWidth := false
	if c.Kind == library.Format {
		layout := c.String(c.args[0])
		if c.args[0].Form != nil || strings.Contains(layout, "%T") {
			return decline()
		}
		takesWidth = strings.Contains(layout, "*")
		function, natives = reflect.ValueOf(fmt.Sprintf), []reflect.Value{reflect.ValueOf(layout)}
	}
	operands := c.Elements(c.args[len(c.args)-1])
	for _, operand := range operands {
		converted, ok := c.printable(operand)
		isWide := ok && takesWidth && (converted.CanInt() || converted.CanUint()) && max(bitsOf(converted), -bitsOf(converted)) > maxSteered
		if !ok || isWide {
			return decline()
		}
		natives = append(natives, converted)
	}
	content := c.apply(function, natives)[0].String()
	c.Charge(stepsPerNative + len(content)/4)
	var forms []*run.Form
	var length *run.Form
	at := 0
	for _, operand := range operands {
		boxed := operand.Ref.(*run.Boxed)
		text := c.textIn(boxed)
		if next := strings.Index(content[at:], text); next >= 0 && run.IsText(boxed.Type) {
			forms = append(append(forms, make([]*run.Form, at+next-len(forms))...), c.FormsOf(boxed.Value)...)
			length, at = run.Combine(1, length, 1, boxed.Value.Form), at+next+len(text)
		} else if sources := c.Behind(boxed.Value); sources != nil {
			length = run.Combine(1, length, 1, c.Steered(run.Derived, 0, run.Only(0), nil, sources...).Form)
		}
	}
	return run.TextWith(content, forms, length)
}

func (c *call) decodeRune() run.Value {
	text := c.args[0]
	if !c.Decide(0, run.Test(run.Below(run.Value{}, text))) {
		return run.Tuple(run.Int(utf8.RuneError), run.Value{})
	}
	offset := 0
	if c.Has(library.AtTheEnd) {
		_, width := utf8.DecodeLastRuneInString(c.String(text))
		offset = int(text.N) - width
	}
	r, width := c.DecodeRune(text, offset)
	return run.Tuple(r, run.Int(width))
}

// measure returns how wide a text or a rune is on a terminal. All agree on that for printable ASCII, and it declines for the rest.
func (c *call) measure() run.Value {
	text, isOther := c.args[0], func(r rune) bool { return r < ' ' || r > '~' }
	switch {
	case c.Has(library.OfRune) && !isOther(rune(text.N)):
		return run.Int(1)
	case c.Has(library.OfRune) || strings.ContainsFunc(c.String(text), isOther):
		return decline()
	}
	return text.Len()
}

func (c *call) encodeRune() run.Value {
	text := run.EncodeRune(c.args[1])
	if c.Has(library.Appends) {
		return c.Append(c.args[0], text, 1)
	}
	c.Need(run.AtMost(text, c.args[0]))
	return c.CopyInto(c.args[0], text)
}
