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
	"os"
	"runtime"
	"slices"
)

// The exit statuses.
const (
	exitClean    = 0
	exitFindings = 1
	exitError    = 2
)

func main() { os.Exit(dispatch(os.Args[1:])) }

func dispatch(args []string) int {
	// The commands that load no Go code have small heaps, and fresh pages would cost them more than collecting does.
	if len(args) == 0 || !slices.Contains([]string{"bound", "poly", "verify"}, args[0]) {
		defer runtime.KeepAlive(tuneCollector())
	}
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
	if len(args) > 0 && args[0] == "help" {
		return dispatch(append(args[1:], "-help"))
	} else if slices.Equal(args, []string{"version"}) {
		return analyze([]string{"-version"})
	}
	return analyze(args)
}
