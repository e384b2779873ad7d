package certify

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
)

// notShown stands for the number of obligations of a fact that the file takes from elsewhere.
const notShown = -1

// file returns the certificate of a package, given its sources by path, how many obligations each fact has, and its functions.
func file(pkg string, sources map[string][]byte, facts map[fact]int, parts []string) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "polyan certificate package 2\npackage %s\n", quote(pkg))
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		fmt.Fprintf(&out, "source %s \"%x\"\n", quote(path), sha256.Sum256(sources[path]))
	}
	w := &writer{digest: sha256.New()}
	w.ir("", "facts")
	for _, f := range slices.SortedFunc(maps.Keys(facts), func(f, g fact) int { return cmp.Or(cmp.Compare(f.head, g.head), cmp.Compare(f.id, g.id)) }) {
		if facts[f] == notShown {
			w.ir("\t", fmt.Sprintf("import %s %s %s", f.id, f.head, f.formula))
		} else {
			w.ir("\t", fmt.Sprintf("fact %s %s shown %d: %s", f.id, f.head, facts[f], f.formula))
		}
	}
	out.WriteString("\n" + w.finish())
	for _, part := range parts {
		out.WriteString("\n" + part)
	}
	fmt.Fprintf(&out, "\nend %d\n", len(parts))
	return out.Bytes()
}

// uncertified returns a part that only lists checks for which there is no witness.
func uncertified(function string, checks []string) string {
	w := newWriter(function)
	w.ir("", "block b0")
	for _, name := range checks {
		w.ir("\t", "uncertified "+quote(name))
	}
	return w.finish()
}

// assumed returns a part for checks that have no ir and hold for a reason, which becomes an assumption.
func assumed(function, reason string, checks []string) string {
	w := newWriter(function)
	w.ir("", "block b0")
	w.ir("\t", "assume "+quote(reason)+" false")
	for _, name := range checks {
		w.ir("\t", "check "+quote(name)+" false")
		w.evidence("\t\t", "by split f0")
	}
	return w.finish()
}
