// Package baseline records the findings that a team has seen, so that later runs show only new ones.
//
// A finding is known by its package, function, kind and code, and not by its position or message. So it
// stays known when lines move, when its function moves to another file, and when polyan words it anew.
package baseline

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"go/scanner"
	"go/token"
	"maps"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

// A Baseline lists findings. Each entry excuses one.
type Baseline struct{ entries []entry }

type entry struct {
	identity
	Verdict string `json:"verdict"`
	Context string `json:"context"` // its line, which only tells apart findings of one identity
}

type identity struct {
	Package  string `json:"package"`
	Function string `json:"function"`
	Kind     string `json:"kind"`
	Code     string `json:"code"`
}

func entryOf(f *runner.Finding) entry {
	code := normalize(f.Code)
	if f.Kind == analysis.Directive {
		code = strings.TrimSpace(f.Code)
	}
	return entry{identity{f.Package.Path, f.Function, string(f.Kind), code}, f.Verdict.String(), normalize(f.Line)}
}

// normalize drops the comments, spacing and trailing commas that reformatting can change.
func normalize(code string) string {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	var text []byte
	for previous := token.ILLEGAL; ; {
		_, tok, literal := s.Scan()
		switch {
		case tok == token.EOF:
			return strings.ToValidUTF8(string(text), "")
		case tok == token.SEMICOLON && literal == "\n":
			continue
		case previous == token.COMMA && (tok == token.RPAREN || tok == token.RBRACK || tok == token.RBRACE):
			text = text[:len(text)-1]
		case previous.IsKeyword() || previous.IsLiteral() && (tok.IsLiteral() || tok.IsKeyword()):
			text = append(text, ' ')
		}
		text, previous = append(text, cmp.Or(literal, tok.String())...), tok
	}
}

// New returns the baseline of the findings that are open.
func New(findings []runner.Finding) *Baseline {
	b := &Baseline{}
	for i := range findings {
		if findings[i].IsOpen() {
			b.entries = append(b.entries, entryOf(&findings[i]))
		}
	}
	slices.SortFunc(b.entries, func(x, y entry) int {
		return slices.Compare([]string{x.Package, x.Function, x.Kind, x.Code, x.Context, x.Verdict}, []string{y.Package, y.Function, y.Kind, y.Code, y.Context, y.Verdict})
	})
	return b
}

// Len returns the number of entries.
func (b *Baseline) Len() int { return len(b.entries) }

// Apply suppresses the findings that b knows, which are of the given packages. One whose verdict has become
// worse is new. It returns the entries that matched nothing.
func (b *Baseline) Apply(findings []runner.Finding, packages []*runner.Package) *Baseline {
	modules := modulesOf(packages)
	unused := map[identity][]entry{}
	for _, e := range b.entries {
		e.Package = upgraded(e.Package, modules)
		unused[e.identity] = append(unused[e.identity], e)
	}
	// Closer matches go first, so that of several alike it is the new one that is left over.
	for _, matches := range []func(old, now entry) bool{
		func(old, now entry) bool { return old == now },
		func(old, now entry) bool { return old.Context == now.Context && old.covers(now) },
		func(old, now entry) bool { return old.Verdict == now.Verdict },
		entry.covers,
	} {
		for i := range findings {
			if !findings[i].IsOpen() {
				continue
			}
			now := entryOf(&findings[i])
			candidates := unused[now.identity]
			if at := slices.IndexFunc(candidates, func(old entry) bool { return matches(old, now) }); at >= 0 {
				unused[now.identity] = slices.Delete(candidates, at, at+1)
				findings[i].Suppression = &analysis.Suppression{Source: "baseline"}
			}
		}
	}
	return &Baseline{slices.Concat(slices.Collect(maps.Values(unused))...)}
}

func (e entry) covers(other entry) bool { return severity(e.Verdict) >= severity(other.Verdict) }

// severity returns the verdict with the given name, or -1.
func severity(name string) analysis.Verdict {
	v := analysis.Fails
	for v >= analysis.Proved && v.String() != name {
		v--
	}
	return v
}

// Fingerprints returns a name for each finding that, like its entry in a baseline, outlasts edits
// elsewhere. Findings that are alike are told apart by their order.
func Fingerprints(findings []runner.Finding) (names []string) {
	counts := map[identity]int{}
	for i := range findings {
		id := entryOf(&findings[i]).identity
		if module := findings[i].Package.Module; module != "" {
			id.Package = withoutMajor(module) + strings.TrimPrefix(id.Package, module)
		}
		counts[id]++
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %d", id, counts[id]))
		names = append(names, hex.EncodeToString(sum[:16]))
	}
	return names
}
