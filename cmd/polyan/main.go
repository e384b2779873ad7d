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
	"maps"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/spelling"
)

// The exit statuses.
const (
	exitClean    = 0
	exitFindings = 1
	exitError    = 2
)

func main() { os.Exit(dispatch(os.Args[1:])) }

func subcommands() map[string]func(args []string) int {
	return map[string]func(args []string) int{
		"bound": boundCommand, "explain": explainCommand, "help": helpCommand, "lsp": lspCommand,
		"poly": polyCommand, "repro": reproCommand, "verify": verifyCommand,
		"version": func(args []string) int { return analyze(append(args, "-version")) },
	}
}

func dispatch(args []string) int {
	// The commands that load no Go code have small heaps, and fresh pages would cost them more than collecting does.
	if len(args) == 0 || !slices.Contains([]string{"bound", "poly", "verify"}, args[0]) {
		defer runtime.KeepAlive(tuneCollector())
	}
	if calledByVet(args) {
		return vet()
	}
	if len(args) > 0 && subcommands()[args[0]] != nil {
		return subcommands()[args[0]](args[1:])
	}
	if meant := misspeltCommand(args, slices.Sorted(maps.Keys(subcommands()))); meant != "" {
		return complain(fmt.Sprintf("%s is neither a command nor a package; did you mean 'polyan %s'?", args[0], meant))
	}
	return analyze(args)
}

// misspeltCommand returns the command that the first argument is close to, unless that names a package.
func misspeltCommand(args, commands []string) string {
	if len(args) == 0 || strings.ContainsAny(args[0], "-./") {
		return ""
	}
	meant := spelling.Meant(args[0], commands)
	if meant == "" || exec.Command("go", "list", "-find", "--", args[0]).Run() == nil {
		return ""
	}
	return meant
}
