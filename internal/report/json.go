// Package report writes findings and statistics for people and for programs.
package report

import (
	"encoding/json"
	"go/token"
	"io"

	"github.com/polyan/polyan/internal/runner"
)

type jsonPlace struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

type jsonRelated struct {
	jsonPlace
	Message string `json:"message"`
}

type jsonFinding struct {
	jsonPlace
	Kind     string        `json:"kind"`
	Verdict  string        `json:"verdict"`
	Function string        `json:"function"`
	Message  string        `json:"message"`
	Related  []jsonRelated `json:"related,omitempty"`
}

func placeOf(p token.Position) jsonPlace { return jsonPlace{p.Filename, p.Line, p.Column} }

// JSON writes one object on a line for each finding.
func JSON(w io.Writer, findings []runner.Finding) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	for _, f := range findings {
		record := jsonFinding{placeOf(f.Position), string(f.Kind), f.Verdict.String(), f.Function, f.Message, nil}
		for _, r := range f.Related {
			record.Related = append(record.Related, jsonRelated{placeOf(r.Position), r.Message})
		}
		if err := encoder.Encode(record); err != nil {
			return err
		}
	}
	return nil
}
