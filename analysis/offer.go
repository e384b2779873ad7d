package analysis

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file tries directives on a check that is not proved, by analysing the package again with them.

// A proposal is some directives that could go above a statement or a declaration.
type proposal struct {
	above ast.Node
	doc   *ast.CommentGroup // that it has already
	lines []string          // such as "requires n > 0"
}

// offers returns, of each sort of directive, the first proposal that proves a check.
func (a *packageAnalysis) offers(f *prove.Function, s *site.Site, c Check) (fixes []analysis.SuggestedFix) {
	if c.Verdict == Proved || c.Verdict == Fails || s.Stated != nil {
		return nil
	}
	g := a.goalsOf(f, s)
	sorts := [][]proposal{a.proposedPreconditions(s, g), a.proposedInvariants(s, g), a.proposedAssumptions(s, g)}
	memo := new(Memo)
	for _, proposals := range sorts {
		for _, p := range proposals {
			edit, isPlaced := a.insertion(p)
			if !isPlaced || a.options.cancelled() != nil {
				continue
			}
			if closes, openCalls := a.try(p, s, memo); closes {
				fixes = append(fixes, analysis.SuggestedFix{Message: a.describeProposal(p, openCalls, c.Example != ""), TextEdits: []analysis.TextEdit{edit}})
				break
			}
		}
	}
	return fixes
}

// try reports whether a proposal proves the checks at a site without a fault of its own, and how many calls then break it or may.
func (a *packageAnalysis) try(p proposal, s *site.Site, memo *Memo) (closes bool, openCalls int) {
	at := p.above.Pos()
	if _, isStatement := p.above.(ast.Stmt); isStatement {
		at--
	}
	var directives []summary.Directive
	for _, line := range p.lines {
		d, _ := summary.ParseDirective(&ast.Comment{Slash: at, Text: summary.Prefix + line})
		d.Comment.Text = " " // so that it overlaps no code
		directives = append(directives, d)
	}
	options := a.options
	options.Explain, options.ExplainLine, options.Certify, options.Memo = false, token.Position{}, false, memo
	trial := newPackageAnalysis(a.given, options, directives...)
	defer options.memo().EndRound(false)
	isNew := func(e Error) bool { return !slices.Contains(a.result.Errors, e) }
	if slices.ContainsFunc(trial.result.Errors, isNew) || !trial.guard(a.pass.Files[0].Name, func() { trial.prepare(); trial.prove() }) {
		return false, 0
	}
	for other, proved := range provedSites(trial.proofs) {
		closes = closes || proved && other.Pos == s.Pos && other.Kind == s.Kind
	}
	for _, f := range trial.proofs.Functions {
		for _, v := range f.Verdicts {
			if v.Site.Stated.IsTrusted() && v.Site.Pos == at && v.IsRefuted() {
				return false, 0
			} else if !v.Proved && v.Requirement != nil && v.Requirement.Declared && v.Requirement.Position == a.pass.Fset.Position(at) {
				openCalls++
			}
		}
	}
	return closes && len(trial.breaches) <= len(a.breaches) && !slices.ContainsFunc(trial.result.Errors, isNew), openCalls
}

func (a *packageAnalysis) describeProposal(p proposal, openCalls int, isBreakable bool) string {
	text := "Add " + summary.Prefix + strings.Join(p.lines, " and "+summary.Prefix)
	switch above := p.above.(type) {
	case *ast.FuncDecl:
		text += " to " + above.Name.Name
	case *ast.TypeSpec:
		text += " to " + above.Name.Name
	case *ast.GenDecl:
		text += " to " + above.Specs[0].(*ast.TypeSpec).Name.Name
	default:
		text = strings.TrimSuffix(text, reasonToFill) + fmt.Sprintf(" above line %d", a.pass.Fset.Position(above.Pos()).Line)
		if isBreakable {
			return text + ", though the example breaks that"
		}
	}
	if openCalls == 1 {
		return text + ", which leaves 1 call to prove"
	} else if openCalls > 1 {
		return text + fmt.Sprintf(", which leaves %d calls to prove", openCalls)
	}
	return text
}

// insertion returns the edit that puts a proposal on lines of its own. It fails unless what that is for starts a line.
func (a *packageAnalysis) insertion(p proposal) (analysis.TextEdit, bool) {
	tokens := a.pass.Fset.File(p.above.Pos())
	if a.pass.ReadFile == nil {
		return analysis.TextEdit{}, false
	}
	content, err := a.pass.ReadFile(tokens.Name())
	if err != nil || len(content) != tokens.Size() {
		return analysis.TextEdit{}, false
	}
	line := lineAt(tokens, p.above.Pos())
	indent, ending := string(content[tokens.Offset(line.start):tokens.Offset(p.above.Pos())]), "\n"
	if bytes.HasSuffix(content[:tokens.Offset(line.end)], []byte("\r")) {
		ending = "\r\n"
	}
	text := ""
	// gofmt keeps directives apart from the prose of a doc comment.
	if p.doc != nil && p.doc.Text() != "" && !strings.HasPrefix(p.doc.List[len(p.doc.List)-1].Text, summary.Prefix) {
		text = indent + "//" + ending
	}
	for _, directive := range p.lines {
		text += indent + summary.Prefix + directive + ending
	}
	return analysis.TextEdit{Pos: line.start, End: line.start, NewText: []byte(text)}, strings.TrimSpace(indent) == ""
}
