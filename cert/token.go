package cert

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The limits besides [MaxSize]. Work is counted in products of machine words.
const (
	maxLine     = 4 << 20
	maxToken    = 20_000
	maxDepth    = 1000
	maxWidth    = 128
	baseWork    = 1_000_000
	workPerByte = 8
	maxWork     = 30_000_000 // for one function or claim, which bounds the memory
)

// A malformed is what a reader panics with, to stop at once.
type malformed string

// A reader takes a certificate apart, a line at a time.
type reader struct {
	lines  *bufio.Scanner
	line   int
	text   string   // the current line, or "" at the end of the file
	tokens []string // what is left of it

	size, work, workBefore int64
}

func (r *reader) stop(format string, args ...any) {
	panic(malformed(fmt.Sprintf("line %d: %s", max(r.line, 1), fmt.Sprintf(format, args...)))) //polyan:ignore panic: check recovers it
}

func (r *reader) spend(work int) {
	if r.work += int64(work); r.work > baseWork+workPerByte*r.size || r.work-r.workBefore > maxWork {
		r.stop("the witnesses need more arithmetic than a file of this size is allowed")
	}
}

func (r *reader) open(input io.Reader) {
	r.lines = bufio.NewScanner(input)
	r.lines.Buffer(nil, maxLine)
	r.endOfLine()
}

// endOfLine requires that the line is used up, and goes on to the next that is neither blank nor a comment.
func (r *reader) endOfLine() {
	if len(r.tokens) > 0 {
		r.unexpected("the end of the line")
	}
	for r.text = ""; (r.text == "" || strings.HasPrefix(r.text, "#")) && r.lines.Scan(); r.line++ {
		r.text = strings.TrimSpace(strings.TrimPrefix(r.lines.Text(), "\ufeff"))
		if r.size += int64(len(r.lines.Bytes())) + 1; r.size > MaxSize {
			r.stop("the file is larger than %d MiB", MaxSize>>20)
		}
	}
	if err := r.lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		r.stop("the next line is longer than %d MiB", maxLine>>20)
	} else if err != nil {
		r.stop("%v", err)
	}
	if !strings.HasPrefix(r.text, "#") {
		r.tokens = tokenize(r.text)
	}
}

func (r *reader) endOfFile() {
	if r.endOfLine(); len(r.tokens) > 0 {
		r.unexpected("the end of the file")
	}
}

func isWordPart(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || isDigit(c)
}
func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// tokenize splits text into words, Go strings, relations and single characters.
func tokenize(text string) (tokens []string) {
	for text = strings.TrimSpace(text); text != ""; {
		_, n := utf8.DecodeRuneInString(text)
		switch c := text[0]; {
		case c == '"':
			n = len(text)
			if quoted, err := strconv.QuotedPrefix(text); err == nil {
				n = min(n, len(quoted))
			}
		case isWordPart(c):
			for n < len(text) && isWordPart(text[n]) {
				n++
			}
		case len(text) > 1 && strings.IndexByte("<>=!", c) >= 0 && (text[1] == '=' || text[:2] == "=>"):
			n = 2
		}
		tokens, text = append(tokens, text[:n]), strings.TrimLeft(text[n:], " \t\n")
	}
	return tokens
}

func (r *reader) peek() string {
	if len(r.tokens) == 0 {
		return ""
	}
	return r.tokens[0]
}

func (r *reader) unexpected(want string) {
	switch {
	case r.text == "":
		r.stop("the file is cut short: want %s", want)
	case len(r.tokens) == 0:
		r.stop("want %s before the end of the line", want)
	}
	r.stop("want %s, not %.40q", want, r.peek())
}

func (r *reader) accept(token string) bool {
	return r.peek() == token && r.take(true, token) != ""
}

func (r *reader) expect(token string) { r.take(r.peek() == token, token) }

// take returns the next token, which must be what the caller wants.
func (r *reader) take(wanted bool, want string) (token string) {
	if !wanted || len(r.tokens) == 0 {
		r.unexpected(want)
	} else if len(r.peek()) > maxToken {
		r.stop("a name or number is longer than %d bytes", maxToken)
	}
	token, r.tokens = r.tokens[0], r.tokens[1:]
	return token
}

// first returns the first byte of the next token, or 0.
func (r *reader) first() byte {
	if token := r.peek(); token != "" {
		return token[0]
	}
	return 0
}

func (r *reader) atNumber() bool { return isDigit(r.first()) }

func (r *reader) word() string {
	return r.take(isWordPart(r.first()) && !r.atNumber(), "a name")
}

func (r *reader) quoted() string {
	text, err := strconv.Unquote(r.peek())
	r.take(err == nil && r.first() == '"', "a quoted string")
	return text
}

func (r *reader) number() *big.Int {
	negative := r.accept("-")
	digits := r.take(r.atNumber() && strings.Trim(r.peek(), "0123456789") == "", "a number")
	n, _ := new(big.Int).SetString(digits, 10)
	if negative {
		n.Neg(n)
	}
	return n
}
