//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/polyan/polyan/internal/testing/synthetic"
)

func (b *benchmark) std() error {
	own, peer, err := b.compare("std", b.dir, "std", false)
	if err != nil {
		return err
	}
	b.judge("cold, as a multiple of staticcheck's time", own.cold.seconds/peer.cold.seconds, 2)
	b.judge("warm, as a multiple of staticcheck's time", own.warm.seconds/peer.warm.seconds, 1.5)
	b.judge("memory in MB", own.cold.megabytes, 1000)
	return nil
}

const smallProgram = `package main

import (
	"fmt"
	"net/http"
)

func main() {
	http.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.URL.Path[1:]) })
}
`

// small is a new user's first run, nearly all of which goes to dependencies.
func (b *benchmark) small() error {
	dir := filepath.Join(b.dir, "small")
	if err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":  {Data: []byte("module small\n\ngo 1.26\n")},
		"main.go": {Data: []byte(smallProgram)},
	}); err != nil {
		return err
	}
	own, peer, err := b.compare("small", dir, ".", true)
	if err != nil {
		return err
	}
	b.judge("cold, as a multiple of staticcheck's time", own.cold.seconds/peer.cold.seconds, 1.5)
	return nil
}

// A cost is that of a tool with its own cache empty, and then full. The go command's is warm.
type cost struct{ cold, warm sample }

// compare alternates between the tools, so that a change in the machine's load falls on both.
func (b *benchmark) compare(name, dir, pattern string, tests bool) (own, peer cost, err error) {
	if err := b.install(staticcheck); err != nil {
		return own, peer, err
	}
	compile := exec.Command("go", "list", "-export", "-compiled", "-deps", pattern)
	if compile.Dir = dir; compile.Run() != nil {
		return own, peer, fmt.Errorf("%v has failed in %s", compile, dir)
	}
	samples := map[string][]sample{}
	for run := range b.runs {
		for _, state := range []string{"cold", "warm", "warm", "warm"} {
			for _, tool := range []struct{ name, flag string }{{"staticcheck", "-tests="}, {"polyan", "-test="}} {
				command := b.command(fmt.Sprint(name, run), tool.name, fmt.Sprint(tool.flag, tests), pattern)
				command.Dir = dir
				s, err := measure(command)
				if err != nil {
					return own, peer, err
				}
				samples[tool.name+" "+state] = append(samples[tool.name+" "+state], s)
			}
		}
	}
	fmt.Println(name)
	for _, row := range []string{"staticcheck cold", "polyan cold", "staticcheck warm", "polyan warm"} {
		fmt.Printf("  %-18s %v\n", row, typical(samples[row]))
	}
	costOf := func(tool string) cost { return cost{typical(samples[tool+" cold"]), typical(samples[tool+" warm"])} }
	return costOf("polyan"), costOf("staticcheck"), nil
}

func (b *benchmark) growth() error {
	fmt.Println("growth")
	var perLine []float64
	var largest sample
	for _, patterns := range [][]string{{"std"}, {"std", "cmd"}} {
		listed, err := exec.Command("go", append([]string{"list", "-compiled", "-f", `{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}`}, patterns...)...).Output()
		if err != nil {
			return err
		}
		lines := 0
		for name := range strings.Lines(string(listed)) {
			content, _ := os.ReadFile(strings.TrimSpace(name))
			lines += bytes.Count(content, []byte("\n"))
		}
		if largest, err = measure(b.command(fmt.Sprint(patterns), "polyan", append([]string{"-test=false"}, patterns...)...)); err != nil {
			return err
		}
		fmt.Printf("  %-18s %v, %d lines\n", strings.Join(patterns, " "), largest, lines)
		perLine = append(perLine, largest.seconds/float64(lines))
	}
	b.judge("time for each line, as a multiple of that on std", perLine[1]/perLine[0], 1)
	b.judge("memory in MB", largest.megabytes, 1500)
	return nil
}

func (b *benchmark) huge() error {
	fmt.Println("huge functions: 10,000 statements, or 50 loops deep")
	for _, program := range slices.Concat(synthetic.Long(10_000), synthetic.Deep(50)) {
		name := filepath.Join(b.dir, "huge.go")
		if err := os.WriteFile(name, []byte(program.Source), 0o666); err != nil {
			return err
		}
		s, err := measure(b.command("huge", "polyan", name))
		if err != nil {
			return err
		}
		b.judge(fmt.Sprintf("%s (%.0f MB), in s", program.Name, s.megabytes), s.seconds, 10)
	}
	return nil
}
