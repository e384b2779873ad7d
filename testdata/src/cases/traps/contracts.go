package traps

import "io"

// A Quoter counts the marks that it adds, which nothing forbids of WriteString.
type Quoter struct{}

// WriteString pretends to write s in quotes.
func (Quoter) WriteString(s string) (int, error) { return len(s) + 2, nil }

// Unwritten returns what it takes to be the rest of s.
func Unwritten(w io.StringWriter, s string) string {
	n, _ := w.WriteString(s)
	return s[n:] //check:unproved
}
