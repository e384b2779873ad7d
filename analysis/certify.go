package analysis

import (
	"fmt"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/certify"
	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/site"
)

// A certifier gathers the certificate of a package. Functions may be added at the same time.
type certifier struct {
	pass  *analysis.Pass
	kinds Kinds

	mu      sync.Mutex // guards the rest
	parts   []string
	lowered map[string]bool // by name, the checks that have ir: true if a part accounts for it
}

func newCertifier(pass *analysis.Pass, kinds Kinds) *certifier {
	return &certifier{pass: pass, kinds: kinds, lowered: map[string]bool{}}
}

// add certifies the checks that result proves, of those whose sites are given by ID.
func (c *certifier) add(result *fixpoint.Result, sites map[int]*site.Site) {
	names, open := map[int]string{}, map[string]bool{}
	for id, s := range sites {
		if kind := Kind(s.Kind); c.kinds.has(kind) {
			names[id] = c.name(kind, s.Pos)
			open[names[id]] = open[names[id]] || !result.Checks[id].Proved
		}
	}
	maps.DeleteFunc(names, func(_ int, name string) bool { return open[name] })
	part := ""
	if len(names) > 0 {
		part = certify.Function(result, names)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	for name := range open {
		c.lowered[name] = c.lowered[name] || !open[name]
	}
	if part != "" {
		c.parts = append(c.parts, part)
	}
}

// name identifies a check by the position that findings show, and by its true one if a directive has changed that.
func (c *certifier) name(kind Kind, pos token.Pos) string {
	shown, actual := c.pass.Fset.Position(pos), c.pass.Fset.PositionFor(pos, false)
	name := fmt.Sprintf("%s:%d:%d %s", c.path(shown.Filename), shown.Line, shown.Column, kind)
	if shown != actual {
		name += fmt.Sprintf(" (compiled at %d:%d)", actual.Line, actual.Column)
	}
	return name
}

// path returns where a file of the package is in its module, so that a certificate is the same on every machine.
func (c *certifier) path(file string) string {
	dir := c.pass.Pkg.Path()
	if strings.HasSuffix(c.pass.Pkg.Name(), "_test") {
		dir = strings.TrimSuffix(dir, "_test")
	}
	if dir == "command-line-arguments" {
		dir = ""
	} else if m := c.pass.Module; m != nil && m.Path != "" && strings.HasPrefix(dir+"/", m.Path+"/") {
		dir = strings.TrimPrefix(dir[len(m.Path):], "/")
	}
	return path.Join(dir, filepath.Base(file))
}

// finish returns the certificate, which accounts for each of the checks that is proved.
func (c *certifier) finish(checks []Check) ([]byte, error) {
	var dead, uncertified []string
	for _, check := range checks {
		name := c.name(check.Kind, check.Pos)
		if accounted, lowered := c.lowered[name]; check.Verdict == Proved && !lowered {
			dead = append(dead, name)
		} else if check.Verdict == Proved && !accounted {
			uncertified = append(uncertified, name)
		}
	}
	slices.Sort(c.parts)
	if len(dead) > 0 {
		c.parts = append(c.parts, certify.Assumed("(dead code)", "the code that go/ssa leaves out is never run", dead))
	}
	if len(uncertified) > 0 {
		c.parts = append(c.parts, certify.Uncertified("(no witness)", uncertified))
	}
	sources, err := c.sources()
	return certify.File(c.pass.Pkg.Path(), sources, c.parts), err
}

func (c *certifier) sources() (map[string][]byte, error) {
	sources := map[string][]byte{}
	for _, file := range c.pass.Files {
		name, read := c.pass.Fset.PositionFor(file.Package, false).Filename, c.pass.ReadFile
		if !strings.HasSuffix(name, ".go") {
			// What cgo writes is in the build cache, and names its source if it has one.
			name, read = c.pass.Fset.Position(file.Package).Filename, nil
		}
		if read == nil {
			read = os.ReadFile
		}
		if strings.HasSuffix(name, ".go") && filepath.IsAbs(name) {
			content, err := read(name)
			if err != nil {
				return nil, err
			}
			sources[c.path(name)] = content
		}
	}
	return sources, nil
}
