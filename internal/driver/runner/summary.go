package runner

import (
	"bytes"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/gcexportdata"

	"github.com/polyan/polyan/internal/driver/cache"
)

// A summary is all that importers see of a package. It is decoded on first use, and never changes.
//
// Importers get decoded types even of a package that was just checked from source. Those are a fraction
// of the size, and the analyzer sees the same whatever was in the cache.
type summary struct {
	path      string
	encoded   encodedSummary
	imports   []*summary
	digest    cache.Key // of the above, and so of all dependencies
	factTypes factTypes

	types       func() (*types.Package, error)
	storedFacts func() map[factName]analysis.Fact
	facts       func() factSet
}

type encodedSummary struct{ Types, Facts []byte }

func newSummary(u *unit, factTypes factTypes, encoded encodedSummary) *summary {
	s := &summary{path: u.PkgPath, encoded: encoded, imports: u.importedSummaries(), factTypes: factTypes}
	h := cache.NewHash().Strings(s.path).Bytes(encoded.Types).Bytes(encoded.Facts)
	for _, imported := range s.imports {
		h.Key(imported.digest)
	}
	s.digest = h.Sum()
	s.types, s.storedFacts, s.facts = sync.OnceValues(s.decodeTypes), sync.OnceValue(s.decodeFacts), sync.OnceValue(s.bindFacts)
	return s
}

func (u *unit) importedSummaries() (imports []*summary) {
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		imports = append(imports, u.imports[path].summary)
	}
	return imports
}

// encodeTypes leaves positions out, so that moving a line does not change the result.
func encodeTypes(pkg *types.Package) ([]byte, error) {
	if pkg == types.Unsafe {
		return nil, nil
	}
	var out bytes.Buffer
	err := gcexportdata.Write(&out, token.NewFileSet(), pkg)
	return out.Bytes(), err
}

// decodeTypes decodes all dependencies first. The decoder then finds every object of theirs that
// it needs, and never adds one to a package that other goroutines are reading.
func (s *summary) decodeTypes() (*types.Package, error) {
	if s.path == "unsafe" {
		return types.Unsafe, nil
	}
	known := map[string]*types.Package{}
	for path, dependency := range withDependencies(s.imports) {
		pkg, err := dependency.types()
		if err != nil {
			return nil, err
		}
		known[path] = pkg
	}
	return gcexportdata.Read(bytes.NewReader(s.encoded.Types), token.NewFileSet(), known, s.path)
}

// withDependencies returns the summaries and all that they import, directly or not, by path.
func withDependencies(summaries []*summary) map[string]*summary {
	found := map[string]*summary{}
	for todo := slices.Clone(summaries); len(todo) > 0; {
		next := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; found[next.path] == nil {
			found[next.path] = next
			todo = append(todo, next.imports...)
		}
	}
	return found
}
