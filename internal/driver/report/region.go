package report

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// RepositoryRoot returns the top of the Git work tree that holds dir, or else dir.
// Code hosts name files from there.
func RepositoryRoot(dir string) string {
	for at := dir; ; at = filepath.Dir(at) {
		if _, err := os.Lstat(filepath.Join(at, ".git")); err == nil {
			return at
		}
		if at == filepath.Dir(at) {
			return dir
		}
	}
}

// A region is a range as code hosts want it: columns count UTF-16 units from 1, and the end is exclusive.
type region struct {
	StartLine   int `json:"startLine"`
	StartColumn int `json:"startColumn"`
	EndLine     int `json:"endLine"`
	EndColumn   int `json:"endColumn"`
}

// regionOf gives the whole line where a //line directive left the column unknown.
func regionOf(files *source.Reader, start, end token.Position) region {
	text := files.Read(start.Filename)
	column := func(p source.Point) int {
		if text.Line(p.Line) == "" {
			return max(p.Column, 1) // the file is not there to count in
		}
		return source.Units(strings.TrimPrefix(text.Before(p), "\ufeff")) + 1
	}
	from, to := source.PointOf(start), source.PointOf(end)
	if from.Column == 0 || to.Column == 0 || end.Filename != start.Filename || to.Line < from.Line || to.Line == from.Line && to.Column < from.Column {
		to = source.Point{Line: from.Line, Column: max(len(text.Line(from.Line))+1, from.Column)}
	}
	return region{max(from.Line, 1), column(from), max(to.Line, 1), column(to)}
}

// extent returns the start and end of a finding's operation, unless a //line directive stands inside it.
func extent(f *runner.Finding) (start, end token.Position) {
	if f.Start.Filename != f.Position.Filename {
		return f.Position, f.End
	}
	return f.Start, f.End
}

// gravity returns the verdict by which a code host is to rank a finding. A lost proof is more than a note.
func gravity(f *runner.Finding) analysis.Verdict {
	if f.Required {
		return analysis.Fails
	} else if f.Novelty == runner.Lost {
		return max(f.Verdict, analysis.Unknown)
	}
	return f.Verdict
}
