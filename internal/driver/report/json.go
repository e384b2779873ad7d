// Package report writes findings and statistics for people and for programs.
package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/token"
	"io"
	"unicode"
	"unicode/utf16"

	"github.com/polyan/polyan/internal/driver/runner"
)

type jsonPlace struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

type jsonPoint struct {
	Line   int `json:"line"`
	Column int `json:"column"`
}

type jsonRange struct {
	Start jsonPoint `json:"start"`
	End   jsonPoint `json:"end"`
}

type jsonRelated struct {
	jsonPlace
	Message string `json:"message"`
}

type jsonSuppression struct {
	Source string `json:"source"`
	Reason string `json:"reason,omitempty"`
}

type jsonFinding struct {
	jsonPlace
	Kind        string           `json:"kind"`
	Verdict     string           `json:"verdict"`
	Function    string           `json:"function"`
	Message     string           `json:"message"`
	Rule        string           `json:"rule,omitempty"`
	Example     string           `json:"example,omitempty"`
	Required    bool             `json:"required,omitempty"`
	LostProof   bool             `json:"lostProof,omitempty"`
	Related     []jsonRelated    `json:"related,omitempty"`
	Range       jsonRange        `json:"range"`
	Suppression *jsonSuppression `json:"suppression,omitempty"`
}

func placeOf(p token.Position) jsonPlace { return jsonPlace{p.Filename, p.Line, p.Column} }

// JSON writes one object on a line for each finding.
func JSON(w io.Writer, findings []runner.Finding) error {
	encoder := newEncoder(w)
	for _, f := range findings {
		record := jsonFinding{
			jsonPlace: placeOf(f.Position), Kind: string(f.Kind), Verdict: f.Verdict.String(), Function: f.Function, Message: f.Message,
			Rule: f.Rule, Example: f.Example, Required: f.Required, LostProof: f.Novelty == runner.Lost,
			Range:       jsonRange{jsonPoint{f.Start.Line, f.Start.Column}, jsonPoint{f.End.Line, f.End.Column}},
			Suppression: (*jsonSuppression)(f.Suppression),
		}
		for _, r := range f.Related {
			record.Related = append(record.Related, jsonRelated{placeOf(r.Position), r.Message})
		}
		if err := encoder.Encode(record); err != nil {
			return err
		}
	}
	return nil
}

func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(jsonEscaper{w})
	encoder.SetEscapeHTML(false)
	return encoder
}

// A jsonEscaper escapes the characters beyond ASCII's controls that JSON allows in a string
// but a terminal would act on. The encoder hands it whole values.
type jsonEscaper struct{ w io.Writer }

func (e jsonEscaper) Write(value []byte) (int, error) {
	isActive := func(r rune) bool { return r > '~' && !unicode.IsGraphic(r) }
	escaped := value
	if bytes.ContainsFunc(value, isActive) {
		escaped = nil
		for _, r := range string(value) {
			if !isActive(r) {
				escaped = append(escaped, string(r)...)
				continue
			}
			for _, unit := range utf16.AppendRune(nil, r) {
				escaped = fmt.Appendf(escaped, `\u%04x`, unit)
			}
		}
	}
	_, err := e.w.Write(escaped)
	return len(value), err
}
