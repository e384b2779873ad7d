package runner

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"time"

	goanalysis "golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/analysis"
)

// A unit is one variant of a package.
type unit struct {
	*packages.Package
	root  bool
	needs []*unit // all that it imports, directly or not
	twin  *unit   // that it takes its facts from, if any

	users int // unfinished units that need it
	done  bool

	types  *types.Package // nil if importers cannot use it
	broken string         // then, the package to blame
	facts  map[factKey]goanalysis.Fact
}

func (u *unit) isReady() bool {
	return !slices.ContainsFunc(u.needs, func(n *unit) bool { return !n.done })
}

// finish marks u as done, and lets go of what no unit needs any more.
func (u *unit) finish() {
	u.done = true
	for _, needed := range u.needs {
		needed.users--
	}
	for _, other := range append(u.needs, u) {
		if other.users == 0 {
			other.types, other.facts = nil, nil
		}
	}
	u.needs = nil
}

func (r *runner) process(u *unit) (o Outcome) {
	start := time.Now()
	files, info, problems := r.check(u)
	checking := time.Since(start)
	switch {
	case u.twin != nil:
		u.facts = u.twin.facts
	case len(problems) == 0 && len(files) > 0:
		o = r.analyze(u, files, info)
	}
	if o.Stats.Times == nil {
		o.Stats.Times = map[string]time.Duration{}
	}
	o.Stats.Times["parse and type-check"] = checking
	o.Problems = append(o.Problems, problems...)
	return o
}

func (r *runner) analyze(u *unit, files []*ast.File, info *types.Info) (o Outcome) {
	owners := map[*types.Package]*unit{u.types: u}
	for _, needed := range u.needs {
		owners[needed.types] = needed
	}
	u.facts = map[factKey]goanalysis.Fact{}
	analyzer := analysis.New(analysis.Options{Checks: r.Checks, FactsOnly: !u.root, Explain: r.Explain && u.root, Certify: r.Certify != nil && u.root})
	value, err := analyzer.Run(&goanalysis.Pass{
		Analyzer: analyzer, Fset: r.fset, Files: files, OtherFiles: u.OtherFiles,
		Pkg: u.types, TypesInfo: info, TypesSizes: u.TypesSizes,
		Report:            func(goanalysis.Diagnostic) {}, // the result holds them all
		ExportObjectFact:  func(obj types.Object, fact goanalysis.Fact) { u.facts[keyOf(obj, fact)] = fact },
		ExportPackageFact: func(fact goanalysis.Fact) { u.facts[keyOf(nil, fact)] = fact },
		ImportObjectFact: func(obj types.Object, fact goanalysis.Fact) bool {
			return obj.Pkg() != nil && owners[obj.Pkg()].importFact(keyOf(obj, fact), fact)
		},
		ImportPackageFact: func(pkg *types.Package, fact goanalysis.Fact) bool {
			return owners[pkg].importFact(keyOf(nil, fact), fact)
		},
	})
	if err != nil {
		return Outcome{Problems: []string{fmt.Sprintf("%s: %v", u.PkgPath, err)}}
	}
	result := value.(*analysis.Result)
	o.Stats = result.Stats
	for _, e := range result.Errors {
		o.Problems = append(o.Problems, fmt.Sprintf("%v: %s", r.fset.Position(e.Pos), e.Message))
	}
	pkg := &Package{u.PkgPath, u.Name, u.Dir}
	for _, c := range result.Checks {
		f := resolve(r.fset, c)
		f.Package = pkg
		o.Findings = append(o.Findings, f)
	}
	if r.Certify != nil && result.Certificate != nil {
		path := u.PkgPath
		if u.ForTest == path {
			path += ".test"
		}
		if err := r.Certify(path, result.Certificate); err != nil {
			o.Problems = append(o.Problems, err.Error())
		}
	}
	return o
}
