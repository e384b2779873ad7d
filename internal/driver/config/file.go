package config

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/bmatcuk/doublestar/v4"

	"github.com/polyan/polyan/internal/driver/source"
	"github.com/polyan/polyan/internal/spelling"
)

func keys() []string {
	return []string{"baseline", "checks", "effort", "exclude", "generated", "report", "tags"}
}

// read takes the settings of s.File.
func (s *Settings) read() error {
	content, err := os.ReadFile(s.File)
	if err != nil {
		return err
	}
	var values map[string]toml.Primitive
	meta, err := toml.NewDecoder(bytes.NewReader(source.ToUTF8(content))).Decode(&values)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		return fmt.Errorf("%s:%d: %s", s.File, syntax.Position.Line, syntax.Message)
	} else if err != nil {
		return fmt.Errorf("%s: %w", s.File, err)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(keys(), key) {
			advice := "the keys are " + strings.Join(keys(), ", ")
			if meant := spelling.Meant(key, keys()); meant != "" {
				advice = "did you mean " + meant + "?"
			}
			return fmt.Errorf("%s: unknown key %q; %s", s.File, key, advice)
		}
		if err := s.take(key, value{&meta, values[key]}); err != nil {
			return fmt.Errorf("%s: %s: %w", s.File, key, err)
		}
	}
	return nil
}

// A value is the right side of a key, whose type is not yet known.
type value struct {
	meta *toml.MetaData
	raw  toml.Primitive
}

func as[T string | []string | bool | int](v value, wanted string) (result T, err error) {
	if v.meta.PrimitiveDecode(v.raw, &result) != nil {
		return result, errors.New("want " + wanted)
	}
	return result, nil
}

// list also takes one string, as a flag would.
func (v value) list() ([]string, error) {
	if one, err := as[string](v, ""); err == nil {
		return []string{one}, nil
	}
	return as[[]string](v, `a list of strings, such as ["a", "b"]`)
}

func (s *Settings) take(key string, v value) (err error) {
	var text string
	switch key {
	case "generated":
		s.Generated, err = as[bool](v, "true or false")
		return err
	case "exclude":
		if s.Exclude, err = v.list(); err != nil {
			return err
		}
		return cleanPatterns(s.Exclude)
	case "effort":
		var n int
		n, err = as[int](v, "a whole number")
		text = strconv.Itoa(n)
	case "checks", "tags":
		var list []string
		list, err = v.list()
		text = strings.Join(list, ",")
	case "baseline":
		if text, err = as[string](v, "a path in quotes"); text != "" && !filepath.IsAbs(text) {
			text = filepath.Join(filepath.Dir(s.File), text)
		}
	default:
		text, err = as[string](v, "a string in quotes")
	}
	if err != nil {
		return err
	}
	return s.set(key, text)
}

// cleanPatterns lets "./gen/" and "/gen" mean "gen", and refuses what could match no file.
func cleanPatterns(patterns []string) error {
	for i, pattern := range patterns {
		switch {
		case strings.HasSuffix(pattern, "..."):
			return fmt.Errorf("%q is a pattern of packages; for all that is below a directory, write **", pattern)
		case strings.Contains(pattern, `\`):
			return fmt.Errorf("%q has a backslash; patterns have slashes on every system", pattern)
		case pattern == "" || strings.HasPrefix(pattern, "..") || !doublestar.ValidatePattern(pattern):
			return fmt.Errorf("%q is not a valid pattern of files below this directory", pattern)
		}
		patterns[i] = path.Clean(strings.TrimPrefix(pattern, "/"))
	}
	return nil
}
