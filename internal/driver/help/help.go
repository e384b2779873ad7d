// Package help explains each kind of check, and each rule that makes a check a bug, with an example.
package help

import (
	_ "embed"
	"strings"

	"golang.org/x/tools/txtar"
)

// URL is the page of the manual on kinds and verdicts.
const URL = "https://github.com/polyan/polyan/blob/main/docs/checks.md"

// Each file of the archive is named GROUP/NAME, and has a title, a text and an example, with empty lines between.
//
//go:embed topics.txtar
var archive []byte

// A Topic is a kind or a rule.
type Topic struct {
	Group       string // "kind" or "rule"
	Name, Title string
	Text        string

	// Example is Go declarations. A comment that starts with a verdict marks each check that the text is about.
	Example string
}

// Topics returns them all, the kinds first.
func Topics() (topics []Topic) {
	for _, file := range txtar.Parse(archive).Files {
		var t Topic
		var rest string
		t.Group, t.Name, _ = strings.Cut(file.Name, "/")
		t.Title, rest, _ = strings.Cut(string(file.Data), "\n\n")
		t.Text, t.Example, _ = strings.Cut(rest, "\n\n")
		topics = append(topics, t)
	}
	return topics
}

// Find returns the topic of a kind or a rule.
func Find(name string) (Topic, bool) {
	for _, t := range Topics() {
		if t.Name == name {
			return t, true
		}
	}
	return Topic{}, false
}
