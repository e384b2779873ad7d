package revision

import (
	"cmp"
	"slices"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// A check is a finding among the words of its declaration.
type check struct {
	*runner.Finding
	home                     *declaration
	before, operation, after []word
	index                    int // of the word at which it is reported
}

func (t *tree) locate(f *runner.Finding) *check {
	file := t.file(f.Written.File)
	offset := file.text.Offset
	d := file.declarationAt(offset(f.Written.At))
	end := min(d.wordAt(offset(f.Written.End)-1)+1, len(d.words))
	start := min(d.wordAt(offset(f.Written.Start)), end)
	return &check{f, d, d.words[:start], d.words[start:end], d.words[end:], d.wordAt(offset(f.Written.At))}
}

// A trait is what two checks must share to be taken for the same one.
type trait struct {
	kind          analysis.Kind
	pkg, function string
	words         string
	index         int
}

// A round pairs checks that have the same trait, and are alike enough.
type round struct {
	trait    func(*check) trait
	likeness int
}

// The measures of likeness. An equal word counts 2, and one of the same shape 1.
const (
	reach       = 16 // how many words on each side of an operation are compared
	sameVerdict = 8  // so that in doubt, nothing is said to have changed
	convincing  = 20
)

// maxPairs bounds the comparisons among checks with one trait. More are paired in the order of the source.
const maxPairs = 1 << 18

// rounds go from the closest match to the loosest, so that of a function and its copy it is the copy that is new.
func rounds() []round {
	inFunction := func(c *check, words string, index int) trait {
		return trait{c.Kind, c.Package.Path, c.Function, words, index}
	}
	anywhere := func(c *check, words string, index int) trait { return trait{kind: c.Kind, words: words, index: index} }
	subject := func(c *check) string { return textOf(c.operation[:min(len(c.operation), 1)]) }
	return []round{
		{func(c *check) trait { return inFunction(c, c.home.shape, c.index) }, 0},              // the function is the same but for names
		{func(c *check) trait { return inFunction(c, textOf(c.operation), 0) }, 0},             // it has been edited elsewhere
		{func(c *check) trait { return anywhere(c, c.home.shape, c.index) }, 0},                // it has been renamed, or is in another package
		{func(c *check) trait { return inFunction(c, shapeOf(c.operation), 0) }, convincing},   // it has been edited, and operands renamed
		{func(c *check) trait { return anywhere(c, textOf(c.operation), 0) }, convincing},      // the code is in another function
		{func(c *check) trait { return inFunction(c, subject(c), 0) }, convincing},             // the operation itself has been edited
		{func(c *check) trait { return anywhere(c, shapeOf(c.operation), 0) }, convincing + 4}, // it is in another function, under other names
	}
}

// match returns, for each present finding that has one, the same check at the earlier revision.
func (c *comparison) match(now, then []*runner.Finding) map[*runner.Finding]*runner.Finding {
	type place struct {
		kind analysis.Kind
		file string
		at   source.Point
	}
	partners, untouched := map[*runner.Finding]*runner.Finding{}, map[place]*runner.Finding{}
	var olds, news []*check
	for _, f := range then {
		if c.differs(f.Written.File) {
			olds = append(olds, c.then.locate(f))
		} else {
			untouched[place{f.Kind, f.Written.File, f.Written.At}] = f
		}
	}
	for _, f := range now {
		if c.differs(f.Written.File) {
			news = append(news, c.now.locate(f))
		} else if old := untouched[place{f.Kind, f.Written.File, f.Written.At}]; old != nil {
			partners[f] = old
		}
	}
	taken := map[*runner.Finding]bool{}
	for _, r := range rounds() {
		oldsByTrait := byTrait(olds, r)
		for t, alike := range byTrait(news, r) {
			for _, p := range candidates(oldsByTrait[t], alike) {
				if p.likeness >= r.likeness && !taken[p.old] && partners[p.now] == nil {
					partners[p.now], taken[p.old] = p.old, true
				}
			}
		}
		olds = slices.DeleteFunc(olds, func(c *check) bool { return taken[c.Finding] })
		news = slices.DeleteFunc(news, func(c *check) bool { return partners[c.Finding] != nil })
	}
	return partners
}

func byTrait(checks []*check, r round) map[trait][]*check {
	groups := map[trait][]*check{}
	for _, c := range checks {
		t := r.trait(c)
		groups[t] = append(groups[t], c)
	}
	return groups
}

type candidate struct {
	old, now *runner.Finding
	likeness int
}

// candidates returns the possible pairs, the most alike first.
func candidates(olds, news []*check) (pairs []candidate) {
	for i, old := range olds {
		tried := news
		if len(olds)*len(news) > maxPairs {
			tried = news[min(i, len(news)):min(i+1, len(news))]
		}
		for _, now := range tried {
			pairs = append(pairs, candidate{old.Finding, now.Finding, likeness(old, now)})
		}
	}
	slices.SortStableFunc(pairs, func(a, b candidate) int { return cmp.Compare(b.likeness, a.likeness) })
	return pairs
}

func likeness(a, b *check) int {
	total := agreement(a.operation, b.operation, false) + agreement(a.before, b.before, true) + agreement(a.after, b.after, false)
	if a.Verdict == b.Verdict {
		total += sameVerdict
	}
	return total
}

// agreement measures the starts of two lists, or their ends, up to the first difference in shape.
func agreement(a, b []word, fromEnd bool) (total int) {
	for i := range min(len(a), len(b), reach) {
		x, y := a[i], b[i]
		if fromEnd {
			x, y = a[len(a)-1-i], b[len(b)-1-i]
		}
		if x.shape != y.shape {
			break
		}
		if total++; x.text == y.text {
			total++
		}
	}
	return total
}
