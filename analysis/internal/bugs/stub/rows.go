package stub

import (
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// rowLength returns the field by which the receiver is told how long each row is, or nil.
func (g guess) rowLength() *run.Value {
	if len(g.types) == 0 || g.call.Args[0].Ref == nil || !g.returnsInput {
		return nil
	} else if index, count, ok := library.RowLengthField(g.types[0]); ok {
		return g.FieldOf(g.Cell(g.call.Args[0]), index, count)
	}
	return nil
}

// hasFixedRows reports whether the receiver has been told how long each row is, and so gives no other.
func (g guess) hasFixedRows() bool {
	length := g.rowLength()
	return length != nil && length.N > 0
}

// evenRows makes a row as long as the first, if the package has made the reader and left it to insist on that.
func (g guess) evenRows(nodes []*run.Node, results []run.Value) {
	length := g.rowLength()
	if length == nil || results[len(results)-1].Ref != nil {
		return
	}
	unset, isUnset := length.Ref.(*run.Node)
	first, isLater := g.world.rows[g.call.Args[0].Ref]
	if !isLater {
		g.world.rows[g.call.Args[0].Ref] = results[0]
	} else if isUnset && unset.Origin.IsMadeUp() {
		g.conform(nodes, results, func() [][]run.Constraint { return [][]run.Constraint{{run.Same(results[0].Len(), first.Len())}} })
	}
}
