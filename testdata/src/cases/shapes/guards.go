// Package shapes holds further forms of the causes of bugs, and their look-alikes that are none.
package shapes

import (
	"errors"
	"fmt"
	"strings"
)

var errShort = errors.New("too short")

func Version(b []byte) (int, error) {
	if len(b) < 3 {
		return 0, errShort
	}
	return int(b[2])<<8 | int(b[3]), nil //check:fails
}

func Either(s string) bool {
	return len(s) > 0 || s[0] == '#' //check:fails
}

func Late(s string, i int) bool {
	if s[i] == ' ' && i < len(s) { //check:fails
		return true
	}
	return false
}

func Afterwards(args []string) string {
	first := args[0] //check:fails
	if len(args) == 0 {
		return "none"
	}
	return first
}

func Other(keys, values []string) string {
	if len(keys) == 0 {
		return ""
	}
	return values[0] //check:fails
}

func OtherIndexed(old, current []int, i int) int {
	if i < 0 || i >= len(old) {
		return 0
	}
	return current[i] //check:fails
}

func Parallel(keys, values []string, i int) string {
	if i < 0 || i >= len(keys) {
		return ""
	}
	return keys[i] + values[i] //check:unknown
}

func Stale(s string) byte {
	if len(s) == 0 {
		return 0
	}
	s = strings.TrimPrefix(s, "-")
	return s[0] //check:fails
}

func Advanced(s string, i int) byte {
	if i < 0 || i >= len(s) {
		return 0
	}
	if s[i] == '\\' { //check:proved
		i++
	}
	return s[i] //check:fails
}

func SkipSpaces(s string) byte {
	i := 0
	for i < len(s) && s[i] == ' ' { //check:proved
		i++
	}
	return s[i] //check:fails
}

func Unbounded(s string) string {
	if s == "" {
		return ""
	}
	i := 0
	for s[i] == '0' { //check:fails
		i++
	}
	return s[i:]
}

func TrimZeros(s string) string {
	if len(s) == 0 {
		return s
	}
	for s[len(s)-1] == '0' { //check:fails
		s = s[:len(s)-1]
	}
	return s
}

func Escapes(s string) (n int) {
	for i := range len(s) {
		if s[i] == '%' && s[i+1] == '%' { //check:fails
			n++
		}
	}
	return n
}

func Percent(s string) (out []string) {
	for i := 0; i < len(s); i++ {
		if s[i] == '%' && i+1 < len(s) {
			out = append(out, s[i+1:i+3]) //check:fails
		}
	}
	return out
}

func Behind(s string) (n int) {
	for i, r := range s {
		if r == '"' && s[i-1] != '\\' { //check:fails
			n++
		}
	}
	return n
}

func Pairs(list []string) map[string]string {
	m := map[string]string{}
	for i := 0; i < len(list); i += 2 {
		m[list[i]] = list[i+1] //check:unknown
	}
	return m
}

func Backward(s []int) (sum int) {
	for i := len(s); i > 0; i-- {
		sum += s[i] //check:fails
	}
	return sum
}

func Clamped(s []int, i int) int {
	if i < 0 {
		i = 0
	}
	if i > len(s) {
		i = len(s)
	}
	return s[i] //check:fails
}

func Page(items []string, offset, limit int) []string {
	if offset < 0 || limit < 0 || limit > 100 {
		return nil
	}
	end := min(offset+limit, len(items))
	return items[offset:end] //check:fails
}

func Average(total, n int) int {
	if n < 0 {
		return 0
	}
	return total / n //check:fails
}

func Spread(width int, words []string) int {
	if len(words) == 0 {
		return 0
	}
	return width / (len(words) - 1) //check:fails
}

func Progress(done, total int) bool {
	if total <= 0 {
		return false
	}
	return done%(total/100) == 0 //check:fails
}

func Warned(s []int) int {
	if len(s) == 0 {
		fmt.Println("empty")
	}
	return s[0] //check:fails
}

var months = [...]string{"Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"}

func Month(m int) string {
	if m < 1 || m > 12 {
		return ""
	}
	return months[m] //check:fails
}

func Mask(secret string) string {
	if len(secret) < 4 {
		return "****"
	}
	return secret[:2] + strings.Repeat("*", len(secret)-6) //check:fails
}

func Ellipsis(s string, n int) string {
	if len(s) <= n || n < 0 {
		return s
	}
	return s[:n-3] + "..." //check:fails
}

func Comment(s string) string {
	if strings.HasPrefix(s, "/*") && strings.HasSuffix(s, "*/") {
		return s[2 : len(s)-2] //check:fails
	}
	return s
}

func Quoted(s string) string {
	if len(s) > 0 && s[0] == '"' && s[len(s)-1] == '"' {
		return s[1 : len(s)-1] //check:fails
	}
	return s
}

type lexer struct {
	src string
	pos int
}

func Lex(src string) (tokens []string) {
	l := &lexer{src: src}
	for l.pos < len(l.src) {
		tokens = append(tokens, l.next())
	}
	return tokens
}

func (l *lexer) next() string {
	start := l.pos
	if l.src[l.pos] == '=' && l.src[l.pos+1] == '=' { //check:fails
		l.pos++
	}
	l.pos++
	return l.src[start:l.pos]
}

type Stack struct{ items []int }

func (s *Stack) Push(n int) { s.items = append(s.items, n) }

func (s *Stack) Add() {
	if len(s.items) == 0 {
		return
	}
	s.items[len(s.items)-2] += s.items[len(s.items)-1] //check:fails
}

func (s *Stack) Top() int {
	return s.items[len(s.items)-1] //check:unknown
}

func Dot(a, b []int) (sum int) {
	for i := range a {
		sum += a[i] * b[i] //check:unknown
	}
	return sum
}

func DotOrZero(a, b []int) (sum int) {
	if len(b) == 0 {
		return 0
	}
	for i := range a {
		sum += a[i] * b[i] //check:unknown
	}
	return sum
}

func Mean(s []int) (sum int) {
	for _, n := range s {
		sum += n
	}
	return sum / len(s) //check:unknown
}

func Largest(s []int) int {
	best := s[0] //check:unknown
	if len(s) < 2 {
		return best
	}
	return max(best, s[1]) //check:proved
}

func Capped(s []int, n int) []int {
	if n > 1000 {
		return nil
	}
	return s[:n] //check:unknown
}

func Count(counts []int, text []byte) {
	for _, c := range text {
		counts[c]++ //check:unknown
	}
}

func Fill(ids []int) (buf [8]int) {
	for i, id := range ids {
		buf[i] = id //check:unknown
	}
	return buf
}
