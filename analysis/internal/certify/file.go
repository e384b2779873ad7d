package certify

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
)

// File returns the certificate of a package, given its sources by path and the parts for its functions.
func File(pkg string, sources map[string][]byte, parts []string) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "polyan certificate package 1\npackage %s\n", quote(pkg))
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		fmt.Fprintf(&out, "source %s \"%x\"\n", quote(path), sha256.Sum256(sources[path]))
	}
	for _, part := range parts {
		out.WriteString("\n" + part)
	}
	fmt.Fprintf(&out, "\nend %d\n", len(parts))
	return out.Bytes()
}

// Uncertified returns a part that only lists checks for which there is no witness.
func Uncertified(function string, checks []string) string {
	w := newWriter(function)
	w.ir("", "block b0")
	for _, name := range checks {
		w.ir("\t", "uncertified "+quote(name))
	}
	return w.finish()
}

// Assumed returns a part for checks that have no ir and hold for a reason, which becomes an assumption.
func Assumed(function, reason string, checks []string) string {
	w := newWriter(function)
	w.ir("", "block b0")
	w.ir("\t", "assume "+quote(reason)+" false")
	for _, name := range checks {
		w.ir("\t", "check "+quote(name)+" false")
		w.evidence("\t\t", "by split f0")
	}
	return w.finish()
}
