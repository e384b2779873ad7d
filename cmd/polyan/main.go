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
)

// The exit statuses.
const (
	exitClean    = 0
	exitFindings = 1
	exitError    = 2
)

func main() { os.Exit(dispatch(os.Args[1:])) }

func dispatch(args []string) int {
	defer runtime.KeepAlive(ballast())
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
