package ine

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"
)

// An Error is a fault in a file.
type Error struct {
	Line  int
	Cause string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Cause) }

// A scanner splits text into words and counts lines. After its first error it finds no more words.
type scanner struct {
	in    *bufio.Reader
	utf16 binary.ByteOrder // nil for UTF-8 and its like
	next  rune             // the first character not yet used; '\n' ends a line
	line  int              // of the last word
	ahead int              // the line of next
	err   error
}

const (
	endOfFile     = -1
	byteOrderMark = '\ufeff'
)

func newScanner(r io.Reader) *scanner {
	s := &scanner{in: bufio.NewReader(r), line: 1, ahead: 1}
	switch start, _ := s.in.Peek(2); {
	case bytes.Equal(start, []byte{0xff, 0xfe}):
		s.utf16 = binary.LittleEndian
	case bytes.Equal(start, []byte{0xfe, 0xff}):
		s.utf16 = binary.BigEndian
	}
	s.advance()
	return s
}

func (s *scanner) failf(format string, args ...any) {
	if s.err == nil {
		s.err, s.next = &Error{s.line, fmt.Sprintf(format, args...)}, endOfFile
	}
}

func (s *scanner) advance() {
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
		s.line = s.ahead
		s.failf("a NUL character: this is not text, or it is UTF-16 without a byte-order mark")
	}
}

func (s *scanner) decode() (r rune) {
	var err error
	if s.utf16 == nil {
		r, _, err = s.in.ReadRune()
	} else {
		// Halves of surrogate pairs stay apart, since only comments can hold them.
		var unit [2]byte
		_, err = io.ReadFull(s.in, unit[:])
		r = rune(s.utf16.Uint16(unit[:]))
	}
	if err == nil {
		return r
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		s.failf("the file ends in the middle of a UTF-16 character")
	} else if !errors.Is(err, io.EOF) && s.err == nil {
		s.err = err
	}
	return endOfFile
}

func (s *scanner) atLineEnd() bool { return s.next == '\n' || s.next == '\r' || s.next == endOfFile }

func (s *scanner) atSpace() bool { return unicode.IsSpace(s.next) || s.next == byteOrderMark }

func (s *scanner) skipLine() {
	for !s.atLineEnd() {
		s.advance()
	}
}

// wordOnLine returns the next word, or "" if the line has no more.
func (s *scanner) wordOnLine() string {
	for !s.atLineEnd() && s.atSpace() {
		s.advance()
	}
	var word []byte
	for !s.atLineEnd() && !s.atSpace() {
		if s.line = s.ahead; len(word) >= MaxWord {
			s.failf("a word is longer than the limit of %d bytes", MaxWord)
			return ""
		}
		word = utf8.AppendRune(word, s.next)
		s.advance()
	}
	return string(word)
}

// word returns the next word on any line, or "" at the end of the file.
// A word that starts with * or # makes the rest of its line a comment, unless stars is set and it is five stars.
func (s *scanner) word(stars bool) string {
	for s.next != endOfFile {
		switch word := s.wordOnLine(); {
		case word == "":
			s.advance()
		case !isComment(word) || stars && word == unknownCount:
			return word
		default:
			s.skipLine()
		}
	}
	return ""
}

func isComment(word string) bool { return word[0] == '*' || word[0] == '#' }

// quote returns a word as it should appear in a message.
func quote(word string) string {
	if word == "" {
		return "nothing"
	}
	if utf8.RuneCountInString(word) > 40 {
		return fmt.Sprintf("%.40q...", word)
	}
	return fmt.Sprintf("%q", word)
}
