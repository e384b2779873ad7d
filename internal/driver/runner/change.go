package runner

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/internal/driver/source"
)

// A change is what matters to the go command of the files that differ between two revisions.
type change struct {
	dirs          map[string]bool // whose sources differ
	vendors       []string        // the directories whose list of modules differs
	altersListing bool
}

func changeOf(earlier, present source.Overlay) change {
	c := change{dirs: map[string]bool{}}
	for name, old := range earlier {
		switch dir, extension := filepath.Dir(name), filepath.Ext(name); {
		case filepath.Base(dir) == "vendor" && filepath.Base(name) == "modules.txt":
			c.vendors, c.altersListing = append(c.vendors, dir), true
		case extension == ".mod" || extension == ".work":
			c.altersListing = true
		case extension == ".go":
			content, err := present.Read(name)
			hasSameHeader := err == nil && old != nil && hashHeader(content) == hashHeader(old)
			c.dirs[dir], c.altersListing = true, c.altersListing || !hasSameHeader
		case isAssembly(name) || extension == ".c" || extension == ".h":
			c.dirs[dir], c.altersListing = true, true
		}
	}
	return c
}

// graft makes the earlier packages import the present ones wherever those are the same, down to their last
// dependency, and returns the present ones that are. It fills in the others if they are only outlined. If
// that needs cgo, which only the go command can run, the result is not complete.
func (c change) graft(earlier, present []*packages.Package, files source.Overlay) (shared map[*packages.Package]bool, isComplete bool) {
	byID, shared := map[string]*packages.Package{}, map[*packages.Package]bool{}
	var sizes types.Sizes
	for p := range packages.Postorder(present) {
		byID[p.ID], sizes = p, p.TypesSizes
	}
	for _, p := range slices.Collect(packages.Postorder(earlier)) {
		now := byID[p.ID]
		isSame := now != nil && !c.dirs[p.Dir] && slices.Equal(p.GoFiles, now.GoFiles) && versionsOf(p) == versionsOf(now)
		for path, imported := range p.Imports {
			if counterpart := byID[imported.ID]; shared[counterpart] {
				p.Imports[path] = counterpart
			} else {
				isSame = false
			}
		}
		switch isOutlined := p.TypesSizes == nil; {
		case isSame:
			shared[now] = true
		case isOutlined && mayUseCgo(p, files):
			return nil, false
		case isOutlined:
			p.CompiledGoFiles, p.TypesSizes = p.GoFiles, sizes
		}
	}
	return shared, true
}

func versionsOf(p *packages.Package) [2]string {
	if p.Module == nil {
		return [2]string{}
	}
	return [2]string{p.Module.Version, p.Module.GoVersion}
}

func mayUseCgo(p *packages.Package, files source.Overlay) bool {
	return slices.ContainsFunc(p.GoFiles, func(name string) bool {
		content, _ := files.Read(name)
		file, _ := parser.ParseFile(token.NewFileSet(), "", string(content), parser.ImportsOnly|parser.SkipObjectResolution)
		return slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool { return spec.Path.Value == `"C"` })
	})
}
