package report

import (
	"fmt"
	"go/token"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool struct {
		Driver sarifDriver `json:"driver"`
	} `json:"tool"`
	Invocations []sarifInvocation        `json:"invocations"`
	Bases       map[string]sarifArtifact `json:"originalUriBaseIds"`
	ColumnKind  string                   `json:"columnKind"`
	Results     []sarifResult            `json:"results"`
}

type sarifDriver struct {
	Name    string      `json:"name"`
	Version string      `json:"version"`
	URI     string      `json:"informationUri"`
	Rules   []sarifRule `json:"rules"`
}

type sarifRule struct {
	ID    string    `json:"id"`
	Short sarifText `json:"shortDescription"`
	Full  sarifText `json:"fullDescription"`
	Help  sarifText `json:"help"`
}

type sarifInvocation struct {
	Successful    bool                `json:"executionSuccessful"`
	Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
}

type sarifNotification struct {
	Level   string    `json:"level"`
	Message sarifText `json:"message"`
}

type sarifResult struct {
	RuleID     string          `json:"ruleId"`
	RuleIndex  int             `json:"ruleIndex"`
	Kind       string          `json:"kind,omitempty"`
	Level      string          `json:"level"`
	Message    sarifText       `json:"message"`
	Locations  []sarifLocation `json:"locations"`
	Related    []sarifLocation `json:"relatedLocations,omitempty"`
	Properties struct {
		Verdict  string `json:"verdict"`
		Function string `json:"function,omitempty"`
	} `json:"properties"`
}

type sarifLocation struct {
	ID       int `json:"id,omitempty"`
	Physical struct {
		Artifact sarifArtifact `json:"artifactLocation"`
		Region   region        `json:"region"`
	} `json:"physicalLocation"`
	Message sarifText `json:"message,omitzero"`
}

type sarifArtifact struct {
	URI  string `json:"uri"`
	Base string `json:"uriBaseId,omitempty"`
}

type sarifText struct {
	Text string `json:"text"`
}

const sarifRoot = "%SRCROOT%"

// SARIF writes a SARIF 2.1.0 log for code scanning, with files named from root. It leaves out
// suppressed findings, since GitHub would show them regardless.
func SARIF(w io.Writer, o *runner.Outcome, root, version string) error {
	run := sarifRun{
		Invocations: []sarifInvocation{{Successful: len(o.Problems) == 0}},
		Bases:       map[string]sarifArtifact{sarifRoot: {URI: strings.TrimSuffix(source.URI(root), "/") + "/"}},
		ColumnKind:  "utf16CodeUnits",
		Results:     []sarifResult{},
	}
	for _, problem := range o.Problems {
		run.Invocations[0].Notifications = append(run.Invocations[0].Notifications, sarifNotification{"error", sarifText{unlinked(problem)}})
	}
	rules := []sarifRule{}
	var files source.Reader
	for _, f := range o.Findings {
		if f.Suppression != nil {
			continue
		}
		result := sarifResultOf(&f, &files, root)
		if result.RuleIndex = slices.IndexFunc(rules, func(r sarifRule) bool { return r.ID == result.RuleID }); result.RuleIndex < 0 {
			result.RuleIndex, rules = len(rules), append(rules, sarifRuleOf(f.Kind))
		}
		run.Results = append(run.Results, result)
	}
	run.Tool.Driver = sarifDriver{"polyan", version, analysis.Analyzer.URL, rules}
	encoder := newEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(sarifLog{"https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json", "2.1.0", []sarifRun{run}})
}

func sarifResultOf(f *runner.Finding, files *source.Reader, root string) sarifResult {
	locate := func(start, end token.Position) (l sarifLocation) {
		l.Physical.Artifact = sarifArtifact{URI: source.URI(Relative(root, start.Filename))}
		if !filepath.IsAbs(Relative(root, start.Filename)) {
			l.Physical.Artifact.Base = sarifRoot
		}
		l.Physical.Region = regionOf(files, start, end)
		return l
	}
	result := sarifResult{
		RuleID:    string(f.Kind),
		Level:     [...]string{analysis.Proved: "none", analysis.Conditional: "note", analysis.Unknown: "warning", analysis.Fails: "error"}[f.Verdict],
		Message:   sarifText{unlinked(f.Message)},
		Locations: []sarifLocation{locate(extent(f))},
	}
	if f.Verdict == analysis.Proved {
		result.Kind = "pass"
	}
	result.Properties.Verdict, result.Properties.Function = f.Verdict.String(), f.Function
	for i, related := range f.Related {
		location := locate(related.Position, token.Position{})
		location.ID, location.Message.Text = i+1, unlinked(related.Message)
		result.Related = append(result.Related, location)
		// A related place is shown only if the message links to it.
		result.Message.Text += fmt.Sprintf("\n[line %d](%d): %s", related.Position.Line, location.ID, location.Message.Text)
	}
	return result
}

// unlinked keeps code such as f[i](1) from being read as a link, by a space that Go does not mind.
// Backslashes would do that too, but viewers show them.
func unlinked(text string) string { return strings.ReplaceAll(text, "](", "] (") }

func sarifRuleOf(kind analysis.Kind) sarifRule {
	short, full := describeKind(kind)
	return sarifRule{string(kind), sarifText{short}, sarifText{full}, sarifText{full +
		" Run \"polyan explain FILE:LINE\" to see what is known there. To accept a finding, add \"//polyan:ignore REASON\" to its line."}}
}

func describeKind(kind analysis.Kind) (short, full string) {
	switch kind {
	case "index":
		return "Index out of range", "Indexing panics unless the index is at least 0 and less than the length."
	case "slice":
		return "Slice bounds out of range", "Slicing panics unless 0 <= low <= high <= max <= cap, and so does converting a slice to a longer array."
	case "divide":
		return "Division by zero", "Integer division and remainder panic if the divisor is 0."
	case "shift":
		return "Negative shift count", "A shift panics if its count is negative."
	case "make":
		return "Invalid size for make", "make panics unless 0 <= len <= cap."
	case "call":
		return "Broken precondition", "The arguments of a call must meet the precondition of the function."
	case "assert":
		return "Assertion does not hold", "The condition of a //polyan:assert comment must hold whenever it is reached."
	case "conversion":
		return "Conversion changes a value", "An integer conversion changes any value that its result type cannot hold."
	case "overflow":
		return "Signed arithmetic wraps", "Signed arithmetic wraps around if its result does not fit the type."
	case "float":
		return "Argument outside a function's domain", "math.Sqrt, Log, Asin and Acos return NaN outside their domains."
	case analysis.Directive:
		return "Faulty //polyan:ignore", "A //polyan:ignore comment must give a reason, and must hide a finding."
	}
	return "Failed " + string(kind) + " check", "The condition of the " + string(kind) + " check must hold."
}
