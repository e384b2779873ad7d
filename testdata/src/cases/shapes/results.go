package shapes

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"hash/fnv"
	"io"
	"math/rand"
	"os"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"
)

func Host(address string) string {
	return address[:strings.IndexByte(address, ':')] //check:fails
}

func Between(s string) string {
	from, to := strings.Index(s, "("), strings.Index(s, ")")
	if from < 0 || to < 0 {
		return ""
	}
	return s[from+1 : to] //check:fails
}

func AfterColon(line []byte) []byte {
	i := bytes.IndexByte(line, ':')
	if i < 0 {
		return nil
	}
	return line[i+2:] //check:fails
}

func Command(line string) string {
	return strings.Fields(line)[0] //check:fails
}

func Bearer(header string) string {
	if header == "" {
		return ""
	}
	return strings.SplitN(header, " ", 2)[1] //check:fails
}

func Columns(r io.Reader) (out []string) {
	for lines := bufio.NewScanner(r); lines.Scan(); {
		cells := strings.Split(lines.Text(), ",")
		if len(cells) < 2 {
			continue
		}
		out = append(out, cells[2]) //check:fails
	}
	return out
}

func Comments(r io.Reader) (n int) {
	for lines := bufio.NewScanner(r); lines.Scan(); {
		if lines.Text()[0] == '#' { //check:fails
			n++
		}
	}
	return n
}

func Settings(text string) (values []string) {
	for line := range strings.SplitSeq(text, "\n") {
		values = append(values, strings.Split(line, "=")[1]) //check:fails
	}
	return values
}

func Initials(name string) (initials string) {
	for _, word := range strings.Split(name, " ") {
		initials += word[:1] //check:fails
	}
	return initials
}

var pair = regexp.MustCompile(`^(\w+)=(\w+)$`)

func Third(s string) string {
	if m := pair.FindStringSubmatch(s); m != nil {
		return m[3] //check:fails
	}
	return ""
}

func Second(s string) string {
	if !pair.MatchString(s) {
		return ""
	}
	return pair.FindStringSubmatch(s)[2]
}

func Checked(s string) string {
	if !strings.Contains(s, "=") {
		return ""
	}
	return strings.Split(s, "=")[1] + s[:strings.Index(s, "=")]
}

func Remove(names []string, name string) []string {
	i := slices.Index(names, name)
	return append(names[:i], names[i+1:]...) //check:fails
}

func find(names []string, name string) int {
	for i, n := range names {
		if n == name {
			return i
		}
	}
	return -1
}

func Lookup(names []string, name string) string {
	return names[find(names, name)] //check:fails
}

func Ceiling(s []int, x int) int {
	return s[sort.Search(len(s), func(i int) bool { return s[i] >= x })] //check:fails
}

func Nearest(s []int, x int) int {
	if len(s) == 0 {
		return 0
	}
	i, _ := slices.BinarySearch(s, x)
	return s[i] //check:fails
}

func Choice(options []string, answer string) (string, error) {
	n, err := strconv.Atoi(answer)
	if err != nil || n > len(options) {
		return "", errShort
	}
	return options[n-1], nil //check:fails
}

func Workers(jobs int) int {
	n, _ := strconv.Atoi(os.Getenv("WORKERS"))
	return jobs / n //check:fails
}

func Sized(text string) []int {
	n, err := strconv.Atoi(text)
	if err != nil {
		return nil
	}
	return make([]int, n) //check:fails
}

func Payload(b []byte) []byte {
	if len(b) < 4 {
		return nil
	}
	return b[4 : 4+binary.BigEndian.Uint16(b[2:])] //check:fails
}

func Options(b []byte) (kinds []byte) {
	for len(b) >= 2 {
		kinds = append(kinds, b[0])
		b = b[2+int(b[1]):] //check:fails
	}
	return kinds
}

func Header(b []byte) []byte {
	if len(b) < 20 {
		return nil
	}
	return b[int(b[0]&0x0f)*4:] //check:fails
}

func Varint(b []byte) []byte {
	size, n := binary.Uvarint(b)
	if n <= 0 {
		return nil
	}
	return b[n : n+int(size)] //check:fails
}

func Extent(b []byte) []byte {
	if len(b) < 16 {
		return nil
	}
	offset, size := int64(binary.LittleEndian.Uint64(b)), int64(binary.LittleEndian.Uint64(b[8:]))
	if offset < 0 || size < 0 || offset+size > int64(len(b)) {
		return nil
	}
	return b[offset : offset+size] //check:fails
}

func Rows(b []byte) []byte {
	if len(b) < 8 {
		return nil
	}
	w, h := int(binary.BigEndian.Uint32(b)), int(binary.BigEndian.Uint32(b[4:]))
	return make([]byte, w*h) //check:fails
}

var classes [128]uint8

func Class(s string) (sum uint8) {
	for _, r := range s {
		sum += classes[r] //check:fails
	}
	return sum
}

func Letters(word string) (counts [26]int) {
	for i := range len(word) {
		counts[word[i]-'a']++ //check:fails
	}
	return counts
}

func Nonce(token string) ([]byte, error) {
	raw, err := base64.StdEncoding.DecodeString(token)
	if err != nil {
		return nil, err
	}
	return raw[12:], nil //check:fails
}

func First(body []byte) (string, error) {
	var reply struct{ Choices []string }
	if err := json.Unmarshal(body, &reply); err != nil {
		return "", err
	}
	return reply.Choices[0], nil //check:fails
}

func Chomp(r io.Reader) ([]byte, error) {
	buf := make([]byte, 64)
	n, err := r.Read(buf)
	if err != nil {
		return nil, err
	}
	return buf[:n-1], nil //check:fails
}

func Shard(shards []string, key string) string {
	if len(shards) == 0 {
		return ""
	}
	h := fnv.New64a()
	h.Write([]byte(key))
	return shards[int(h.Sum64())%len(shards)] //check:fails
}

func Rotate(letter, by int) byte {
	if letter < 0 || letter >= 26 || by < 0 || by >= 26 {
		return 0
	}
	return "abcdefghijklmnopqrstuvwxyz"[(letter-by)%26] //check:fails
}

func Brackets(s string) bool {
	var open []rune
	for _, r := range s {
		if r == '(' {
			open = append(open, r)
		} else if r == ')' {
			open = open[:len(open)-1] //check:fails
		}
	}
	return len(open) == 0
}

func MeanOfPositive(s []int) int {
	sum, n := 0, 0
	for _, x := range s {
		if x > 0 {
			sum, n = sum+x, n+1
		}
	}
	return sum / n //check:fails
}

func Samples(size int, format string) int {
	var width int
	switch format {
	case "u8":
		width = 1
	case "s16":
		width = 2
	}
	return size / width //check:fails
}

func Pick(names []string, prefix string) string {
	var matching []string
	for _, name := range names {
		if strings.HasPrefix(name, prefix) {
			matching = append(matching, name)
		}
	}
	return matching[rand.Intn(len(matching))] //check:fails
}

func MonthName(t time.Time) string {
	return months[t.Month()] //check:fails
}

func word(b []byte) uint16 {
	return uint16(b[0])<<8 | uint16(b[1]) //check:fails
}

func Port(b []byte) uint16 {
	if len(b) < 3 {
		return 0
	}
	return word(b[2:])
}

func Magic(b []byte) uint32 {
	if len(b) < 2 {
		return 0
	}
	return binary.BigEndian.Uint32(b) //check:fails
}
