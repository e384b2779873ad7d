// Package layout_test holds the imports of the module to the layers of docs/architecture.md.
package layout_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/polyan/polyan/"

// layers lists folders from the top down. A package is in the layer of the longest folder that holds it,
// and may import that layer and those below. Tests may import anything.
func layers() [][]string {
	return [][]string{
		{"tools"},
		{"internal/testing"},
		{"cmd", "analysis/golangci"},
		{"internal/driver"},
		{"analysis"},
		{"analysis/internal/bugs", "analysis/internal/instrument", "analysis/internal/hazard"},
		{"analysis/internal/certify", "analysis/internal/prove"},
		{"analysis/internal/front"},
		{"analysis/internal/summary", "analysis/internal/library"},
		{"analysis/internal/fixpoint"},
		{"analysis/internal/numeric"},
		{"analysis/internal/ir", "analysis/internal/gotype"},
		{"domain"},
		{"plp"},
		{"internal/lp"},
		{"cert", "exact", "internal/proof", "internal/spelling"},
	}
}

func under(pkg string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") })
}

// layerOf returns the index of the layer of pkg, or -1.
func layerOf(pkg string) int {
	found, longest := -1, ""
	for i, folders := range layers() {
		for _, folder := range folders {
			if under(pkg, folder) && len(folder) > len(longest) {
				found, longest = i, folder
			}
		}
	}
	if longest == "analysis" && pkg != longest {
		return -1 // a new stage needs a place of its own
	}
	return found
}

// objection says why the package from, a folder of the module, must not import a path, or returns "".
func objection(from, imported string) string {
	to, isOurs := strings.CutPrefix(imported, module)
	first, _, _ := strings.Cut(imported, "/")
	isStandard := !strings.Contains(first, ".")
	knowsGo := under(imported, "go", "golang.org/x/tools") || isOurs && under(to, "analysis/internal/gotype")
	checkers := []string{"cert", "internal/proof/inequality"}
	switch {
	case layerOf(from) < 0:
		return "it is in no layer"
	case isOurs && layerOf(to) < layerOf(from):
		return "imports run down the layers, never up"
	case under(from, checkers...) && !isStandard && !under(to, checkers...):
		return "the checkers of certificates rest on the standard library alone"
	case under(from, "analysis/internal/fixpoint", "analysis/internal/numeric", "analysis/internal/ir") && knowsGo:
		return "the IR and its analysis know nothing of Go"
	}
	return ""
}

// imports returns those of each file of the module that is not a test, whatever its build constraints.
func imports(root fs.FS) (map[string][]string, error) {
	byFile := map[string][]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{"testdata", "node_modules", ".git"}, entry.Name()):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, err := strconv.Unquote(spec.Path.Value)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			byFile[name] = append(byFile[name], imported)
		}
		return nil
	})
	return byFile, err
}

func TestImportsFollowTheLayers(t *testing.T) {
	byFile, err := imports(os.DirFS("../../.."))
	if err != nil {
		t.Fatal(err)
	}
	if byFile["cmd/polyan/main.go"] == nil {
		t.Fatal("the sources of the module were not found")
	}
	for name, list := range byFile {
		for _, imported := range list {
			if why := objection(path.Dir(name), imported); why != "" {
				t.Errorf("%s must not import %s: %s", name, imported, why)
			}
		}
	}
}

func TestObjections(t *testing.T) {
	for _, tc := range []struct {
		from, imported string
		allowed        bool
	}{
		{"analysis/internal/bugs/search", module + "analysis/internal/bugs/run", true},
		{"analysis/internal/front/lemma", module + "analysis/internal/ir", true},
		{"analysis/internal/front/lower", module + "analysis/internal/prove", false},
		{"analysis/internal/newstage", "fmt", false},
		{"analysis/internal/fixpoint", "go/types", false},
		{"plp", module + "domain/polyhedra", false},
		{"cmd/polyan", module + "internal/testing/testenv", false},
		{"cert", module + "exact", false},
		{"cert", "gonum.org/v1/gonum/mat", false},
		{"cert/inequality", module + "internal/proof/inequality", true},
	} {
		if why := objection(tc.from, tc.imported); (why == "") != tc.allowed {
			t.Errorf("%s importing %s: objection %q, want allowed = %v", tc.from, tc.imported, why, tc.allowed)
		}
	}
}
