package cert_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/build"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/internal/testing/smt"
)

// stored returns a certificate that every release must go on accepting. Never rewrite one.
func stored(t testing.TB, name string) string {
	content, err := os.ReadFile("testdata/" + name + ".cert")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func verify(text string) (*cert.Report, error) { return cert.Verify(strings.NewReader(text)) }

// wantFailure requires that an obligation fails, and that the error says which.
func wantFailure(t *testing.T, text, want string) {
	t.Helper()
	if _, err := verify(text); err == nil || errors.Is(err, cert.ErrMalformed) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a failure with %q", err, want)
	}
}

// function returns a certificate with the right digest for some blocks.
func function(blocks string) string {
	text, digest := "function \"f\"\n"+blocks+"\n", sha256.New()
	for line := range strings.Lines(text) {
		if word, _, _ := strings.Cut(strings.TrimSpace(line), " "); !slices.Contains([]string{"", "by", "ghost", "ghosts", "invariant", "lemma", "width"}, word) {
			fmt.Fprintln(digest, strings.TrimSpace(line))
		}
	}
	return fmt.Sprintf("polyan certificate package 1\npackage \"p\"\n%sdigest \"%x\"\nend 1\n", text, digest.Sum(nil))
}

func claim(text string) string { return "polyan certificate polyhedra 1\n" + text + "\nend 1\n" }

func TestImportsOnlyTheStandardLibrary(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil || slices.ContainsFunc(pkg.Imports, func(path string) bool { return strings.Contains(path, ".") }) {
		t.Error(err, pkg.Imports)
	}
}

