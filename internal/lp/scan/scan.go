// Package scan reads the words and numbers of the text files that hold polyhedra and linear programs.
//
//polyan:proved
package scan

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// An Error is a fault in a file.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// A Scanner splits text into words and counts lines. After its first error it finds no more words.
type Scanner struct {
	Line int   // of the last word
	Err  error // the first; a fault in the text is an [*Error]

	in    *bufio.Reader
	utf16 binary.ByteOrder // nil for UTF-8 and its like
	next  rune             // the first character not yet used; '\n' ends a line
	ahead int              // the line of next
	word  []byte
}

// MaxWord is the limit on the bytes of a word, and of a line that is read whole.
const MaxWord = 100_000

const (
	endOfFile     = -1
	byteOrderMark = '\ufeff'
)

// New returns a scanner of UTF-8, or of UTF-16 with a byte-order mark, with any line endings.
func New(r io.Reader) *Scanner {
	s := &Scanner{in: bufio.NewReader(r), Line: 1, ahead: 1}
	switch start, _ := s.in.Peek(2); {
	case bytes.Equal(start, []byte{0xff, 0xfe}):
		s.utf16 = binary.LittleEndian
	case bytes.Equal(start, []byte{0xfe, 0xff}):
		s.utf16 = binary.BigEndian
	}
	s.advance()
	return s
}

// Failf records a fault on the present line, unless there has been an error.
func (s *Scanner) Failf(format string, args ...any) {
	if s.Err == nil {
		s.Err, s.next = &Error{s.Line, fmt.Sprintf(format, args...)}, endOfFile
	}
}

func (s *Scanner) advance() {
	if s.next == endOfFile {
		return
	}
	if s.next == '\n' || s.next == '\r' {
		s.ahead++
	}
	previous := s.next
	if s.next = s.decode(); previous == '\r' && s.next == '\n' {
		s.next = s.decode()
	}
	if s.next == 0 {
		s.Line = s.ahead
		s.Failf("a NUL character: this is not text, or it is UTF-16 without a byte-order mark")
	}
}

func (s *Scanner) decode() (r rune) {
	var err error
	if s.utf16 == nil {
		r, err = s.decodeBytes()
	} else {
		r, err = s.decodeUnits()
	}
	if err == nil {
		return r
	}
	if errors.Is(err, io.ErrUnexpectedEOF) && s.utf16 != nil {
		s.Failf("the file ends in the middle of a UTF-16 character")
	} else if !errors.Is(err, io.EOF) && s.Err == nil {
		s.Err = err
	}
	return endOfFile
}

// decodeBytes takes a byte that is not UTF-8 as Latin-1, so that different names stay different.
func (s *Scanner) decodeBytes() (rune, error) {
	r, size, err := s.in.ReadRune()
	if r != utf8.RuneError || size != 1 {
		return r, err
	}
	s.in.UnreadRune()
	b, err := s.in.ReadByte()
	return rune(b), err
}

func (s *Scanner) decodeUnits() (rune, error) {
	var unit [2]byte
	_, err := io.ReadFull(s.in, unit[:])
	r := rune(s.utf16.Uint16(unit[:]))
	if next, _ := s.in.Peek(2); len(next) == 2 {
		if pair := utf16.DecodeRune(r, rune(s.utf16.Uint16(next))); pair != utf8.RuneError {
			s.in.Discard(2)
			return pair, err
		}
	}
	return r, err
}

func (s *Scanner) atLineEnd() bool { return s.next == '\n' || s.next == '\r' || s.next == endOfFile }

func (s *Scanner) atSpace() bool { return unicode.IsSpace(s.next) || s.next == byteOrderMark }

// SkipLine passes over the rest of the line.
func (s *Scanner) SkipLine() {
	for !s.atLineEnd() {
		s.advance()
	}
}

// WordOnLine returns the next word, or "" if the line has no more.
func (s *Scanner) WordOnLine() string {
	for !s.atLineEnd() && s.atSpace() {
		s.advance()
	}
	word := s.word[:0]
	for !s.atLineEnd() && !s.atSpace() {
		if s.Line = s.ahead; len(word) >= MaxWord {
			s.Failf("a word is longer than the limit of %d bytes", MaxWord)
			return ""
		}
		word = utf8.AppendRune(word, s.next)
		s.advance()
	}
	s.word = word
	return string(word)
}

// NextLine passes over the end of a line, and reports whether there is more to read.
func (s *Scanner) NextLine() bool {
	s.SkipLine()
	s.advance()
	return s.next != endOfFile
}

// RestOfLine returns the text up to the end of the line.
func (s *Scanner) RestOfLine() string {
	text := s.word[:0]
	for ; !s.atLineEnd(); s.advance() {
		if s.Line = s.ahead; len(text) >= MaxWord {
			s.Failf("a line is longer than the limit of %d bytes", MaxWord)
			return ""
		}
		if s.next != byteOrderMark {
			text = utf8.AppendRune(text, s.next)
		}
	}
	s.word = text
	return string(text)
}

// Quote returns a word as it should appear in a message.
func Quote(word string) string {
	if word == "" {
		return "nothing"
	}
	if utf8.RuneCountInString(word) > 40 {
		return fmt.Sprintf("%.40q...", word)
	}
	return fmt.Sprintf("%q", word)
}
