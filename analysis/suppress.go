package analysis

import (
	"bytes"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis/internal/front/site"
)

// Directive is the kind of a finding about a //polyan:ignore comment itself. It is not one to choose in [Kinds].
const Directive Kind = "directive"

// A Suppression says why a check that is not proved goes unreported.
type Suppression struct {
	Source string // "ignore", "nolint" or "generated"; drivers and later versions may add more
	Reason string // as the comment gives it
}

const ignorePrefix = "//polyan:ignore"

var (
	nolintComment   = regexp.MustCompile(`^//\s*nolint(?::\s*([\w-]+(?:\s*,\s*[\w-]+)*)|$|\s)\s*(?://)?\s*(.*)`)
	otherDirective  = regexp.MustCompile(`^//\s*(nolint|#nosec|lint:|gosec:)`)
	generatedHeader = regexp.MustCompile(`(?m)^// Code generated .* DO NOT EDIT\.\r?$`)
)

// A suppressor is a comment that hides findings.
type suppressor struct {
	Suppression
	scope
	comment *ast.Comment
	reach   reach
	used    bool
}

func (s *suppressor) covers(pos token.Pos, kind Kind) bool {
	return s.reach.start <= pos && pos <= s.reach.end && (s.kinds == nil || s.kinds.has(kind))
}

func (s *suppressor) isWellFormed() bool {
	return s.Source == "nolint" || s.Reason != "" && s.misspelt == ""
}

// suppress marks the checks that comments hide, and lists the //polyan:ignore comments that are at fault.
func suppress(pass *analysis.Pass, options Options, result *Result) {
	checks := map[*token.File][]*Check{}
	for i, c := range result.Checks {
		if file := pass.Fset.File(c.Pos); c.Verdict != Proved {
			checks[file] = append(checks[file], &result.Checks[i])
		}
	}
	for _, file := range pass.Files {
		tokens := pass.Fset.File(file.FileStart)
		suppressors := suppressorsOf(tokens, file)
		quiet := !options.Generated && isGenerated(tokens, file)
		for _, c := range checks[tokens] {
			for _, s := range suppressors {
				if s.covers(c.Pos, c.Kind) && s.isWellFormed() {
					if s.used = true; c.Suppression == nil || s.Source == "ignore" {
						c.Suppression = &s.Suppression
					}
				}
			}
			if quiet && c.Suppression == nil && !c.Required {
				c.Suppression = &Suppression{Source: "generated"}
			}
		}
		for _, s := range suppressors {
			if s.Source == "ignore" && !s.used && !quiet {
				result.Directives = append(result.Directives, s.fault(pass, options, file)...)
			}
		}
	}
}

func mayIgnore(file *ast.File) bool {
	return slices.ContainsFunc(file.Comments, func(group *ast.CommentGroup) bool {
		return slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return strings.Contains(c.Text, ignorePrefix) })
	})
}

func suppressorsOf(tokens *token.File, file *ast.File) (list []*suppressor) {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			for _, part := range parts(comment) {
				if s := parseSuppressor(part); s != nil {
					s.reach = reachOf(tokens, file, group, comment, s.Source == "nolint")
					list = append(list, s)
				}
			}
		}
	}
	return list
}

// parts splits a comment before a //polyan:ignore that follows another tool's directive, since a line has but one.
func parts(comment *ast.Comment) []*ast.Comment {
	at := strings.Index(comment.Text, " "+ignorePrefix) + 1
	if at == 0 || !otherDirective.MatchString(comment.Text) {
		return []*ast.Comment{comment}
	}
	return []*ast.Comment{{Slash: comment.Slash, Text: comment.Text[:at]}, {Slash: comment.Slash + token.Pos(at), Text: comment.Text[at:]}}
}

