package stub

import (
	"reflect"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// failure returns the error of a function that may have rejected a text, which a search can turn around.
func (c *call) failure(text run.Value, hasFailed bool) (err run.Value) {
	if hasFailed {
		err = newError()
	}
	sources := c.Behind(text)
	if sources == nil {
		return err
	}
	span, isLocated := c.Locate(text)
	samples := []string{"%"}
	if hasFailed {
		samples = c.Samples
	}
	err.Form = c.Steered(run.Derived, run.Bool(hasFailed).N, run.Range{Lo: 0, Hi: 1}, func(run.Range) (ways []run.Way) {
		for i := 0; isLocated && i < len(samples); i++ {
			ways = append(ways, span.Replace(samples[i]))
		}
		return ways
	}, sources...).Form
	return err
}

func (c *call) parse() run.Value {
	const decimal = 10
	text, results := c.args[0], c.native(c.args...)
	number := run.Value{N: bitsOf(results[0])}
	if sources := c.Behind(text); sources != nil {
		span, isLocated := c.Locate(text)
		inverse, limits := c.Inverse, run.Everything()
		var base []reflect.Value
		if inverse.Type().NumIn() > 1 {
			base = append(base, reflect.ValueOf(decimal))
			if given := c.args[1].N; given >= 2 && given <= 36 {
				base[0] = reflect.ValueOf(int(given))
			}
		}
		if results[0].CanUint() || results[0].Kind() == reflect.Bool {
			limits.Lo = 0
		}
		number = c.Steered(run.Parsed, number.N, limits, func(want run.Range) []run.Way {
			if !isLocated {
				return nil
			}
			wanted := numberAs(want.Nearest(bitsOf(results[0])), inverse.Type().In(0))
			return []run.Way{span.Replace(inverse.Call(append([]reflect.Value{wanted}, base...))[0].String())}
		}, sources...)
	}
	return run.Tuple(number, c.failure(text, !results[1].IsNil()))
}

// maxDecoded is how many bytes of a decoded text can be steered.
const maxDecoded = 48

func (c *call) decode() run.Value {
	text := c.args[len(c.args)-1]
	results := c.native(text)
	content, sources := textOf(results[0]), c.Behind(text)
	decoded := run.Text(content)
	if sources != nil {
		span, isLocated := c.Locate(text)
		inverse, samples, canFail := c.Inverse, c.Samples, len(results) > 1
		encoding := func(wanted string) (ways []run.Way) {
			if isLocated && (canFail || len(wanted) == len(content)) {
				argument := reflect.ValueOf(wanted).Convert(inverse.Type().In(0))
				ways = append(ways, span.Replace(inverse.Call([]reflect.Value{argument})[0].String()))
			}
			for i := 0; isLocated && !canFail && i < len(samples); i++ {
				ways = append(ways, span.Replace(samples[i]), span.Replace(""))
			}
			return ways
		}
		forms := make([]*run.Form, min(len(content), maxDecoded))
		for i := range forms {
			forms[i] = c.Steered(run.Parsed, int64(content[i]), run.Range{Lo: 0, Hi: 255}, func(want run.Range) []run.Way {
				return encoding(content[:i] + string([]byte{byte(want.Nearest(int64(content[i])))}) + content[i+1:])
			}, sources...).Form
		}
		length := c.Steered(run.Parsed, decoded.N, run.Range{Lo: 0, Hi: maxSteered}, func(want run.Range) []run.Way {
			n := int(want.Nearest(int64(len(content))))
			return encoding((content + filler(n, nil))[:n])
		}, sources...)
		decoded = run.TextWith(content, forms, length.Form)
	}
	if content == "" && len(results) == 1 {
		return decoded.Len()
	} else if len(results) == 1 {
		return decoded
	} else if c.Has(library.OnBytes) {
		// The result may lie in a buffer as long as the text.
		decoded = c.Copy(decoded, max(text.N-decoded.N, 0))
	}
	return run.Tuple(decoded, c.failure(text, !results[1].IsNil()))
}
