package main

import (
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/polyan/polyan/internal/cache"
	"github.com/polyan/polyan/internal/lsp"
)

const lspUsage = `Usage: polyan lsp [flags]

Serves an editor over standard input and output, beside gopls. The flags
-report, -checks, -tags and -generated mean what they do in 'polyan -help'.
`

func lspCommand(args []string) int {
	options := lsp.Options{Version: version()}
	flags := newFlags(&options.Config, &options.Report)
	flags.Bool("stdio", true, "") // some clients add it unasked
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(lspUsage)
		return exitClean
	}
	if err == nil && flags.NArg() > 0 {
		err = fmt.Errorf("lsp takes no arguments, but got %q", flags.Arg(0))
	}
	if err != nil {
		return complain(err.Error() + "\nRun 'polyan lsp -help' for usage.")
	}
	if options.Config.Cache, err = cache.FromEnvironment(); err != nil {
		complain("the cache is not in use: " + err.Error())
	}
	go options.Config.Cache.Trim()
	if isTerminal(os.Stdin) {
		inform("polyan lsp is waiting for an editor's messages; Ctrl-D ends it")
	}
	if !lsp.Serve(os.Stdin, os.Stdout, options) {
		return 1 // as the protocol has it
	}
	return exitClean
}