func parseSuppressor(comment *ast.Comment) *suppressor {
	if rest, ok := strings.CutPrefix(comment.Text, ignorePrefix); ok && (rest == "" || strings.ContainsAny(rest[:1], " \t:")) {
		s := &suppressor{Suppression: Suppression{"ignore", strings.Trim(rest, " \t\r:")}, comment: comment}
		list, reason, hasColon := strings.Cut(rest, ":")
		if scope, ok := parseScope(list); ok && hasColon {
			s.scope, s.Reason = scope, strings.TrimSpace(reason)
		}
		if reason, _, _ := strings.Cut(s.Reason, "//"); reason == "" {
			s.Reason = "" // what follows is another comment
		}
		return s
	}
	if !strings.Contains(comment.Text, "nolint") {
		return nil
	}
	match := nolintComment.FindStringSubmatch(comment.Text)
	isOurs := func(name string) bool {
		return slices.Contains([]string{"", "all", "polyan"}, strings.ToLower(strings.TrimSpace(name)))
	}
	if match == nil || !slices.ContainsFunc(strings.Split(match[1], ","), isOurs) {
		return nil
	}
	return &suppressor{Suppression: Suppression{"nolint", strings.TrimSpace(match[2])}, comment: comment}
}

// fault returns the finding about a directive that hid nothing, unless it may serve another run.
func (s *suppressor) fault(pass *analysis.Pass, options Options, file *ast.File) []Check {
	c := Check{Pos: s.comment.Pos(), Start: s.comment.Pos(), End: s.comment.End(), Kind: Directive, Verdict: Fails}
	switch {
	case s.misspelt != "":
		c.Message = ignorePrefix + " names " + s.misspelt
	case s.Reason == "":
		c.Message = ignorePrefix + " needs a reason, and hides nothing without one"
	case s.servesOtherTargets(pass.TypesSizes) || s.mayServeOtherKinds(pass, options, file):
		return nil
	default:
		c.Message = ignorePrefix + ` hides nothing, and can be removed; if another target needs it, put "keep:" before the reason`
		c.Fixes = removal(pass, s.comment)
	}
	return []Check{c}
}

// removal deletes a comment with the blanks before it, and its line if nothing else is on it.
func removal(pass *analysis.Pass, comment *ast.Comment) []analysis.SuggestedFix {
	tokens := pass.Fset.File(comment.Pos())
	if pass.ReadFile == nil {
		return nil
	}
	content, err := pass.ReadFile(tokens.Name())
	if err != nil || len(content) != tokens.Size() {
		return nil
	}
	line := lineAt(tokens, comment.Pos())
	code := bytes.TrimRight(content[tokens.Offset(line.start):tokens.Offset(comment.Pos())], " \t")
	edit := analysis.TextEdit{Pos: line.start + token.Pos(len(code)), End: comment.End()}
	if len(code) == 0 {
		edit.End = tokens.Pos(tokens.Offset(line.end) + 1)
	}
	return []analysis.SuggestedFix{{Message: "Remove the directive", TextEdits: []analysis.TextEdit{edit}}}
}

// mayServeOtherKinds does not count overflow unless the directive names it: nearly every line has a sum.
func (s *suppressor) mayServeOtherKinds(pass *analysis.Pass, options Options, file *ast.File) bool {
	isOff := func(kind Kind) bool { return !options.Checks.has(kind) }
	if s.kinds != nil {
		return slices.ContainsFunc(s.kinds, isOff)
	}
	if slices.ContainsFunc(defaultKinds(), isOff) {
		return true
	}
	around := *file
	around.Decls = slices.DeleteFunc(slices.Clone(file.Decls), func(d ast.Decl) bool { return d.End() < s.reach.start || s.reach.end < d.Pos() })
	sites := site.Find(pass.Pkg, []*ast.File{&around}, pass.TypesInfo, pass.TypesSizes, func(k site.Kind) bool { return k != "overflow" }, nil)
	return slices.ContainsFunc(sites.Sites, func(at *site.Site) bool { return isOff(Kind(at.Kind)) && s.covers(at.Pos, Kind(at.Kind)) })
}

// isGenerated is [ast.IsGenerated], but for the header that cgo puts on its copy of a user's file.
func isGenerated(tokens *token.File, file *ast.File) bool {
	isCopy := tokens.Position(file.Package).Filename != tokens.Name()
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if comment.Pos() > file.Package {
				return false
			}
			if generatedHeader.MatchString(comment.Text) && !(isCopy && strings.HasPrefix(comment.Text, "// Code generated by cmd/cgo;")) {
				return true
			}
		}
	}
	return false
}
