// Polyan proves that Go code cannot panic over a number, and reports the places where it does.
//
// Usage:
//
//	polyan [flags] [packages]
//	go vet -vettool=$(which polyan) [packages]
//
// Run "polyan -help" for the flags.
package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/polyan/polyan/internal/report"
)

// The exit statuses.
const (
	exitClean    = 0
	exitFindings = 1
	exitError    = 2
)

func main() { os.Exit(dispatch(os.Args[1:])) }

func dispatch(args []string) int {
	if calledByVet(args) {
		return vet()
	}
	subcommands := map[string]func(args []string) int{
		"bound": boundCommand, "explain": explainCommand, "lsp": lspCommand,
		"poly": polyCommand, "repro": reproCommand, "verify": verifyCommand,
	}
	if len(args) > 0 && subcommands[args[0]] != nil {
		return subcommands[args[0]](args[1:])
	}
	return analyze(args)
}

// complain writes a message to standard error, and returns the exit status for it.
func complain(message string) int {
	lines := strings.Split(strings.ReplaceAll(message, "\t", "    "), "\n")
	for i, line := range lines {
		lines[i] = report.Printable(line)
	}
	fmt.Fprintln(os.Stderr, "polyan:", strings.Join(lines, "\n"))
	return exitError
}
