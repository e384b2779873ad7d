package runner

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"go/types"
	"io"
	"maps"
	"reflect"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/objectpath"
)

// factTypes lists the pointer types of the analyzer's facts. An index into it stands for one when stored.
type factTypes []reflect.Type

func newFactTypes(examples []analysis.Fact) (list factTypes) {
	for _, example := range examples {
		list = append(list, reflect.TypeOf(example))
		// gob numbers types as a process first meets them. A fixed order gives equal facts equal bytes.
		gob.NewEncoder(io.Discard).Encode(example)
	}
	gob.NewEncoder(io.Discard).Encode([]factName{})
	return list
}

// A factSet holds the facts of one package.
type factSet map[factKey]analysis.Fact

type factKey struct {
	object types.Object // nil for the package itself
	typ    reflect.Type
}

// A factName is the stored form of a factKey.
type factName struct {
	Path objectpath.Path // empty for the package itself
	Name string          // of the object, since a path knows methods only by number
	Type int
}

// load copies the fact about obj into target.
func (s factSet) load(obj types.Object, target analysis.Fact) bool {
	fact, ok := s[factKey{obj, reflect.TypeOf(target)}]
	if ok {
		reflect.ValueOf(target).Elem().Set(reflect.ValueOf(fact).Elem())
	}
	return ok
}

// encode leaves out the facts about objects that no importer can name.
func (s factSet) encode(factTypes factTypes) ([]byte, error) {
	named := map[factName]analysis.Fact{}
	var paths objectpath.Encoder
	for key, fact := range s {
		name := factName{Type: slices.Index(factTypes, key.typ)}
		if name.Type < 0 {
			return nil, fmt.Errorf("the analyzer does not declare its fact type %v", key.typ)
		}
		if key.object != nil {
			path, err := paths.For(key.object)
			if err != nil {
				continue
			}
			name.Path, name.Name = path, key.object.Name()
		}
		named[name] = fact
	}
	if len(named) == 0 {
		return nil, nil
	}
	names := slices.SortedFunc(maps.Keys(named), func(a, b factName) int {
		return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Type, b.Type))
	})
	var out bytes.Buffer
	encoder := gob.NewEncoder(&out)
	err := encoder.Encode(names)
	for i := 0; i < len(names) && err == nil; i++ {
		err = encoder.Encode(named[names[i]])
	}
	return out.Bytes(), err
}

// decodeFacts panics on bad bytes. They passed a checksum, so this very build wrote them.
func (s *summary) decodeFacts() map[factName]analysis.Fact {
	if len(s.encoded.Facts) == 0 {
		return nil
	}
	decoder := gob.NewDecoder(bytes.NewReader(s.encoded.Facts))
	var names []factName
	err := decoder.Decode(&names)
	facts := make(map[factName]analysis.Fact, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		facts[names[i]] = reflect.New(s.factTypes[names[i].Type].Elem()).Interface().(analysis.Fact)
		err = decoder.Decode(facts[names[i]])
	}
	if err != nil {
		panic(fmt.Sprintf("cannot decode the facts of %s: %v", s.path, err))
	}
	return facts
}

// bindFacts attaches the facts to the decoded objects.
func (s *summary) bindFacts() factSet {
	pkg, err := s.types()
	if err != nil {
		return nil
	}
	facts := factSet{}
	for name, fact := range s.storedFacts() {
		if name.Path == "" {
			facts[factKey{nil, reflect.TypeOf(fact)}] = fact
		} else if obj, err := objectpath.Object(pkg, name.Path); err == nil && obj.Name() == name.Name {
			facts[factKey{obj, reflect.TypeOf(fact)}] = fact
		}
	}
	return facts
}

// hasFactsOf reports whether each fact of another variant of the package is also one of s.
func (s *summary) hasFactsOf(other *summary) bool {
	if bytes.Equal(s.encoded.Facts, other.encoded.Facts) {
		return true
	}
	own := s.storedFacts()
	for name, fact := range other.storedFacts() {
		if !reflect.DeepEqual(fact, own[name]) {
			return false
		}
	}
	return true
}

// serveFacts gives a pass the facts of its dependencies, and returns the set that collects its own.
// As under go vet, facts about a whole package come from direct imports alone.
func serveFacts(pass *analysis.Pass, dependencies map[string]*summary) factSet {
	own, self := factSet{}, pass.Pkg
	var mu sync.Mutex
	export := func(obj types.Object, fact analysis.Fact) {
		mu.Lock()
		defer mu.Unlock()
		own[factKey{obj, reflect.TypeOf(fact)}] = fact
	}
	load := func(pkg *types.Package, obj types.Object, fact analysis.Fact) bool {
		if pkg == self {
			mu.Lock()
			defer mu.Unlock()
			return own.load(obj, fact)
		}
		return pkg != nil && dependencies[pkg.Path()] != nil && dependencies[pkg.Path()].facts().load(obj, fact)
	}
	pass.ExportObjectFact = export
	pass.ExportPackageFact = func(fact analysis.Fact) { export(nil, fact) }
	pass.ImportObjectFact = func(obj types.Object, fact analysis.Fact) bool { return load(obj.Pkg(), obj, fact) }
	pass.ImportPackageFact = func(pkg *types.Package, fact analysis.Fact) bool {
		return (pkg == self || slices.Contains(self.Imports(), pkg)) && load(pkg, nil, fact)
	}
	return own
}
