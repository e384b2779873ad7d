package analysis

import (
	"context"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
)

// A Memo lets the analysis of an edited package reuse work on the functions that have not changed.
// It is for one package, and one analysis at a time. The zero value is empty.
type Memo struct{ fixpoints fixpoint.Memo }

func (o Options) memo() *fixpoint.Memo {
	if o.Memo == nil {
		return nil
	}
	return &o.Memo.fixpoints
}

// cancelled returns why the analysis should stop, or nil.
func (o Options) cancelled() error {
	if o.Context == nil {
		return nil
	}
	return context.Cause(o.Context)
}
