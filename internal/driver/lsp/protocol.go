package lsp

import "github.com/polyan/polyan/internal/driver/source"

// A position counts lines and UTF-16 units from 0.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

func positionOf(text *source.Text, p source.Point) position {
	return position{max(p.Line-1, 0), source.Units(text.Before(p))}
}

func (p position) offsetIn(text *source.Text) int {
	return text.Offset(text.AfterUnits(min(p.Line, text.Lines())+1, p.Character))
}

type span struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

func spanOf(text *source.Text, start, end source.Point) span {
	return span{positionOf(text, start), positionOf(text, end)}
}

type location struct {
	URI   string `json:"uri"`
	Range span   `json:"range"`
}

// documentParams has the fields of all the textDocument methods that are served.
type documentParams struct {
	Document struct {
		URI     string  `json:"uri"`
		Version int     `json:"version"`
		Text    *string `json:"text"`
	} `json:"textDocument"`
	Changes []struct {
		Range *span   `json:"range"`
		Text  *string `json:"text"`
	} `json:"contentChanges"`
	Position position `json:"position"`
	Range    span     `json:"range"`
	Context  struct {
		Only    []string `json:"only"`
		Trigger int      `json:"triggerKind"`
	} `json:"context"`
}

// The severities of diagnostics, and the types of log messages.
const (
	severityError = iota + 1
	severityWarning
	severityInformation
	severityHint
)

type diagnostic struct {
	Range    span      `json:"range"`
	Severity int       `json:"severity"`
	Code     string    `json:"code"`
	Source   string    `json:"source"`
	Message  string    `json:"message"`
	Related  []related `json:"relatedInformation,omitempty"`
}

type related struct {
	Location location `json:"location"`
	Message  string   `json:"message"`
}

type publishParams struct {
	URI         string       `json:"uri"`
	Version     int          `json:"version"`
	Diagnostics []diagnostic `json:"diagnostics"`
}

type logParams struct {
	Type    int    `json:"type"`
	Message string `json:"message"`
}

type hover struct {
	Contents markup `json:"contents"`
	Range    span   `json:"range"`
}

type markup struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

type codeAction struct {
	Title       string        `json:"title"`
	Kind        string        `json:"kind"`
	Diagnostics []diagnostic  `json:"diagnostics"`
	Preferred   bool          `json:"isPreferred,omitempty"`
	Edit        workspaceEdit `json:"edit"`
}

type command struct {
	Title     string          `json:"title"`
	Command   string          `json:"command"`
	Arguments []workspaceEdit `json:"arguments"`
}

type workspaceEdit struct {
	Changes map[string][]textEdit `json:"changes"`
}

// analysisParams are those of polyan/analysis, a notification for clients that ask for it.
type analysisParams struct {
	URI     string         `json:"uri"`
	Version int            `json:"version"`
	State   state          `json:"state"`
	Cause   string         `json:"cause,omitempty"`
	Checks  []checkVerdict `json:"checks"`
}

type checkVerdict struct {
	Range   span   `json:"range"`
	Verdict string `json:"verdict"`
}

type textEdit struct {
	Range   span   `json:"range"`
	NewText string `json:"newText"`
}
