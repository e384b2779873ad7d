package inequality

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A SyntaxError says where and why a text is not a problem, or is past the limits.
type SyntaxError struct {
	Line, Column int // from 1, in characters
	Message      string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message) }

type tokenKind int

const (
	symbol tokenKind = iota
	name
	number
	endOfLine
)

type token struct {
	kind         tokenKind
	text         string // in its ASCII spelling, for a symbol
	line, column int
	start, end   int // in bytes
}

func (t token) String() string {
	if t.kind == endOfLine {
		return "the end of the line"
	}
	return strconv.Quote(t.text)
}

// fail ends the parse. [Parse] recovers the error.
//
//polyan:proved
func (t token) fail(format string, args ...any) {
	panic(&SyntaxError{t.line, t.column, fmt.Sprintf(format, args...)}) //polyan:ignore panic: Parse recovers it
}

var numberPattern = regexp.MustCompile(`^([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?`)

// spellings lists each symbol, the longer first, with what it stands for.
func spellings() [][2]string {
	return [][2]string{
		{"**", "^"}, {"..", ".."}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
		{"−", "-"}, {"×", "*"}, {"·", "*"}, {"∈", "in"},
	}
}

// A scanner yields the tokens of a text one at a time.
//
//polyan:noreentry // all that it calls out of sight is fmt
//polyan:invariant 0 <= start && start <= end && end <= len(source)
type scanner struct {
	source   string
	token    // the current one
	previous token
	origin   *site // if the text is that of a function of the library, the call at which its tokens seem to be
}

// advance moves to the next token. A line that ends in an operator, a comma or an opening bracket goes on in the next,
// as does one after which a line starts with an operator.
//
//polyan:proved
func (s *scanner) advance() {
	s.previous = s.token
	continues := s.kind == symbol && s.text != ")" && s.text != "]"
	for s.read(); s.kind == endOfLine && s.end < len(s.source) && (continues && !s.statementFollows() || s.operatorFollows()); {
		s.read()
	}
}

//polyan:proved
func (s *scanner) statementFollows() bool {
	line, _, _ := strings.Cut(s.source[s.end:], "\n")
	words := strings.Fields(line)
	return len(words) == 0 || isKeyword(words[0])
}

//polyan:proved
func (s *scanner) operatorFollows() bool {
	rest := strings.TrimLeft(s.source[s.end:], " \t")
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, isNamePart))]
	return rest != "" && strings.Contains("+-*/<>", rest[:1]) || isConnective(word)
}

func isNamePart(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

func isConnective(word string) bool {
	return word == "and" || word == "or" || word == "then" || word == "else"
}

func isKeyword(word string) bool {
	return word == "var" || word == "let" || word == "assume" || word == "prove"
}

//polyan:proved
func (s *scanner) read() {
	t := token{line: s.line, column: s.column + utf8.RuneCountInString(s.source[s.start:s.end]), start: s.end}
	if s.kind == endOfLine {
		t.line, t.column = s.line+1, 1
	}
	rest := strings.TrimLeftFunc(s.source[t.start:], func(r rune) bool { return r != '\n' && unicode.IsSpace(r) })
	skipped := s.source[t.start : len(s.source)-len(rest)]
	t.column += utf8.RuneCountInString(skipped)
	var size int
	switch first, _ := utf8.DecodeRuneInString(rest); {
	case rest == "" || first == '\n' || first == '#':
		line, _, _ := strings.Cut(rest, "\n")
		t.kind, size = endOfLine, min(len(line)+1, len(rest))
	case unicode.IsLetter(first) || first == '_':
		after := strings.TrimLeftFunc(rest, isNamePart)
		t.kind, size = name, len(rest)-len(after)
		t.text = rest[:size]
	case first == '.' && !strings.HasPrefix(rest, "..") || '0' <= first && first <= '9':
		if t.kind, t.text = number, numberPattern.FindString(rest); t.text == "" {
			t.fail("a decimal point needs a digit beside it")
		}
		if strings.HasPrefix(rest[len(t.text)-1:], "..") {
			t.text = t.text[:len(t.text)-1]
		}
		size = len(t.text)
	default:
		t.text, size = t.symbol(rest)
	}
	t.start = len(s.source) - len(rest)
	if t.end = t.start + size; s.origin != nil {
		t.line, t.column = s.origin.line, s.origin.column
	}
	s.token = t
}

//polyan:proved
//polyan:ensures 0 <= size && size <= len(rest)
func (t token) symbol(rest string) (text string, size int) {
	for _, spelling := range spellings() {
		if strings.HasPrefix(rest, spelling[0]) {
			return spelling[1], len(spelling[0])
		}
	}
	switch first, size := utf8.DecodeRuneInString(rest); {
	case first == 0 || first == utf8.RuneError && size == 1:
		t.fail("the text is not UTF-8")
	case !strings.ContainsRune("+-*/^()[],<>=", first):
		t.fail("unexpected character %q", first)
	}
	return rest[:1], 1
}

// parseNumber reads an exact decimal or a fraction of integers, unless it is past the limit.
//
//polyan:proved
func parseNumber(text string, maxBits int) (*big.Rat, bool) {
	num, den, isFraction := strings.Cut(strings.TrimPrefix(text, "-"), "/")
	match := numberPattern.FindStringSubmatch(num)
	if len(text) > maxBits || match == nil || match[0] != num {
		return nil, false
	}
	if exponent, err := strconv.Atoi(strings.TrimLeft(match[2], "eE")); match[2] != "" && (err != nil || exponent > maxBits || exponent < -maxBits) {
		return nil, false
	}
	r, ok := new(big.Rat).SetString(num)
	if ok && isFraction {
		divisor, valid := new(big.Int).SetString(den, 10)
		if !valid || divisor.Sign() <= 0 {
			return nil, false
		}
		r.Quo(r, new(big.Rat).SetInt(divisor)) //polyan:ignore call: the divisor is positive
	}
	if ok && text[0] == '-' {
		r.Neg(r)
	}
	return r, ok && bits(r) <= maxBits
}

func bits(r *big.Rat) int { return max(r.Num().BitLen(), r.Denom().BitLen()) }
