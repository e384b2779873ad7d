package runner

import (
	"go/token"

	"github.com/polyan/polyan/analysis"
)

// A Finding is a check with its positions resolved.
type Finding struct {
	Position   token.Position
	Start, End token.Position
	Kind       analysis.Kind
	Verdict    analysis.Verdict
	Function   string
	Message    string
	Related    []Related

	Package      *Package
	Fixes        []Fix
	Explanation  []string // if Config.Explain is set
	Reproduction *analysis.Reproduction
}

// A Package says where findings belong. An external test has a path and a name that end in "_test".
type Package struct{ Path, Name, Dir string }

// Related is another place that bears on a finding.
type Related struct {
	Position token.Position
	Message  string
}

// A Fix is a set of edits that belong together.
type Fix struct {
	Message string
	Edits   []Edit
}

// An Edit replaces the bytes of a file from Start up to End.
type Edit struct {
	File       string
	Start, End int
	NewText    string
}

func resolve(fset *token.FileSet, c analysis.Check) Finding {
	f := Finding{Position: fset.Position(c.Pos), Start: fset.Position(c.Start), End: fset.Position(c.End),
		Kind: c.Kind, Verdict: c.Verdict, Function: c.Function, Message: c.Message,
		Explanation: c.Explanation, Reproduction: c.Reproduction}
	for _, related := range c.Related {
		if position := fset.Position(related.Pos); position.IsValid() {
			f.Related = append(f.Related, Related{position, related.Message})
		}
	}
	for _, suggested := range c.Fixes {
		fix := Fix{Message: suggested.Message}
		for _, e := range suggested.TextEdits {
			file := fset.File(e.Pos)
			fix.Edits = append(fix.Edits, Edit{file.Name(), file.Offset(e.Pos), file.Offset(max(e.Pos, e.End)), string(e.NewText)})
		}
		f.Fixes = append(f.Fixes, fix)
	}
	return f
}
