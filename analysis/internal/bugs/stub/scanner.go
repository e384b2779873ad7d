package stub

import (
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A scanner is a bufio.Scanner.
type scanner struct {
	run.External
	source *stream
	split  run.Value // nil for lines
	token  run.Value
}

func (c *call) onScanner() run.Value {
	if c.Kind == library.NewScanner {
		return run.PointerTo(run.Value{Ref: &scanner{source: c.reader(c.args[0])}})
	}
	s, ok := c.Read(c.Cell(c.args[0])).Ref.(*scanner)
	switch {
	case !ok:
		return decline()
	case c.Kind == library.SplitBy:
		s.split = c.args[1]
		return run.Value{}
	case c.Kind == library.Token && c.Has(library.OnBytes):
		return c.lent(s.token)
	case c.Kind == library.Token:
		return c.Copy(s.token, 0)
	}
	return run.Bool(c.scan(s))
}

func (c *call) scan(s *scanner) bool {
	source := c.open(s.source)
	s.token = run.Value{}
	for c.has(source, run.Int(1)) {
		if closure, ok := s.split.Ref.(*run.Closure); !ok || closure.Func != nil && library.SplitsLines(closure.Func) {
			s.token = c.line(source)
			return true
		}
		results := c.Call(s.split, c.lent(source.rest()), run.Bool(true)).Results()
		advance, token, err := results[0], results[1], results[2]
		if err.Ref != nil || advance.N < 0 || advance.N > source.rest().N {
			return false
		}
		if c.take(source, advance); token.Ref != nil || advance.N == 0 {
			s.token = token
			return token.Ref != nil
		}
	}
	return false
}
