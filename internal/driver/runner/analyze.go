package runner

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	goanalysis "golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis"
)

// compute works out from the sources what could not be restored. A package with errors only in its
// function bodies is not analysed, but still gets a summary, which has no facts.
func (r *runner) compute(ctx context.Context, u *unit, contents map[string][]byte, w *work) {
	start := time.Now()
	code, problems := r.check(u, contents)
	w.timed("parse and type-check", start)
	if w.Problems = problems; code == nil || ctx.Err() != nil {
		return
	}
	var facts factSet
	var encoded encodedSummary
	var err error
	if len(problems) == 0 && len(code.files) > 0 {
		facts, err = r.analyze(ctx, u, code, w)
	}
	defer w.timed("export", time.Now())
	if err == nil {
		encoded.Types, err = encodeTypes(code.types)
	}
	if err == nil {
		encoded.Facts, err = facts.encode(r.factTypes)
	}
	if err != nil {
		w.Problems = append(w.Problems, fmt.Sprintf("%s: %v", u.PkgPath, err))
		return
	}
	if u.summary = newSummary(u, r.factTypes, encoded); len(problems) == 0 {
		w.origin = analysed
	}
}

func (r *runner) analyze(ctx context.Context, u *unit, code *checked, w *work) (factSet, error) {
	root := u.group != nil
	options := analysis.Options{Checks: r.Checks, Effort: r.Effort, Domain: r.Domain, Without: r.Without, Generated: r.Generated, FactsOnly: !root, Context: ctx}
	options.NoProvedImporters = !r.guarantees || u.isStandard()
	if root {
		options.Explain, options.Certify, options.Memo = r.Explain, r.Certify != nil, r.memo
		options.ExplainLine, options.ExplainIR = r.ExplainLine, r.ExplainIR
	}
	pass := &goanalysis.Pass{
		Analyzer: analysis.New(options),
		Fset:     code.fset, Files: code.files, OtherFiles: u.OtherFiles,
		Pkg: code.types, TypesInfo: code.info, TypesSizes: u.TypesSizes,
		Report: func(goanalysis.Diagnostic) {}, // the result holds them all
		ReadFile: func(name string) ([]byte, error) {
			if content, ok := code.contents[name]; ok {
				return slices.Clone(content), nil
			}
			return nil, os.ErrNotExist // no other file is part of the key
		},
	}
	if m := u.Module; m != nil {
		pass.Module = &goanalysis.Module{Path: m.Path, Version: m.Version, GoVersion: m.GoVersion}
	}
	code.info = nil // the analyzer is soon done with it, and then nothing should keep it alive
	facts := serveFacts(pass, withDependencies(u.importedSummaries()))
	value, err := pass.Analyzer.Run(pass)
	if err != nil {
		return nil, err
	}
	result := value.(*analysis.Result)
	w.operations = result.Stats.Operations
	for stage, d := range result.Stats.Times {
		w.times[stage] += d
	}
	if !root {
		return facts, nil
	}

	w.OverBudget = result.Stats.OverBudget
	for _, e := range result.Errors {
		w.Errors = append(w.Errors, Related{code.fset.Position(e.Pos), e.Message})
	}
	for _, assumption := range result.Assumptions {
		w.Assumptions = append(w.Assumptions, Related{code.fset.Position(assumption.Pos), assumption.Text})
	}
	for _, c := range slices.Concat(result.Checks, result.Directives) {
		w.Findings = append(w.Findings, code.resolve(c, u.GoFiles))
	}
	if r.Certify != nil && result.Certificate != nil {
		path := u.PkgPath
		if u.ForTest == path {
			path += ".test"
		} else if u.twin != nil {
			path += ".for." + u.ForTest + ".test"
		}
		if err := r.Certify(path, result.Certificate); err != nil {
			w.Problems = append(w.Problems, err.Error())
		}
	}
	return facts, nil
}
