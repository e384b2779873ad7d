package differential

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Judgement compares polyan's verdicts on a batch with its runs.
type Judgement struct {
	Proved  int      // checks of the default kinds
	Panics  int      // checks at which a run panicked
	Watches int      // conversions that a run overflowed
	Unsound []string // each with its unit's source
}

type position struct {
	File         string
	Line, Column int
}

type finding struct {
	position
	Kind, Verdict string
	Related       []position
}

func (p position) pkg() string { return filepath.Base(filepath.Dir(p.File)) }

// Judge analyses the batch with a polyan executable, given further flags.
func (b *Batch) Judge(polyan string, flags ...string) (j Judgement, err error) {
	output, err := b.run(b.Dir, polyan, append(flags, "-format=json", "-report=all", "-checks=default,conversion,overflow", "./...")...)
	if err != nil {
		return j, err
	}
	findings := map[violation][]finding{}
	for line := range bytes.Lines(output) {
		var f finding
		if err := json.Unmarshal(line, &f); err != nil {
			return j, err
		}
		if f.Verdict == "proved" && f.Kind != "conversion" && f.Kind != "overflow" {
			j.Proved++
		}
		if at := (violation{pkg: f.pkg(), line: f.Line, kind: f.Kind}); f.Kind != "conversion" || f.Column == len(watchPrefix)+1 {
			findings[at] = append(findings[at], f)
		}
	}
	judged := map[violation]bool{}
	for _, v := range b.violations {
		if call := (violation{pkg: "prog", line: v.caller, kind: "call"}); provesPrecondition(findings[call], v) {
			j.Unsound = append(j.Unsound, b.describe(call))
		}
		if v.caller = 0; judged[v] {
			continue
		}
		if judged[v] = true; v.kind == "conversion" {
			j.Watches++
		} else {
			j.Panics++
		}
		// A panic without any finding is as bad as one that is proved.
		if allProved(findings[v]) {
			j.Unsound = append(j.Unsound, b.describe(v))
		}
	}
	return j, nil
}

func allProved(findings []finding) bool {
	return !slices.ContainsFunc(findings, func(f finding) bool { return f.Verdict != "proved" })
}

// provesPrecondition reports whether the calls of a line are all said to rule out v, in their callee.
func provesPrecondition(calls []finding, v violation) bool {
	cites := func(f finding) bool {
		return slices.ContainsFunc(f.Related, func(p position) bool { return p.Line == v.line && p.pkg() == v.pkg })
	}
	return len(calls) == 1 && allProved(calls) && cites(calls[0])
}

// describe returns the unit in which v lies, with its line marked.
func (b *Batch) describe(v violation) string {
	heading := ""
	for _, text := range b.sources[v.pkg][:v.line] {
		if strings.HasPrefix(text, unitHeading) {
			heading = text
		}
	}
	var out strings.Builder
	fmt.Fprintf(&out, "%s.go:%d: a run for %s violates the %s check, which polyan does not doubt\n", v.pkg, v.line, b.Arch, v.kind)
	for _, pkg := range []string{"lib", "prog"} {
		inside := false
		for i, text := range b.sources[pkg] {
			if strings.HasPrefix(text, unitHeading) {
				inside = text == heading
			}
			if pkg == v.pkg && i+1 == v.line {
				text += " // <<<<<<<< violated"
			}
			if inside && text != "" {
				fmt.Fprintln(&out, text)
			}
		}
	}
	return out.String()
}
