package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf16"

	"github.com/polyan/polyan/domain/bound"
	"github.com/polyan/polyan/internal/driver/atomicfile"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/source"
	"github.com/polyan/polyan/internal/proof/inequality"
)

const boundUsage = `polyan bound proves inequalities between real functions on a box.

Usage:
  polyan bound [flags] FILE      a FILE of "-" is standard input

A file has one statement a line, and # starts a comment. Decimals are exact.
  var x, y[1..3] in [-1, pi/2]
  let r = sqrt(1 + x^2)          + - * / ^ sqrt cbrt abs min max exp log, sin, sinh and their kin, atan2
  let f(t) = if t < 0 then 0 else t^2
  assume r <= 1.5                for the statements below
  prove r*cos(x/2) <= 1.32 or x > 1
  minimize sum(i in 1..3, f(y[i]) - y[i])

Flags:
  -certify=FILE                  write a proof for polyan verify, if every claim is proved
  -max-steps=N                   limit on the work for each claim (default 400000)
  -method=auto|bernstein|sos     both, no sums of squares, or those on every box (default auto)
  -order=N                       the highest level of the Lasserre hierarchy (default 4, or 2 with sos)
  -stats                         write boxes, semidefinite programs, steps and time to stderr

Exit status: 0 if every claim is proved, 1 if not, and 2 for errors.
`

type boundOptions struct {
	bound.Options
	path, certificate string
	stats             bool
}

func parseBoundOptions(args []string) (o boundOptions, err error) {
	flags := newFlags()
	pathFlag(flags, "certify", &o.certificate)
	flags.IntVar(&o.MaxSteps, "max-steps", bound.DefaultSteps, "")
	flags.IntVar(&o.MaxOrder, "order", 0, "")
	flags.BoolVar(&o.stats, "stats", false, "")
	flags.Func("method", "", oneOf(&o.Method, "auto, bernstein, sos", bound.Automatic, bound.Bernstein, bound.Squares))
	words, err := parseWords(flags, args)
	switch {
	case err != nil:
		return o, err
	case len(words) == 0 && o.certificate != "":
		return o, errors.New("-certify takes the name of the certificate, as in: polyan bound -certify=proof.cert FILE")
	case len(words) != 1:
		return o, fmt.Errorf("bound takes one file, not %d", len(words))
	case o.MaxSteps < 1:
		return o, errors.New("-max-steps must be positive")
	case o.MaxOrder < 0 || o.MaxOrder > 16:
		return o, errors.New("-order must be from 1 to 16")
	}
	o.path = words[0]
	if info, err := os.Stat(o.certificate); err == nil && info.IsDir() {
		o.certificate = filepath.Join(o.certificate, filepath.Base(o.name())+".cert")
	}
	if source.SameFile(o.path, o.certificate) {
		return o, fmt.Errorf("-certify would overwrite %s", o.path)
	}
	// A long search is not begun for a proof that has nowhere to go.
	if _, err := os.Stat(filepath.Dir(o.certificate)); err != nil {
		return o, fmt.Errorf("cannot write the certificate: %w", err)
	}
	return o, nil
}

func (o boundOptions) name() string {
	if o.path == "-" {
		return "stdin"
	}
	return o.path
}

func boundCommand(args []string) int {
	o, err := parseBoundOptions(args)
	if err != nil {
		return misused("polyan bound", boundUsage, err)
	}
	source, err := readProblem(o.path)
	if err != nil {
		return complain(err.Error())
	}
	start, blank := time.Now(), func() {}
	if isTerminal(os.Stderr) {
		o.Progress, blank = boundProgress(os.Stderr, o.MaxSteps, time.Now)
	}
	outcome, err := bound.Prove(context.Background(), source, o.Options)
	blank()
	if syntax, ok := errors.AsType[*bound.SyntaxError](err); ok {
		return complain(o.name() + ":" + syntax.Error())
	} else if err != nil {
		return complain(err.Error())
	}
	if err := writeBounds(os.Stdout, o.name(), outcome.Results, o.MaxSteps); err != nil {
		return complain(err.Error())
	}
	if o.stats {
		for _, r := range outcome.Results {
			inform("line %d: boxes %d, semidefinite programs %d, steps %d", r.Line, r.Boxes, r.Relaxations, r.Steps)
		}
		inform("seconds: %.3f", time.Since(start).Seconds())
	}
	return certifyBounds(outcome, o.certificate)
}

// writeBounds writes a line for each claim, and below it what is known of one that is not proved.
func writeBounds(w io.Writer, name string, results []bound.Result, maxSteps int) error {
	var b strings.Builder
	for _, r := range results {
		fmt.Fprintln(&b, report.Printable(fmt.Sprintf("%s:%d: %v: %s", name, r.Line, r.Verdict, r.Claim)))
		for _, line := range r.Explanation {
			fmt.Fprintln(&b, "    "+report.Printable(line))
		}
		if r.Verdict == bound.Unknown && r.Steps >= maxSteps {
			fmt.Fprintf(&b, "    stopped at -max-steps=%d\n", maxSteps)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func certifyBounds(outcome *bound.Report, path string) int {
	certificate, proved := outcome.Certificate()
	switch {
	case !proved && path != "":
		inform("polyan: %s is not written, because not every claim is proved", path)
		return exitFindings
	case !proved:
		return exitFindings
	case path != "":
		if err := atomicfile.Write(path, certificate); err != nil {
			return complain(err.Error())
		}
	}
	return exitClean
}

// readProblem reads UTF-8, or UTF-16 with a byte-order mark, and no more of it than shows that it is too long.
func readProblem(path string) (_ string, err error) {
	in := os.Stdin
	if path != "-" {
		if in, err = os.Open(path); err != nil {
			return "", err
		}
		defer in.Close()
	}
	content, err := io.ReadAll(io.LimitReader(in, 2*inequality.MaxSourceSize+16))
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(content) >= 2 && order.Uint16(content) == '\ufeff' && err == nil {
			units := make([]uint16, len(content)/2)
			err = binary.Read(bytes.NewReader(content), order, units)
			return string(utf16.Decode(units)), err
		}
	}
	return string(content), err
}

// boundProgress returns functions that keep the state of a search on one line of a terminal, once it has
// taken half a second, and that blank it again.
func boundProgress(w io.Writer, maxSteps int, now func() time.Time) (update func(bound.Progress), blank func()) {
	next, width := now().Add(time.Second/2), 0
	update = func(state bound.Progress) {
		if t := now(); t.After(next) {
			line := fmt.Sprintf("line %d: %d of %d boxes open, %d of %d steps", state.Line, state.Open, state.Boxes, state.Steps, maxSteps)
			next, width = t.Add(time.Second/10), max(width, len(line))
			fmt.Fprintf(w, "\r%-*s", width, line)
		}
	}
	blank = func() {
		if width > 0 {
			fmt.Fprint(w, "\r"+strings.Repeat(" ", width)+"\r")
		}
	}
	return update, blank
}