func TestVersion1(t *testing.T) {
	plain := stored(t, "package-v1")
	for _, text := range []string{plain, "\ufeff" + strings.ReplaceAll(plain, "\n", " \r\n\r\n"), strings.TrimSpace(plain) + "\n# reviewed"} {
		r, err := verify(text)
		if err != nil {
			t.Fatal(err)
		}
		if r.Package != "example.com/sample" || len(r.Sources["sample.go"]) != 64 || len(r.Verified) != 11 || r.Verified[0] != "sample.go:15:9 index" ||
			len(r.Uncertified) != 0 || len(r.Assumptions) != 1 {
			t.Errorf("got %+v", r)
		}
	}
	if r, err := verify(stored(t, "polyhedra-v1")); err != nil || len(r.Verified) != 5 || r.Package != "" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestReportNamesWhatIsCitedOrNotCertified(t *testing.T) {
	r, err := verify(function(`block b0
		var x [0, 9]
		assume "cited" x <= 3, x >= 1
		assume "idle" x != 2
		check "once" x <= 3
			by sum f2 + f5
		check "twice" x >= 0
			by sum f0 + f5
		uncertified "twice"`))
	if err != nil || fmt.Sprint(r.Verified, r.Uncertified, r.Assumptions) != "[once] [twice] [cited]" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestEveryChangedMultiplierIsRejected(t *testing.T) {
	text := stored(t, "package-v1")
	// Scaling a sum of one term changes nothing, so take the terms that follow another.
	terms := regexp.MustCompile(`f\d+ \+ (\d*\*?)f\d+`).FindAllStringSubmatchIndex(text, -1)
	for _, at := range terms {
		wantFailure(t, text[:at[2]]+"1234567*"+text[at[3]:], "is not shown")
		wantFailure(t, text[:at[2]-2]+"- "+text[at[2]:], "a multiplier is not positive")
	}
	if len(terms) < 50 {
		t.Errorf("only %d multipliers were changed", len(terms))
	}
}

func TestChangedInvariantsAreRejected(t *testing.T) {
	text := stored(t, "package-v1")
	for _, tc := range []struct{ name, old, new, want string }{
		{"weakened", "invariant v0 >= 0", "invariant v0 + 1 >= 0", "is not shown"},
		{"weakened guard", "invariant -v0 + v1 - 1 >= 0", "invariant -v0 + v1 >= 0", "the check sample.go:5:13 index of example.com/sample.Sum"},
		{"strengthened", "invariant v0 >= 0", "invariant v0 - 1 >= 0", "on the edge from b1 to b2 of example.com/sample.Sum"},
		{"false lemma", "lemma v2 - 1 >= 0", "lemma v2 - 2 >= 0", "a lemma of example.com/sample.Sum"},
		{"ghost", "+ 1\n\t\tby", "+ 2\n\t\tby", "example.com/sample.Pairs"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			start := strings.Index(text, map[bool]string{true: "Pairs", false: "sample.Sum"}[tc.name == "ghost"])
			wantFailure(t, text[:start]+strings.Replace(text[start:], tc.old, tc.new, 1), tc.want)
		})
	}
}

// TestEveryDroppedLineIsRejected covers edges, checks, invariants and witnesses, with and without the lines that belong to them.
func TestEveryDroppedLineIsRejected(t *testing.T) {
	lines := strings.Split(stored(t, "package-v1"), "\n")
	for i, line := range lines {
		if line == "" || strings.HasPrefix(line, "source") {
			continue
		}
		end := i + 1
		for strings.HasPrefix(lines[end], "\t\t") {
			end++
		}
		for _, end := range []int{i + 1, end} {
			if _, err := verify(strings.Join(slices.Concat(lines[:i], lines[end:]), "\n")); err == nil {
				t.Errorf("lines %d to %d can be dropped: %s", i+1, end, line)
			}
		}
	}
	text := stored(t, "package-v1")
	wantFailure(t, strings.Replace(text, "\tgoto b2 with v0 = v2\n\t\tby sum f19 + f17\n\t\tby sum f19 + f18\n", "", 1), "sample.Sum does not match its digest")
	wantFailure(t, strings.Replace(text, "\t\tby sum f19 + f18\n", "", 1), "on the edge from b3 to b2 of example.com/sample.Sum, has no witness")
	wantFailure(t, regexp.MustCompile(`(?s)function "example.com/sample.Sum".*?digest "\w+"`).ReplaceAllString(text, ""), "a part is missing")
}

// TestFalseArgumentsAreRejected has certificates for things that are not true.
func TestFalseArgumentsAreRejected(t *testing.T) {
	for _, tc := range []struct{ name, text, want string }{
		{"zero is no contradiction", claim("implication \"\" x >= 0 => x > 0\nby sum f0 + f1"), "not a contradiction"},
		{"rounding reals", claim("implication \"\" 2*x >= 1 => x >= 1\nby sum f0 (sum f1 + f2)"), "not a contradiction"},
		{"a weak factor", claim("implication \"\" x > 0, y >= 0 => x*y > 0\nby sum f0*f1 + f2"), "not a contradiction"},
		{"a zero multiplier", claim("implication \"\" x > 0 => false\nby sum 0*f0"), "not positive"},
		{"a case is left out", claim("implication \"\" x >= 1 | x <= 1 => x >= 0\nby split f0 (sum f1 + f2)"), "leaves 2 cases"},
		{"a side is left out", claim("implication \"\" true => x >= 0\nby branch x (sum f0 + f1)"), "leaves 2 cases"},
		{"a fact of another case", claim("implication \"\" true => x >= 0\nby branch x (sum f0 + f1) (sum f0 + f2)"), "no fact f2"},
		{"splitting a comparison", claim("implication \"\" x >= 0 => false\nby split f0"), "has no cases"},
		{"adding a choice", claim("implication \"\" x != 0 => 0 >= 0\nby sum f0"), "has cases"},
		{"rounding up", function("block b\nvar x [0, 9]\nassume 2*x <= 3\ncheck \"\" x <= 0\nby sum f2 (sum f3 + f4)"), "not a contradiction"},
		{"a lemma that cites itself", function("block b\nvar x [0, 9]\nlemma x >= 1\nby sum f2 + f3"), "no fact f3"},
		{"a guard of another edge", function(`block a
			var x [0, 9]
			goto b if x >= 1
				by sum f2 + f3
			goto b
				by sum f2 + f3
			block b in a
			invariant x >= 1`), "no fact f3"},
		{"a parent that is passed by", function(`block a
			goto c
			block b in a
			assume false
			block c in b
			check "" false
				by split f0`), "jumps to c, which is not in scope"},
		{"a sibling's variable", function("block a\nblock b in a\nvar x [0, 0]\nblock c in a\nassume x >= 0"), "uses x outside its scope"},
		{"a variable set twice", function("block a\nvar x [0, 0]\nvar x [1, 1]"), "declares x twice"},
		{"a ghost that hides a variable", function("block a\nvar x [0, 0]\nblock b in a\nghost x"), "declares x twice"},
		{"a parameter that is not set", function("block a\ngoto b\nblock b in a\nparam x [0, 9]"), "does not set exactly"},
		{"a move of an outer variable", function("block a\nvar x [0, 9]\ngoto b\nghosts x = 1\nby sum f2\nblock b in a\ninvariant x >= 1"), "does not set exactly"},
		{"moves one after another", function(`block a
			goto b with x = 0, y = 1
				by sum f0
			block b in a
			param x [0, 9]
			param y [0, 9]
			invariant y >= x
			goto b with x = y, y = x
				by sum f5`), "from b to b"},
		{"a jump to the entry", function("block a\ngoto a"), "not in scope"},
	} {
		t.Run(tc.name, func(t *testing.T) { wantFailure(t, tc.text, tc.want) })
	}
}

type endless string

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e[i%len(e)]
	}
	return len(p) / len(e) * len(e), nil
}

