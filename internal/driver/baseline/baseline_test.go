package baseline

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

func finding(function, line, code string, verdict analysis.Verdict) runner.Finding {
	return runner.Finding{Package: &runner.Package{Path: "m"}, Kind: analysis.Index, Function: function, Line: line, Code: code, Verdict: verdict}
}

func TestApply(t *testing.T) {
	b := New([]runner.Finding{
		finding("f", "a := s[i+1]", "s[i+1]", analysis.Fails),
		finding("g", "s[f(x, y)]", "s[f(x, y)]", analysis.Fails),
		finding("h", "s[i]", "s[i]", analysis.Unknown),
		finding("k", "s[i]", "s[i]", analysis.Fails),
	})
	now := []runner.Finding{
		finding("f", "b := s[i+1]", "s[i+1]", analysis.Fails), // one more of the same, and before it
		finding("f", "\ta := s[i + 1] // why", "s[i + 1]", analysis.Fails),
		finding("g", "return s[f(", "s[f(\r\n\tx, /* x */\n\ty,\n)]", analysis.Fails),
		finding("h", "s[i]", "s[i]", analysis.Fails),   // worse
		finding("k", "s[i]", "s[i]", analysis.Unknown), // better
		finding("other", "s[i]", "s[i]", analysis.Unknown),
	}
	b.Apply(now, nil)
	for i, isNew := range []bool{true, false, false, true, false, true} {
		if now[i].IsOpen() != isNew {
			t.Errorf("finding %d is new: %v, want %v", i, now[i].IsOpen(), isNew)
		}
	}
}

func TestFile(t *testing.T) {
	name := filepath.Join(t.TempDir(), "baseline.json")
	want := New([]runner.Finding{finding("f", `é["<\x1b😀"[i]]`, "é[i]", analysis.Fails), finding("g", "s[i]", "s[i]", analysis.Unknown)})
	if err := want.Write(name); err != nil {
		t.Fatal(err)
	}
	content, _ := os.ReadFile(name)
	text := string(content)
	wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+text)))
	for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), string(wide), strings.Replace(text, `"kind"`, `"later":[1],"kind"`, 1)} {
		if got, err := parse(source.ToUTF8([]byte(saved))); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v", saved, got, err)
		}
	}
	for saved, cause := range map[string]string{
		"":                                    "line 1",
		strings.Replace(text, "é", "\xe9", 1): "other than UTF-8",
		"[]":                                  "not a baseline",
		`{"runs":[]}`:                         "not a baseline",
		strings.Replace(text, "    {", "<<<<<<< HEAD\n", 1):        "line 5",
		strings.Replace(text, `"version": 1`, `"version": 2`, 1):   "format version 2",
		strings.Replace(text, `"version": 1`, `"version": "1"`, 1): `a number for "version"`,
		strings.Replace(text, "unknown", "maybe", 1):               "finding 2",
		strings.Replace(text, `"m"`, "3", 1):                       "fields are strings",
	} {
		if _, err := parse([]byte(saved)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives the error %v, want %q", saved, err, cause)
		}
	}
}
