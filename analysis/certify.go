package analysis

import (
	"cmp"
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
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
)

// A certifier gathers the certificate of a package. Functions may be added at the same time.
type certifier struct {
	pass *analysis.Pass

	mu     sync.Mutex
	judged []judgement

	certify.Package
}

// A judgement is a fixpoint on which verdicts rest, with their sites by ID.
type judgement struct {
	result  *fixpoint.Result
	lowered *lower.Function
	sites   map[int]*site.Site
}

func (c *certifier) add(result *fixpoint.Result, lowered *lower.Function, sites map[int]*site.Site) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.judged = append(c.judged, judgement{result, lowered, sites})
}

// finish gives a result its certificate, which accounts for exactly the checks that are proved.
func (c *certifier) finish(r *Result, trusted []string) error {
	proved, lowered := map[string]bool{}, map[string]bool{}
	for _, check := range r.Checks {
		proved[c.name(check.Kind, check.Pos)] = check.Verdict == Proved
	}
	certified := ""
	for _, j := range c.judged {
		// A site can have several checks, and is proved by the one fixpoint that proves them all.
		names, open, first := map[int]string{}, map[string]bool{}, token.NoPos
		for id, s := range j.sites {
			name := c.name(Kind(s.Kind), s.Pos)
			names[id], open[name], lowered[name] = name, open[name] || !j.result.Checks[id].Proved, true
			first = min(cmp.Or(first, s.Pos), s.Pos)
		}
		if maps.DeleteFunc(names, func(_ int, name string) bool { return open[name] || !proved[name] }); len(names) == 0 {
			continue
		}
		if err := c.AddChecks(certify.Task{Result: j.result, Citations: j.lowered.Citations, Checks: names}); err != nil {
			r.Errors = append(r.Errors, Error{first, "internal error: " + err.Error()})
		}
		for _, name := range names {
			delete(proved, name)
			certified = max(certified, name)
		}
	}
	// The translation itself rests on some directives, so no witness cites them. One check is made to.
	for _, name := range trusted {
		if certified != "" {
			c.AddAssumed("(taken on trust)", name, []string{certified})
		}
	}
	left := map[bool][]string{}
	for _, name := range slices.Sorted(maps.Keys(proved)) {
		if proved[name] {
			left[lowered[name]] = append(left[lowered[name]], name)
		}
	}
	if dead := left[false]; dead != nil {
		c.AddAssumed("(dead code)", "the code that go/ssa leaves out is never run", dead)
	}
	if others := left[true]; others != nil {
		c.AddUncertified("(no witness)", others)
	}
	sources, err := c.sources()
	var fault error
	if r.Certificate, fault = c.File(c.pass.Pkg.Path(), sources); fault != nil {
		r.Errors = append(r.Errors, Error{c.pass.Files[0].Name.Pos(), "internal error: " + fault.Error()})
	}
	slices.SortStableFunc(r.Errors, func(x, y Error) int { return cmp.Compare(x.Pos, y.Pos) })
	return err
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
