package report

import (
	"fmt"
	"go/token"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fatih/color"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// Text writes findings as "file:line:col: message", with related places on lines that start with a tab.
type Text struct {
	Dir      string // files below it are named relative to it
	Excerpts bool   // show each source line, with a caret
	Colour   bool
	Overlay  source.Overlay

	files source.Reader
}

// Write writes the findings to w.
func (t *Text) Write(w io.Writer, findings []runner.Finding) error {
	t.files.Overlay = t.Overlay
	for _, f := range findings {
		tint := [...]color.Attribute{analysis.Proved: color.FgGreen, analysis.Conditional: color.FgCyan,
			analysis.Unknown: color.FgYellow, analysis.Fails: color.FgRed}[f.Verdict]
		text := t.paint(t.place(f.Position)+":", color.Bold) + " " + t.paint(Printable(Message(&f)), tint) + "\n"
		if t.Excerpts {
			text += t.excerpt(f.Position, tint)
		}
		for _, r := range f.Related {
			text += "\t" + t.paint(t.place(r.Position)+": "+Printable(r.Message), color.Faint) + "\n"
		}
		if _, err := io.WriteString(w, text); err != nil {
			return err
		}
	}
	return nil
}

// Message returns the message of a finding, and says so if it is suppressed.
func Message(f *runner.Finding) string {
	switch s := f.Suppression; {
	case s == nil:
		return f.Message
	case s.Reason == "":
		return fmt.Sprintf("%s (suppressed: %s)", f.Message, s.Source)
	default:
		return fmt.Sprintf("%s (suppressed: %s, %s)", f.Message, s.Source, s.Reason)
	}
}

// Explanation returns the lines that explain a finding, and for a bug where to read about its rule.
func Explanation(f *runner.Finding) []string {
	if f.Rule == "" {
		return f.Explanation
	}
	return append(slices.Clip(f.Explanation), fmt.Sprintf("rule: %s; see 'polyan help %[1]s'", f.Rule))
}

// Class returns the name of a finding's verdict, or "suppressed".
func Class(f *runner.Finding) string {
	if f.Suppression != nil {
		return "suppressed"
	}
	return f.Verdict.String()
}

func (t *Text) paint(text string, attribute color.Attribute) string {
	if !t.Colour {
		return text
	}
	c := color.New(attribute)
	c.EnableColor()
	return c.Sprint(text)
}

func (t *Text) place(p token.Position) string {
	p.Filename = Relative(t.Dir, p.Filename)
	return Printable(p.String())
}

// Relative returns the name of a file within dir, or its own name if it lies outside.
func Relative(dir, file string) string {
	if relative, err := filepath.Rel(dir, file); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return file
}

// excerpt returns nothing if a //line directive names a place that is not there.
func (t *Text) excerpt(p token.Position, tint color.Attribute) string {
	line := t.files.Read(p.Filename).Line(p.Line)
	if p.Column < 1 || p.Column > len(line) {
		return ""
	}
	show := func(s string) string {
		return Printable(strings.ReplaceAll(strings.TrimLeft(s, " \t\ufeff"), "\t", " "))
	}
	number := strconv.Itoa(p.Line)
	return fmt.Sprintf("  %s | %s\n  %*s | %*s%s\n", number, show(line),
		len(number), "", columns(show(line[:p.Column-1])), "", t.paint("^", tint))
}

// columns returns about how wide a terminal draws s.
func columns(s string) (n int) {
	for _, r := range s {
		switch {
		case unicode.Is(unicode.Mn, r):
		case unicode.In(r, unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana) || r >= 0x1f300 && r < 0x1fb00:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Printable writes the characters of s that a terminal would act on as Go escapes.
func Printable(s string) string { return printableBut("", s) }

// PrintableLines is like Printable, but leaves tabs and newlines as they are.
func PrintableLines(s string) string { return printableBut("\t\n", s) }

func printableBut(kept, s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) || strings.ContainsRune(kept, r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}
