package report

import (
	"fmt"
	"go/token"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/baseline"
	"github.com/polyan/polyan/internal/driver/help"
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
	ID      string    `json:"id"`
	Short   sarifText `json:"shortDescription"`
	Full    sarifText `json:"fullDescription"`
	Help    sarifText `json:"help"`
	HelpURI string    `json:"helpUri"`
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
	RuleID       string            `json:"ruleId"`
	RuleIndex    int               `json:"ruleIndex"`
	Kind         string            `json:"kind,omitempty"`
	Level        string            `json:"level"`
	Message      sarifText         `json:"message"`
	Locations    []sarifLocation   `json:"locations"`
	Related      []sarifLocation   `json:"relatedLocations,omitempty"`
	Fingerprints map[string]string `json:"partialFingerprints"`
	Properties   struct {
		Verdict   string `json:"verdict"`
		Function  string `json:"function,omitempty"`
		Rule      string `json:"rule,omitempty"`
		LostProof bool   `json:"lostProof,omitempty"`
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
	Text     string `json:"text"`
	Markdown string `json:"markdown,omitempty"`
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
		run.Invocations[0].Notifications = append(run.Invocations[0].Notifications, sarifNotification{"error", sarifText{Text: literal(problem)}})
	}
	rules := []sarifRule{}
	files, fingerprints := source.Reader{Overlay: o.Overlay}, baseline.Fingerprints(o.Findings)
	for i, f := range o.Findings {
		if f.Suppression != nil {
			continue
		}
		result := sarifResultOf(&f, &files, root)
		result.Fingerprints = map[string]string{"polyan/v1": fingerprints[i]}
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
		Level:     [...]string{analysis.Proved: "none", analysis.Conditional: "note", analysis.Unknown: "warning", analysis.Fails: "error"}[gravity(f)],
		Message:   sarifText{Text: literal(f.Message)},
		Locations: []sarifLocation{locate(extent(f))},
	}
	if f.Verdict == analysis.Proved {
		result.Kind = "pass"
	}
	result.Properties.Verdict, result.Properties.Function = f.Verdict.String(), f.Function
	result.Properties.Rule, result.Properties.LostProof = f.Rule, f.Novelty == runner.Lost
	for i, related := range f.Related {
		location := locate(related.Position, token.Position{})
		location.ID, location.Message.Text = i+1, literal(related.Message)
		result.Related = append(result.Related, location)
		// A related place is shown only if the message links to it.
		result.Message.Text += fmt.Sprintf("\n[line %d](%d): %s", related.Position.Line, location.ID, location.Message.Text)
	}
	return result
}

// literal keeps code from being read as a placeholder, such as the {0} of []int{0}, or as a link, such as
// f[i](1). Backslashes would stop a link too, but viewers show them, and Go does not mind a space.
func literal(text string) string {
	return strings.NewReplacer("](", "] (", "{", "{{", "}", "}}").Replace(text)
}

func sarifRuleOf(kind analysis.Kind) sarifRule {
	topic, ok := help.Find(string(kind))
	if !ok {
		topic = help.Topic{Title: "Failed " + string(kind) + " check", Text: "The condition of the check must hold."}
	}
	const advice = "Run `polyan explain FILE:LINE` to see what is known there. To accept a finding, add `//polyan:ignore REASON` to its line."
	text := literal(strings.Join(strings.Fields(topic.Text), " "))
	return sarifRule{
		ID: string(kind), Short: sarifText{Text: topic.Title}, Full: sarifText{Text: text}, HelpURI: help.URL,
		Help: sarifText{
			Text:     text + "\n\n" + literal(topic.Example) + "\n" + advice,
			Markdown: text + "\n\n```go\n" + literal(topic.Example) + "```\n\n" + advice,
		},
	}
}
