// Package source converts between the ways to name a place in a file: byte offsets,
// Go's lines and byte columns, and the UTF-16 columns of editors and SARIF.
package source

import (
	"go/token"
	"os"
	"slices"
	"strings"
	"unicode/utf16"
)

// A Point is a line and a column of bytes, both counted from 1.
type Point struct{ Line, Column int }

// PointOf returns the line and column of p.
func PointOf(p token.Position) Point { return Point{p.Line, p.Column} }

// A Text is the content of a file. Its methods take any place outside it for the nearest one inside.
type Text struct {
	Content string
	starts  []int // of lines
}

// New returns the text with the given content.
func New(content string) *Text {
	t := &Text{Content: content, starts: []int{0}}
	for i := range len(content) {
		if content[i] == '\n' {
			t.starts = append(t.starts, i+1)
		}
	}
	return t
}

// Lines returns the number of lines, counting an empty one after a final newline.
func (t *Text) Lines() int { return len(t.starts) }

// Line returns a line without its ending, or "" if there is none such.
func (t *Text) Line(n int) string {
	if n < 1 || n > len(t.starts) {
		return ""
	}
	line, _, _ := strings.Cut(t.Content[t.starts[n-1]:], "\n")
	return strings.TrimSuffix(line, "\r")
}

// Offset returns the byte offset of p.
func (t *Text) Offset(p Point) int {
	switch {
	case p.Line < 1:
		return 0
	case p.Line > len(t.starts):
		return len(t.Content)
	}
	return t.starts[p.Line-1] + min(max(p.Column, 1)-1, len(t.Line(p.Line)))
}

// Point is the inverse of Offset.
func (t *Text) Point(offset int) Point {
	offset = min(max(offset, 0), len(t.Content))
	line, _ := slices.BinarySearch(t.starts, offset+1)
	return Point{line, offset - t.starts[line-1] + 1}
}

// Before returns the part of p's line that comes before it.
func (t *Text) Before(p Point) string {
	line := t.Line(p.Line)
	return line[:min(max(p.Column, 1)-1, len(line))]
}

// Units returns the length of s in UTF-16.
func Units(s string) (n int) {
	for _, r := range s {
		n += utf16.RuneLen(r)
	}
	return n
}

// AfterUnits returns the point that so many UTF-16 units of a line lead to.
func (t *Text) AfterUnits(line, units int) Point {
	text := t.Line(line)
	for i, r := range text {
		if units -= utf16.RuneLen(r); units < 0 {
			return Point{line, i + 1}
		}
	}
	return Point{line, len(text) + 1}
}

// A Reader reads files, and remembers the last. The zero value is ready for use.
type Reader struct {
	Overlay Overlay

	name string
	text *Text
}

// Read returns an empty text for anything but a readable, regular file: a //line directive can name anything.
func (r *Reader) Read(name string) *Text {
	if r.text == nil || r.name != name {
		content, overlaid := r.Overlay[name]
		if info, err := os.Stat(name); !overlaid && err == nil && info.Mode().IsRegular() {
			content, _ = os.ReadFile(name)
		}
		r.name, r.text = name, New(string(content))
	}
	return r.text
}
