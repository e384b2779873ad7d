package config

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/polyan/polyan/internal/testing/testenv"
)

func load(t *testing.T, text string) (*Settings, error) {
	return Load(filepath.Join(testenv.Module(t, "-- polyan.toml --\n"+text), "sub"), nil)
}

func TestBadFiles(t *testing.T) {
	for text, cause := range map[string]string{
		"\nreport = fails":        "polyan.toml:2: ",
		"[polyan]\neffort = 1":    `unknown key "polyan"; the keys are`,
		"Report = \"all\"":        "did you mean report?",
		`report = "some"`:         "report: want one of",
		`report = 1`:              "report: want a string",
		`effort = "2"`:            "effort: want a whole number",
		`effort = 0`:              "effort: want a whole number from 1",
		`generated = "yes"`:       "generated: want true or false",
		`checks = [1]`:            "checks: want a list of strings",
		`checks = ["indx"]`:       `checks: unknown kind "indx"`,
		`exclude = ["./gen/..."]`: "write **",
		`exclude = ['gen\a.go']`:  "backslash",
		`exclude = ["gen/["]`:     "not a valid pattern",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives the error %v, want %q", text, err, cause)
		}
	}
}

func TestExcludes(t *testing.T) {
	s, err := load(t, "\ufeffexclude = [\r\n  \"./gen/\",\r\n  \"**/*.pb.go\", \"cmd/*/main.go\"]\r\n")
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{
		"gen/a.go": true, "gen/deep/a.go": true, "a.pb.go": true, "x/y/a.pb.go": true, "cmd/x/main.go": true,
		"generic/a.go": false, "x/gen/a.go": false, "cmd/x/y/main.go": false, "../a.pb.go": false,
	} {
		if got := s.Excludes(filepath.Join(filepath.Dir(s.File), name)); got != want {
			t.Errorf("%s is excluded: %v, want %v", name, got, want)
		}
	}
}
