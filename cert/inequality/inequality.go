// Package inequality checks the certificates of inequalities between real functions that package bound
// and "polyan bound" write.
//
// A certificate holds the problem as its author wrote it. Each step of its proof is confirmed by rational
// arithmetic, or by interval arithmetic that accounts for every rounding. The checker searches for nothing,
// and rests on the standard library alone. The format is described in docs/bounds.md.
package inequality

import (
	"io"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// Verify checks a certificate, and returns each claim that it proves, with all that the claim is given. The error
// wraps [github.com/polyan/polyan/cert.ErrMalformed] if the text is no certificate; any other says where a proof fails.
func Verify(r io.Reader) (claims []string, err error) {
	problem, err := inequality.Verify(r)
	if err != nil {
		return nil, err
	}
	return problem.Statements(), nil
}
