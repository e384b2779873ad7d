package stub_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"
	"unicode/utf8"
)

// This file is compiled into the test, and is also the source that the machine runs.

var programs = map[string]func(a, b int, s string) (int, string){
	"searches": searches, "affixes": affixes, "pieces": pieces, "rewrites": rewrites, "parsers": parsers, "runes": runes,
	"patterns": patterns, "words": words, "lists": lists, "readers": readers, "lines": lines, "buffers": buffers,
	"records": records, "ownReader": ownReader, "seeking": seeking, "others": others, "times": times, "atomics": atomics, "padded": padded,
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}

func searches(a, b int, s string) (int, string) {
	sum := strings.Index(s, "a=") + 10*bytes.LastIndexByte([]byte(s), ' ') + 100*strings.IndexAny(s, "1é") + 1000*strings.Count(s, ",")
	sum += strings.IndexFunc(s, unicode.IsSpace) + strings.IndexRune("a,1", rune(a)) + number(strings.EqualFold(s, "A"))
	return sum + number(strings.Contains(s, "=")) + number(bytes.Equal([]byte(s), nil)), s
}

func affixes(a, b int, s string) (int, string) {
	before, after, found := strings.Cut(s, "=")
	rest, had := bytes.CutSuffix([]byte(s), []byte(" "))
	return number(found) + 2*number(had) + 4*number(strings.HasPrefix(s, "a")), strings.TrimPrefix(before, "a") + "|" + after + string(rest)
}

func pieces(a, b int, s string) (int, string) {
	all := slices.Clone(strings.Split(s, ","))
	all = append(append(all, strings.Fields(s)...), strings.SplitAfterN(s, "=", a)...)
	all = append(all, strings.TrimSpace(s), strings.TrimLeft(s, "a,"), strings.TrimRight(s, " 1"), path.Ext(s))
	for line := range strings.Lines(s) {
		all = append(all, line)
	}
	return len(all), strings.Join(all, "|")
}

func rewrites(a, b int, s string) (int, string) {
	text := strings.ToUpper(s) + strings.ReplaceAll(s, "a", "bb") + strings.Repeat("-", a%8) + strconv.Itoa(b)
	return 0, fmt.Sprintf("%s|%3d|%q|%x", text, a, s, uint8(b)) + string(strconv.AppendInt([]byte(s), int64(a), 16))
}

func parsers(a, b int, s string) (int, string) {
	n, err := strconv.Atoi(s)
	small, rangeErr := strconv.ParseInt(s, 16, 8)
	f, _ := strconv.ParseFloat(s, 64)
	decoded, hexErr := hex.DecodeString(s)
	return n + int(small) + int(math.Floor(f)) + number(err != nil) + 2*number(rangeErr != nil) + 4*number(hexErr != nil), string(decoded)
}

func runes(a, b int, s string) (int, string) {
	first, width := utf8.DecodeRuneInString(s)
	last, lastWidth := utf8.DecodeLastRune([]byte(s))
	room := make([]byte, b&3)
	return int(unicode.ToUpper(first)) + width + lastWidth + utf8.RuneCountInString(s) + utf8.EncodeRune(room, last), string(utf8.AppendRune(room, rune(a)))
}

var pair = regexp.MustCompile(`(\w+)=(1)?`)

func patterns(a, b int, s string) (int, string) {
	text := pair.FindString(s) + pair.ReplaceAllString(s, "<$1>") + pair.ReplaceAllStringFunc(s, strings.ToUpper)
	for _, match := range pair.FindAllStringSubmatch(s, a) {
		text += "|" + match[1] + match[2]
	}
	return number(pair.MatchString(s)) + len(pair.FindStringIndex(s)) + pair.FindSubmatchIndex([]byte(s + "a="))[b&7], text
}

func words(a, b int, s string) (int, string) {
	all := binary.LittleEndian.AppendUint16([]byte(s), uint16(a))
	n, size := binary.Uvarint(all)
	var order binary.ByteOrder = binary.BigEndian
	order.PutUint16(all[1:], uint16(b))
	return int(n) + size + int(order.Uint32(all)) + int(binary.LittleEndian.Uint16(all)), string(all)
}

type byLength []string

func (l byLength) Len() int           { return len(l) }
func (l byLength) Less(i, j int) bool { return len(l[i]) < len(l[j]) }
func (l byLength) Swap(i, j int)      { l[i], l[j] = l[j], l[i] }

func lists(a, b int, s string) (int, string) {
	all := strings.Split(s, ",")
	sort.Stable(byLength(all))
	at, found := slices.BinarySearch([]int{1, 3, 7}, a)
	at += 10*sort.Search(len(all), func(i int) bool { return len(all[i]) >= b }) + 100*slices.Index(all, "a") + sort.SearchStrings([]string{"1", "a"}, s)
	return at + number(found) + number(slices.Contains(all, "")), strings.Join(slices.Delete(all, a&1, b&3), "|")
}

