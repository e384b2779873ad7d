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

	"github.com/polyan/polyan/internal/testing/synthetic"
)

// std alternates between the tools, so that a change in the machine's load falls on both.
// Cold means an empty cache of the tool's own; the go command's is warm.
func (b *benchmark) std() error {
	if err := b.install(staticcheck); err != nil {
		return err
	}
	if err := exec.Command("go", "list", "-export", "-compiled", "std").Run(); err != nil {
		return err
	}
	samples := map[string][]sample{}
	for run := range b.runs {
		for _, state := range []string{"cold", "warm", "warm", "warm"} {
			for _, tool := range [][]string{{"staticcheck", "-tests=false", "std"}, {"polyan", "-test=false", "std"}} {
				s, err := measure(b.command(fmt.Sprint("std", run), tool[0], tool[1:]...))
				if err != nil {
					return err
				}
				samples[tool[0]+" "+state] = append(samples[tool[0]+" "+state], s)
			}
		}
	}
	fmt.Println("std")
	for _, name := range []string{"staticcheck cold", "polyan cold", "staticcheck warm", "polyan warm"} {
		fmt.Printf("  %-18s %v\n", name, typical(samples[name]))
	}
	ratio := func(state string) float64 {
		return typical(samples["polyan "+state]).seconds / typical(samples["staticcheck "+state]).seconds
	}
	b.judge("cold, as a multiple of staticcheck's time", ratio("cold"), 2)
	b.judge("warm, as a multiple of staticcheck's time", ratio("warm"), 1.5)
	b.judge("memory in MB", typical(samples["polyan cold"]).megabytes, 1000)
	return nil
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
