package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/mattn/go-isatty"

	"github.com/polyan/polyan/internal/driver/report"
)

// complain writes a message to standard error, and returns the exit status for it.
func complain(message string) int {
	inform("polyan: %s", strings.ReplaceAll(message, "\t", "    "))
	return exitError
}

// inform writes a line to standard error.
func inform(format string, args ...any) {
	fmt.Fprintln(os.Stderr, report.PrintableLines(fmt.Sprintf(format, args...)))
}

func isTerminal(f *os.File) bool { return isatty.IsTerminal(f.Fd()) || isatty.IsCygwinTerminal(f.Fd()) }

// progressLine returns functions that keep a count of packages on one line of a terminal, once
// the run has taken a second, and that blank it again.
func progressLine(start time.Time) (update func(done, total int), blank func()) {
	width := 0
	update = func(done, total int) {
		if time.Since(start) > time.Second {
			width, _ = fmt.Fprintf(os.Stderr, "\ranalysed %d of %d packages", done, total)
		}
	}
	blank = func() {
		if width > 0 {
			fmt.Fprintf(os.Stderr, "\r%*s\r", width, "")
		}
	}
	return update, blank
}
