package report

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// awkward has text that means something to a terminal, a browser or a code host.
const awkward = "-- sum #1.go --\n\ufeff" + `package m

func Sum(s []int) (sum int) {
	for i := 0; i <= len(s); i++ {
		sum += len("é😀") + s[i]
	}
	return sum
}

// </div><script>document.title = "run"</script> & <b>
func Hostile(m map[string][]int, fs []func(int) int, i int) int {
	return m["\"><img src=x>%0A` + "\x1b[2J\u009b\u202e" + `"][i] + m[""][fs[i](1)] + []int{0}[i]
}

func Nested(s []int, t [4]int, i int) int { return s[t[i&3]] }

func Ignored(s []int) int { return s[len(s)] } //polyan:ignore on purpose

func Parse(s []int) int {
//line gram.y:100
	return s[len(s)]
}
-- safe/safe.go --
package safe

//polyan:requires i >= 0
func Low(t [4]int, i int) int { return t[i&3] }
-- broken/broken.go --
package broken

var x = y
`

func analyzeAwkward(t *testing.T) (*runner.Outcome, string) {
	t.Parallel()
	dir := testenv.Module(t, awkward)
	o, err := runner.Run(runner.Config{Dir: dir, Patterns: []string{"./..."}})
	if err != nil || len(o.Problems) != 1 {
		t.Fatal(err, o)
	}
	return o, dir
}

func TestNoFormatPassesOnControlCharacters(t *testing.T) {
	o, dir := analyzeAwkward(t)
	for name, write := range map[string]func(*bytes.Buffer) error{
		"text":   func(w *bytes.Buffer) error { return (&Text{Dir: dir, Excerpts: true}).Write(w, o.Findings) },
		"json":   func(w *bytes.Buffer) error { return JSON(w, o.Findings) },
		"sarif":  func(w *bytes.Buffer) error { return SARIF(w, o, dir, "v1.0.0") },
		"github": func(w *bytes.Buffer) error { return GitHub(w, o, dir) },
		"gitlab": func(w *bytes.Buffer) error { return GitLab(w, o.Findings, dir) },
		"html":   func(w *bytes.Buffer) error { return HTML(w, o, Heading{Dir: dir}) },
	} {
		var out bytes.Buffer
		o.Findings[0].Message = "\x1b\u009b\u202e\r\n::error::%0A"
		if err := write(&out); err != nil || !strings.Contains(out.String(), "202e") {
			t.Errorf("%s: %v\n%s", name, err, &out)
		}
		if strings.ContainsFunc(out.String(), func(r rune) bool { return !unicode.IsGraphic(r) && r != '\n' && r != '\t' }) ||
			strings.Contains(out.String(), "\n::error::") || name == "github" && !strings.Contains(out.String(), "::%250A") {
			t.Errorf("%s: %q", name, &out)
		}
	}
}

func TestSARIF(t *testing.T) {
	o, dir := analyzeAwkward(t)
	var out bytes.Buffer
	var log sarifLog
	if err := SARIF(&out, o, dir, "v1.0.0"); err != nil || json.Unmarshal(out.Bytes(), &log) != nil {
		t.Fatal(err, &out)
	}
	run := log.Runs[0]
	if len(run.Results) != len(o.Findings)-1 || run.Invocations[0].Successful {
		t.Errorf("want all but the ignored finding, and the broken package:\n%s", &out)
	}
	sum := run.Results[slices.IndexFunc(run.Results, func(r sarifResult) bool { return r.Properties.Function == "m.Sum" })]
	if at := sum.Locations[0].Physical; at.Artifact.URI != "sum%20%231.go" || at.Region != (region{5, 23, 5, 27}) ||
		sum.Level != "error" || !strings.Contains(sum.Message.Text, "[line 4](1)") || run.Tool.Driver.Rules[sum.RuleIndex].ID != "index" {
		t.Errorf("got %+v", sum)
	}
	if strings.Contains(out.String(), "fs[i](1)") || !strings.Contains(out.String(), "[]int{{0}}[i]") {
		t.Error("code can be taken for a link or a placeholder")
	}
	if help := run.Tool.Driver.Rules[sum.RuleIndex].Help; !strings.Contains(help.Markdown, "```go\nfunc Sum") {
		t.Errorf("the help has no example: %+v", help)
	}

	t.Run("schema", func(t *testing.T) {
		document, err := jsonschema.UnmarshalJSON(&out)
		if err == nil {
			err = sarifSchema(t).Validate(document)
		}
		if err != nil {
			t.Error(err)
		}
	})
}

// The fingerprints of GitLab's format are also those of SARIF.
func TestGitLab(t *testing.T) {
	o, dir := analyzeAwkward(t)
	read := func() (issues []gitLabIssue, fingerprints []string) {
		var out bytes.Buffer
		if err := GitLab(&out, o.Findings, dir); err != nil || json.Unmarshal(out.Bytes(), &issues) != nil {
			t.Fatal(err, &out)
		}
		for _, issue := range issues {
			fingerprints = append(fingerprints, issue.Fingerprint)
		}
		return issues, slices.Compact(slices.Sorted(slices.Values(fingerprints)))
	}
	o.Findings = append(o.Findings, o.Findings[0])
	issues, before := read()
	isSum := func(i gitLabIssue) bool {
		return i.Location.Path == "sum #1.go" && i.Location.Lines.Begin == 5 && i.Severity == "critical" && i.Check == "polyan/index"
	}
	if !slices.ContainsFunc(issues, isSum) || len(before) != len(issues) {
		t.Errorf("want the bug in Sum, and no fingerprint twice: %+v", issues)
	}
	for i := range o.Findings {
		o.Findings[i].Position.Line++
		o.Findings[i].Message = "in other words"
	}
	if _, after := read(); !slices.Equal(before, after) {
		t.Error("the fingerprints change with lines or messages")
	}
}

// sarifSchema reads the OASIS schema from a module that ships it.
func sarifSchema(t *testing.T) *jsonschema.Schema {
	const module = "github.com/securego/gosec/v2@v2.30.0"
	modules, _ := exec.Command("go", "env", "GOMODCACHE").Output()
	name := filepath.Join(strings.TrimSpace(string(modules)), module, "report/sarif/testdata/sarif-schema-2.1.0.json")
	if _, err := os.Stat(name); err != nil {
		testenv.Missing(t, "the SARIF schema (go mod download "+module+")")
	}
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(name)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}
