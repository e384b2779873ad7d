package revision

import (
	"fmt"
	"go/token"
	"maps"
	"path/filepath"
	"slices"

	"github.com/polyan/polyan/internal/driver/runner"
)

// An edit is a declaration that the revision does not have word for word.
type edit struct {
	*declaration
	at token.Position // of the first word that differs
}

// maxSuspects is how many edits a lost proof points to.
const maxSuspects = 3

// suspects points to the edits that may have cost a proof: that of its own function, or else those of
// the functions that name it or that it names, or else those that name one of the operands.
func (c *comparison) suspects(f *runner.Finding) (related []runner.Related) {
	lost := c.now.locate(f)
	home := lost.home
	isNear := func(e edit) bool { return slices.Contains(f.Package.Files, e.file.name) }
	for _, relation := range []func(e edit) (string, bool){
		func(e edit) (string, bool) { return "the first change in this function", e.declaration == home },
		func(e edit) (string, bool) {
			if home.mentions(e.name) {
				return e.name + ", which it calls, has changed here", true
			}
			return e.describe() + ", which calls it, has changed here", isNear(e) && e.mentions(home.name)
		},
		func(e edit) (string, bool) {
			i := slices.IndexFunc(lost.shared(), e.mentions)
			if i < 0 || !isNear(e) {
				return "", false
			}
			return fmt.Sprintf("%s, which names %s, has changed here", e.describe(), lost.shared()[i]), true
		},
	} {
		for _, e := range c.allEdits() {
			if message, ok := relation(e); ok && len(related) < maxSuspects {
				related = append(related, runner.Related{Position: e.at, Message: message})
			}
		}
		if related != nil {
			break
		}
	}
	return related
}

// shared returns the names in an operation that other declarations can know: fields, and those that
// the function has not named before.
func (c *check) shared() (names []string) {
	for i, w := range c.operation {
		isField := i > 0 && c.operation[i-1].text == "."
		isForeign := !slices.ContainsFunc(c.before, func(other word) bool { return other.text == w.text })
		if w.shape == "_" && (isField || isForeign) {
			names = append(names, w.text)
		}
	}
	return names
}

func (e edit) describe() string {
	if e.name == "" {
		return "a declaration"
	}
	return e.name
}

func (c *comparison) allEdits() []edit {
	if c.edits != nil {
		return c.edits
	}
	type identity struct{ dir, receiver, name string }
	texts, byName := map[string]bool{}, map[identity]*declaration{}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(c.Files)), func(name string) bool { return filepath.Ext(name) != ".go" })
	for _, name := range names {
		for _, d := range c.then.file(name).declarations {
			texts[d.text], byName[identity{filepath.Dir(name), d.receiver, d.name}] = true, d
		}
	}
	c.edits = []edit{}
	for _, name := range names {
		for _, d := range c.now.file(name).declarations {
			if texts[d.text] || len(d.words) == 0 {
				continue
			}
			first := 0
			if old := byName[identity{filepath.Dir(name), d.receiver, d.name}]; old != nil && d.name != "" {
				for first < min(len(old.words), len(d.words)-1) && old.words[first].text == d.words[first].text {
					first++
				}
			}
			at := d.file.text.Point(d.words[first].offset)
			c.edits = append(c.edits, edit{d, token.Position{Filename: name, Offset: d.words[first].offset, Line: at.Line, Column: at.Column}})
		}
	}
	return c.edits
}