func readers(a, b int, s string) (int, string) {
	r := bufio.NewReader(strings.NewReader(s))
	ahead, peekErr := r.Peek(a & 3)
	text := string(ahead)
	c, _ := r.ReadByte()
	first, width, _ := r.ReadRune()
	unreadErr := r.UnreadRune()
	word, wordErr := r.ReadString(' ')
	room := make([]byte, b&3)
	n, fullErr := io.ReadFull(r, room)
	rest, _ := io.ReadAll(io.LimitReader(r, 2))
	errs := number(peekErr == io.EOF || peekErr == nil && a&3 > 0) + 2*number(unreadErr != nil) + 4*number(wordErr == io.EOF)
	return int(c) + int(first) + width + n + errs + 8*number(errors.Is(fullErr, io.EOF)), text + word + string(room) + string(rest)
}

func lines(a, _ int, s string) (int, string) {
	scanner, text := bufio.NewScanner(strings.NewReader(s)), ""
	if a == 1 {
		scanner.Split(func(data []byte, _ bool) (int, []byte, error) {
			return min(len(data), 1), data[:min(len(data), 1)], nil
		})
	}
	count := 0
	for ; count < len(s) && scanner.Scan(); count++ {
		text += scanner.Text() + "|"
	}
	return count, text
}

func buffers(a, b int, s string) (int, string) {
	var buffer bytes.Buffer
	var builder strings.Builder
	buffer.WriteString(s)
	buffer.WriteByte(byte(a))
	builder.Write(buffer.Next(b & 3))
	builder.WriteRune('é')
	buffer.Truncate(a & 1)
	n, _ := io.Copy(&builder, &buffer)
	return int(n) + buffer.Len() + builder.Len(), builder.String()
}

func records(a, b int, s string) (int, string) {
	var header struct {
		Kind int8
		Size [2]uint16
	}
	r := bytes.NewReader([]byte(s))
	if err := binary.Read(r, binary.LittleEndian, &header); err != nil {
		return number(err == io.EOF), ""
	}
	return int(header.Kind) + int(header.Size[1]) + r.Len(), s
}

type slow struct{ rest string }

func (r *slow) Read(p []byte) (int, error) {
	if r.rest == "" {
		return 0, io.EOF
	}
	n := copy(p, r.rest[:(len(r.rest)+1)/2])
	r.rest = r.rest[n:]
	return n, nil
}

func ownReader(a, b int, s string) (int, string) {
	all, _ := io.ReadAll(&slow{s})
	return len(all), string(all)
}

func seeking(a, b int, s string) (int, string) {
	r, room := strings.NewReader(s), make([]byte, 2)
	at, seekErr := r.Seek(int64(a%5), io.SeekStart)
	n, _ := r.Read(room)
	m, err := r.ReadAt(room[1:], int64(b%5))
	return int(at) + 10*n + 100*m + number(err != nil) + 2*number(seekErr != nil), string(room)
}

func others(a, b int, s string) (int, string) {
	var once sync.Once
	var mutex sync.Mutex
	var total int32
	pool := sync.Pool{New: func() any { return s }}
	for range 2 {
		mutex.Lock()
		once.Do(func() { atomic.AddInt32(&total, int32(a)) })
		mutex.Unlock()
	}
	return int(atomic.AddInt32(&total, int32(b))), pool.Get().(string)
}

func times(a, b int, s string) (int, string) {
	var never time.Time
	start := time.Now()
	first, second := start.Add(time.Duration(a%1000)), start.Add(time.Duration(b%1000))
	order := number(first.Before(second)) + 2*number(first.After(second)) + 4*number(never.IsZero()) + 8*number(start.IsZero())
	return 32*int(first.Sub(second)) + order + 16*number(time.Since(start) >= 0), s
}

func atomics(a, b int, s string) (int, string) {
	var count atomic.Int64
	var held atomic.Value
	var flag int32
	count.Store(int64(a % 1000))
	held.Store(s)
	swaps := number(count.CompareAndSwap(1, 5)) + 2*number(atomic.CompareAndSwapInt32(&flag, int32(b), 1))
	return 8*int(count.Add(2)+count.Load()) + swaps + 4*int(flag), held.Load().(string)
}

func padded(a, b int, s string) (int, string) {
	var wrapper interface{ Unwrap() error }
	return number(errors.As(nil, &wrapper)), fmt.Sprintf("%*d", a%20, b%1000) + regexp.MustCompile("(a)").ReplaceAllLiteralString(s, "$1")
}