func TestMalformed(t *testing.T) {
	squarings := ""
	for i := range 40 {
		squarings += fmt.Sprintf("sum f%d*f%d (", i, i)
	}
	for _, tc := range []struct{ text, want string }{
		{"", "does not start with"},
		{"\xff\xfep\x00o\x00", "UTF-16"},
		{"polyan certificate package 3\n", "not version 3"},
		{"polyan certificate theorem 1\n", "want package or polyhedra"},
		{claim("") + "more", "the end of the file"},
		{claim(`implication "" x >= 1.5 => true`), `line 2: want =>, not "."`},
		{claim(`implication "" x >= ` + strings.Repeat("9", 30_000) + " => true"), "longer than 20000 bytes"},
		{claim(strings.Repeat("x", 5<<20)), "longer than 4 MiB"},
		{claim("implication \"\" true => true\nby " + strings.Repeat("square x (", 2000)), "nested more than"},
		{claim("implication \"\" x + y + 3 >= 0 => false\nby " + squarings + "sum f0" + strings.Repeat(")", 40)), "more arithmetic"},
		{claim(`example "" x = 1, x = 2 => false`), "a coordinate must"},
		{claim(`example "" 0*x = 1 => false`), "a coordinate must"},
		{claim(`example "" x = x + 1 => false`), "a coordinate must"},
		{claim(`example "" t = -1 => false`), "a coordinate must"},
		{function("block a\ninvariant false"), "an entry with"},
		{function("block a\nblock b"), "does not follow its parent"},
		{function("block a\nblock a in a"), "two blocks"},
		{function("block a\ngoto b\nassume false\nblock b in a"), "after the edges"},
		{function("block a\nblock b in a\nvar x [0, 0]\ninvariant x >= 1"), "at the start of its block"},
		{function("block a\nvar x [0, 0]\nlet x [0, 9] root x, x"), "unknown operation"},
		{function("block a\nvar x [0, 0]\nwidth x 99999"), "a width must"},
	} {
		if _, err := verify(tc.text); !errors.Is(err, cert.ErrMalformed) || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%.80q: got %v, want %q", tc.text, err, tc.want)
		}
	}
	if _, err := cert.Verify(endless("#" + strings.Repeat(" ", 62) + "\n")); !errors.Is(err, cert.ErrMalformed) || !strings.Contains(err.Error(), "larger than") {
		t.Errorf("an endless file: got %v", err)
	}
}

func TestEveryTruncationIsMalformed(t *testing.T) {
	text := strings.TrimSpace(stored(t, "package-v1"))
	for n := len(text) - 1; n >= 0; n -= 1 + (len(text)-n)/100 {
		if _, err := verify(text[:n]); !errors.Is(err, cert.ErrMalformed) {
			t.Fatalf("cut to %d bytes: got %v", n, err)
		}
	}
}

func TestZ3(t *testing.T) {
	answers := func(texts ...string) []string {
		var queries bytes.Buffer
		for _, text := range texts {
			if err := cert.WriteSMTLIB(&queries, strings.NewReader(text)); err != nil {
				t.Fatal(err)
			}
		}
		return slices.Compact(slices.Sorted(slices.Values(smt.Answers(t, queries.Bytes()))))
	}
	text := stored(t, "package-v1")
	if got := answers(text, stored(t, "polyhedra-v1")); !slices.Equal(got, []string{"unsat"}) {
		t.Errorf("got %v", got)
	}
	if got := answers(strings.ReplaceAll(text, "invariant v0 >= 0", "invariant v0 + 1 >= 0")); !slices.Contains(got, "sat") {
		t.Errorf("with a weakened invariant, got %v", got)
	}
}

// FuzzVerify requires that no input crashes the reader, or gets the false check of one seed accepted.
func FuzzVerify(f *testing.F) {
	f.Add(stored(f, "polyhedra-v1"))
	for _, part := range regexp.MustCompile(`(?s)function ".*?digest "\w+"\n`).FindAllString(stored(f, "package-v1"), -1) {
		f.Add("polyan certificate package 1\npackage \"p\"\n" + part + "end 1\n")
	}
	f.Add(function("block a\nvar x [0, 9]\ngoto b with i = x\nby sum f0 + f2\nblock b in a\nparam i [-9, 9]\ninvariant i >= 0\ncheck \"false\" i >= 1\nby sum f4 + f5"))
	f.Fuzz(func(t *testing.T, text string) {
		report, err := verify(text)
		if (report == nil) == (err == nil) || err == nil && slices.Contains(report.Verified, "false") {
			t.Fatalf("got %+v, %v", report, err)
		}
		if other := cert.WriteSMTLIB(io.Discard, strings.NewReader(text)); err == nil && other != nil && !strings.Contains(other.Error(), "arithmetic") {
			t.Fatalf("verified, but not printed: %v", other)
		}
	})
}
