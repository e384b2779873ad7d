package main

import (
	"fmt"
	"os"

	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/lsp"
)

const lspUsage = `Usage: polyan lsp [flags]

Serves an editor over standard input and output, beside gopls. The flags
-report, -checks, -effort, -tags, -generated and -baseline mean what they do
in 'polyan -help', and override polyan.toml.
`

func lspCommand(args []string) int {
	var chosen selection
	flags := chosen.flags("report", "generated", "baseline")
	options := lsp.Options{Flags: chosen.given, Version: version()}
	flags.Bool("stdio", true, "") // some clients add it unasked
	words, err := parseWords(flags, args)
	if len(words) > 0 {
		err = fmt.Errorf("lsp takes no arguments, but got %q", words[0])
	}
	if err != nil {
		return misused("polyan lsp", lspUsage, err)
	}
	if options.Cache, err = cache.FromEnvironment(); err != nil {
		complain("the cache is not in use: " + err.Error())
	}
	go options.Cache.Trim()
	if isTerminal(os.Stdin) {
		inform("polyan lsp is waiting for an editor's messages; Ctrl-D ends it")
	}
	if !lsp.Serve(os.Stdin, os.Stdout, options) {
		return 1 // as the protocol has it
	}
	return exitClean
}
