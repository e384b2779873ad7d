package analysis

import (
	"go/ast"
	"regexp"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/library"
)

// externalNames lists what code outside the Go source of a package knows of it by name.
type externalNames struct {
	names map[string]bool
	all   bool // any function may be called from outside

	isRuntime bool // the compiler adds calls of its functions
	hasStubs  bool // functions without a body
}

func (e externalNames) has(name string) bool { return e.names[name] }

func (e externalNames) calls(name string) bool { return e.all || e.isRuntime || e.names[name] }

// externalNames looks at the directives for the linker, and at assembly.
func (a *packageAnalysis) externalNames() externalNames {
	e := externalNames{names: map[string]bool{}, isRuntime: library.IsRuntime(a.pass.Pkg.Path())}
	for _, file := range a.pass.Files {
		for _, group := range file.Comments {
			for _, c := range group.List {
				if strings.HasPrefix(c.Text, "//go:linkname ") {
					e.names[strings.Fields(c.Text + " _")[1]] = true
				}
			}
		}
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok {
				e.hasStubs = e.hasStubs || fn.Body == nil
				if fn.Doc != nil && slices.ContainsFunc(fn.Doc.List, isExportDirective) {
					e.names[fn.Name.Name] = true
				}
			}
		}
	}
	if !e.hasStubs {
		return e
	}
	symbol := regexp.MustCompile(`·([\pL\pN_]+)`)
	for _, name := range a.pass.OtherFiles {
		if !strings.HasSuffix(name, ".s") {
			continue
		} else if a.pass.ReadFile == nil {
			e.all = true
			break
		}
		text, err := a.pass.ReadFile(name)
		e.all = e.all || err != nil
		for _, match := range symbol.FindAllSubmatch(text, -1) {
			e.names[string(match[1])] = true
		}
	}
	return e
}

func isExportDirective(c *ast.Comment) bool {
	return strings.HasPrefix(c.Text, "//export ") || strings.HasPrefix(c.Text, "//go:wasmexport ")
}
