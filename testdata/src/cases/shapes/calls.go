package shapes

import (
	"encoding/csv"
	"errors"
	"flag"
	"io"
	"os"
	"regexp"
	"strings"
	"time"
)

// These take earlier calls, or what is known of other functions, to tell a bug from a precondition.

type Pile struct{ top *layer }

type layer struct {
	items [8]int
	count int
}

func NewPile() *Pile { return &Pile{} }

func (p *Pile) Add(n int) {
	if p.top == nil {
		p.top = &layer{}
	}
	if p.top.count < len(p.top.items) {
		p.top.items[p.top.count] = n
		p.top.count++
	}
}

func (p *Pile) Drop() {
	if p.top != nil && p.top.count > 0 {
		p.top.count--
	}
}

// Last is safe on a new pile, but not on one that has been emptied.
func (p *Pile) Last() int {
	if p.top == nil {
		return 0
	}
	return p.top.items[p.top.count-1] //check:fails
}

type Prompt struct {
	title, hint   string
	width, height int
	isFocused     bool
	offers        []string
}

func NewPrompt() *Prompt {
	return &Prompt{title: ">", hint: "?", width: 80, height: 1, isFocused: true}
}
func (p *Prompt) Suggest(offers []string) { p.offers = offers }
func (p *Prompt) Offer() string           { return p.offers[0] } //check:fails

// A container has the evident precondition of not being empty.
type Offers struct{ list []string }

func NewOffers() *Offers             { return &Offers{} }
func (o *Offers) Set(words []string) { o.list = words }
func (o *Offers) First() string      { return o.list[0] }

type Entry struct{ name, label string }

func (e *Entry) decode(record []byte) error {
	if len(record) < 2 {
		return errors.New("short record")
	}
	e.name, e.label = string(record[2:]), "a.b"
	return nil
}

func (e *Entry) extension() string { return strings.Split(e.name, ".")[1] } //check:fails
func (e *Entry) variant() string   { return strings.Split(e.label, ".")[1] }

// Apply hands its helper a piece of its own text.
func Apply(line string) error {
	verb, rest, _ := strings.Cut(line, " ")
	if verb != "set" {
		return errors.New("unknown verb")
	}
	setting(rest)
	return nil
}

func setting(s string) string {
	if strings.HasPrefix(s, "${") && strings.Contains(s, "}") {
		return s[3:strings.Index(s, "}")] //check:fails
	}
	return s
}

func Flags() []string { return os.Args[:len(os.Args)-flag.NArg()] }

func Starts(re *regexp.Regexp, text string) (starts []int) {
	for _, match := range re.FindAllStringIndex(text, -1) {
		starts = append(starts, match[0])
	}
	return starts
}

// Its callers see to it that the text ends with a line break.
func countLines(text []byte) (lines int) {
	for start := 0; start < len(text); lines++ {
		end := start
		for text[end] != '\n' {
			end++
		}
		start = end + 1
	}
	return lines
}

// The test is for one short form, and says nothing of how long the others are.
func decodeValue(b []byte) byte {
	if len(b) == 1 && b[0] == 0xf6 {
		return 0
	}
	return payload(b)
}

func payload(b []byte) byte { return b[1] }

// Trimmer is called by nobody here, and so with anything.
func Trimmer() func([]byte) ([]byte, error) {
	return func(content []byte) ([]byte, error) {
		if content[len(content)-1] == '\n' { //check:fails
			return nil, errors.New("ends with a line break")
		}
		return content, nil
	}
}

// A reader of rows insists that each is as long as the first.
func Headings(r io.Reader) (names []string) {
	rows := csv.NewReader(r)
	header, headerErr := rows.Read()
	row, rowErr := rows.Read()
	for i := 0; headerErr == nil && rowErr == nil && i < len(row); i++ {
		names = append(names, header[i])
	}
	return names
}

func Rate(total int64, start time.Time, tick, stop <-chan bool) int64 {
	select {
	case <-stop:
		return 0
	case <-tick:
		return total / int64(time.Since(start).Seconds())
	}
}

type Keys struct{ separator string }

func NewKeys() *Keys { return &Keys{"."} }

func (k *Keys) Leaf(key string) string {
	path := strings.Split(key, k.separator)
	return path[len(path)-1]
}

func Filter(keys []uint32, bitsPerKey uint32) []byte {
	return extended(nil, len(keys)*int(bitsPerKey)|1)
}

func extended(b []byte, n int) []byte {
	if want := n + len(b); want <= cap(b) {
		return b[:want]
	}
	return make([]byte, n+len(b))
}

type Scan struct {
	text string
	at   int
}

func NewScan(text string) *Scan { return &Scan{text: text} }
func (s *Scan) Advance()        { s.at++ }
func (s *Scan) Rest() string    { return s.text[s.at:] }

func Unpack(dst, src []byte) error {
	if len(src) == 0 || src[0] != 'z' {
		return errors.New("not packed")
	}
	dst[3] = src[0]
	return nil
}

// Evaluate leaves a division by zero to be a run-time panic.
func Evaluate(op byte, x, y int) int {
	switch op {
	case '+':
		return x + y
	case '*':
		return x * y
	}
	return x / y
}
