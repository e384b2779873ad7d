package baseline

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/polyan/polyan/internal/driver/atomicfile"
	"github.com/polyan/polyan/internal/driver/source"
)

const (
	format  = "polyan-baseline"
	version = 1
)

// Read reads the file that Write wrote.
func Read(name string) (*Baseline, error) {
	content, err := os.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	b, err := parse(source.ToUTF8(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return b, nil
}

func parse(content []byte) (*Baseline, error) {
	var file struct {
		Format   string
		Version  int
		Findings json.RawMessage
	}
	err := json.Unmarshal(content, &file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("not a valid baseline: line %d: %w", 1+bytes.Count(content[:syntax.Offset], []byte("\n")), err)
	}
	switch {
	case file.Format != format:
		return nil, errors.New("not a baseline; -write-baseline makes one")
	case !utf8.Valid(content):
		return nil, errors.New("not a valid baseline: it has been saved in an encoding other than UTF-8")
	case err != nil || file.Version < 1 || file.Findings == nil:
		return nil, errors.New(`not a valid baseline: it needs a number for "version" and a list for "findings"`)
	case file.Version > version:
		return nil, fmt.Errorf("the baseline has format version %d, but this polyan reads only up to version %d", file.Version, version)
	}
	b := &Baseline{}
	if err := json.Unmarshal(file.Findings, &b.entries); err != nil {
		return nil, errors.New(`not a valid baseline: "findings" must be a list of objects whose fields are strings`)
	}
	for i, e := range b.entries {
		if e.Package == "" || e.Kind == "" || severity(e.Verdict) < 0 {
			return nil, fmt.Errorf("not a valid baseline: finding %d needs a package, a kind and a known verdict", i+1)
		}
	}
	return b, nil
}

// CheckTarget returns an error if writing a baseline to the file would destroy something else.
// A baseline that a merge has garbled may be replaced.
func CheckTarget(name string) error {
	info, err := os.Stat(name)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a directory, and the baseline needs the name of a file", name)
	case err != nil || !info.Mode().IsRegular() || info.Size() == 0:
		return nil
	}
	content, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	content = bytes.TrimSpace(source.ToUTF8(content))
	if !bytes.HasPrefix(content, []byte("{")) || !bytes.Contains(content, []byte(`"`+format+`"`)) {
		return fmt.Errorf("%s exists and is not a baseline; it is left as it is", name)
	}
	return nil
}

// Write writes JSON with a line for each finding, in an order that keeps diffs small.
func (b *Baseline) Write(name string) error {
	var lines []string
	for _, e := range b.entries {
		var line strings.Builder
		encoder := json.NewEncoder(&line)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(e); err != nil {
			return err
		}
		lines = append(lines, "\n    "+strings.TrimSpace(line.String()))
	}
	const layout = "{\n  \"format\": %q,\n  \"version\": %d,\n  \"findings\": [%s\n  ]\n}\n"
	return atomicfile.Write(name, fmt.Appendf(nil, layout, format, version, strings.Join(lines, ",")))
}
