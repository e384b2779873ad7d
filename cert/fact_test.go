package cert_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/polyan/polyan/cert"
)

// In library, the summary of Next rests on a model. In client, a check rests on that summary.
const (
	library = `polyan certificate package 2
package "library"
facts
	fact r1 "summary of Next" "x0 is the result" shown 1: x0 >= 1
	fact r2 "summary of Other" "x0 is the result" shown 1: x0 >= 0
	import r3 "model of Each" "x0 is the argument" x0 >= 0
digest
function "Next"
block b0
	var n [-9, 9]
	show r1 with x0 = n + 1 given r3 with x0 = n
		by sum f2 + f3
digest
function "Other"
block b0
	var n [-9, 9]
	assume "model of Unused" n >= 0
	show r2 with x0 = n
		by sum f2 + f3
digest
end 2
`
	client = `polyan certificate package 2
package "client"
facts
	import r7 "summary of Next" "x0 is the result" x0 >= 1
digest
function "Use"
block b0
	var d [-9, 9]
	use r7 with x0 = d
	check "divide" d > 0
		by sum f2 + f3
digest
end 1
`
)

// sealed fills in the digests of a certificate that has no evidence but its witnesses.
func sealed(text string) string {
	return regexp.MustCompile(`(?ms)^(facts|function ).*?^digest$`).ReplaceAllStringFunc(text, func(part string) string {
		sum := sha256.New()
		for line := range strings.Lines(strings.TrimSuffix(part, "digest")) {
			if line = strings.TrimSpace(line); !strings.HasPrefix(line, "by ") {
				fmt.Fprintln(sum, line)
			}
		}
		return fmt.Sprintf("%s \"%x\"", part, sum.Sum(nil))
	})
}

func TestLink(t *testing.T) {
	for _, tc := range []struct {
		name  string
		files []string
		want  string
	}{
		{"alone", []string{client}, "{[] [summary of Next]}"},
		{"together", []string{client, library}, "{[summary of Next] [model of Each]}"},
		{"another formula", []string{strings.Replace(client, "x0 >= 1", "x0 >= 2", 1), library}, "{[] [summary of Next]}"},
		{"another place", []string{strings.Replace(client, "the result", "the argument", 1), library}, "{[] [summary of Next]}"},
		{"only imported", []string{client, strings.Replace(strings.Replace(library, "fact r1", "import r1", 1), "shown 1: x0 >= 1", "x0 >= 1", 1)}, "{[] [summary of Next]}"},
	} {
		var reports []*cert.Report
		for _, file := range tc.files {
			report, err := cert.Verify(strings.NewReader(sealed(file)))
			if err != nil {
				t.Fatalf("%s: %v", tc.name, err)
			}
			reports = append(reports, report)
		}
		if got := fmt.Sprint(cert.Link(reports...)); got != tc.want {
			t.Errorf("%s: got %s, want %s", tc.name, got, tc.want)
		}
	}
}

func TestFaultyFactsAreRejected(t *testing.T) {
	for _, tc := range []struct {
		old, new, want string
		malformed      bool
	}{
		{"shown 1: x0 >= 1", "shown 1: x0 >= 2", `"summary of Next", in line 11 of Next, is not shown`, false},
		{"shown 1: x0 >= 1", "shown 2: x0 >= 1", "has 2 obligations, and the file shows 1", false},
		{" given r3 with x0 = n", "", "is not shown", false},
		{"by sum f2 + f3\ndigest\nfunction", "by sum f2 + f3\n\tcheck \"later\" n >= 0\n\t\tby sum f2 + f3\ndigest\nfunction", "the check later of Next is not shown", false},
		{"x0 = n + 1", "x0 = m + 1", "uses m outside its scope", false},
		{"show r1 with x0 = n + 1", "show r1", "does not set exactly its variables", true},
		{"show r1", "show r9", "not declared", true},
		{"fact r2", "fact r1", "two facts r1", true},
		{"shown 1: x0 >= 1", "shown -1: x0 >= 1", "cannot have -1 obligations", true},
		{"package 2", "package 3", "up to version 2", true},
	} {
		_, err := cert.Verify(strings.NewReader(sealed(strings.Replace(library, tc.old, tc.new, 1))))
		if err == nil || !strings.Contains(err.Error(), tc.want) || errors.Is(err, cert.ErrMalformed) != tc.malformed {
			t.Errorf("with %q: got %v, want %q", tc.new, err, tc.want)
		}
	}
	claimed := strings.Replace(sealed(client), `import r7 "summary of Next" "x0 is the result"`, `fact r7 "summary of Next" "x0 is the result" shown 0:`, 1)
	if _, err := cert.Verify(strings.NewReader(claimed)); err == nil || !strings.Contains(err.Error(), "do not match their digest") {
		t.Errorf("an import that is turned into a fact gives %v", err)
	}
}
