package analysis

import (
	"errors"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/instrument"
)

// Instrumenter returns an analyzer whose result, for the chosen packages, is their source with assertions of what polyan infers.
func Instrumenter(chosen map[*types.Package]bool) *analysis.Analyzer {
	analyzer := New(Options{})
	analyzer.ResultType = reflect.TypeFor[*instrument.Result]()
	analyzer.Run = func(pass *analysis.Pass) (any, error) {
		if !chosen[pass.Pkg] {
			_, err := run(pass, Options{FactsOnly: true})
			return new(instrument.Result), err
		}
		a := newPackageAnalysis(pass, Options{Explain: true}) // which keeps the references to the syntax
		a.prepare()
		a.proofs.Prove()
		if a.exportFacts(); len(a.result.Errors) > 0 {
			return nil, errors.New(a.result.Errors[0].Message)
		}
		a.proofs.Citing = true
		return instrument.Package(a.proofs)
	}
	return analyzer
}
