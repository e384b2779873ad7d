// Package synthetic writes Go functions of extreme size, as code generators do.
package synthetic

import (
	"fmt"
	"strings"
)

// Comments that end the lines whose verdict is known.
const (
	Panics = "// panics" // for some input, so it must not be proved
	Safe   = "// safe"   // for a reason so plain that it must be
)

// A Program is a file of the package p.
type Program struct{ Name, Source string }

// Long returns functions of about so many statements, of several shapes.
func Long(statements int) []Program {
	// Each step holds so many statements, and %[1]d is its number.
	shape := func(name string, size int, step string) Program {
		var body strings.Builder
		for i := range statements / size {
			fmt.Fprintf(&body, "\t"+step+"\n", i)
		}
		return program(name, body.String())
	}
	return []Program{
		shape("straight line", 2, "x += s[i] + %[1]d\n\ti++"),
		shape("branches", 3, "if i < len(s) && s[i] > %[1]d {\n\t\ti++\n\t\tx += i\n\t}"),
		shape("loops in a row", 4, "for k := i; k < len(s); k++ {\n\t\tx += s[k] + %[1]d\n\t}"),
		shape("fields and calls", 4, "if r.at < len(r.data) {\n\t\tx += r.data[r.at] + %[1]d\n\t\tr.at++\n\t}\n\tr.skip(x)"),
		stateMachine(statements / 4),
	}
}

func stateMachine(states int) Program {
	var body strings.Builder
	body.WriteString("\tfor state := 0; i < len(s); {\n\t\tswitch state {\n")
	for state := range states {
		fmt.Fprintf(&body, "\t\tcase %d:\n\t\t\tx += s[i]\n\t\t\ti += %d\n\t\t\tstate = %d\n", state, 1+state%3, (7*state+1)%states)
	}
	return program("state machine", body.String()+"\t\t}\n\t}\n")
}

// Deep returns functions with loops nested to the given depth.
func Deep(depth int) []Program {
	// In a level's text, %[1]d is its number and %[2]d that of the level around it.
	shape := func(name, level string) Program {
		body := "\tk0 := i\n"
		for n := 1; n <= depth; n++ {
			body += fmt.Sprintf("\t"+level+"\n", n, n-1)
		}
		return program(name, body+fmt.Sprintf("\tx += s[k%d+1] %s\n", depth, Panics)+strings.Repeat("\t}\n", depth))
	}
	return []Program{
		shape("nested loops", "for k%[1]d := 0; k%[1]d < len(s); k%[1]d++ {\n\tx += s[k%[1]d] + k%[2]d"),
		shape("nested loops, each from the last", "for k%[1]d := k%[2]d; k%[1]d < len(s); k%[1]d++ {\n\tx += s[k%[1]d]\n\ti++"),
	}
}

func program(name, body string) Program {
	return Program{name, `package p

type reader struct {
	data []int
	at   int
}

func (r *reader) skip(n int) { r.at += n & 1 }

func F(s, t []int, r *reader, table [8]int) (x int) {
	i := 0
` + body + `	x += table[x&7] ` + Safe + `
	return x + t[i] ` + Panics + `
}
`}
}
