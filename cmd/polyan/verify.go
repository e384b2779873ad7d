package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/cert/inequality"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/proof/coq"
)

const verifyUsage = `polyan verify re-checks certificates, without the analyzer or any solver.

Usage:
  polyan verify [flags] FILE...    a directory stands for its .cert files, and - for standard input

Flags:
  -sources=DIR   also require that the module or workspace in DIR has the sources that were analysed
  -v             name each check that is verified, and each summary, context and invariant that is shown
  -smtlib        check nothing, but print the obligations for an SMT solver, which must answer unsat to each
  -coq           check nothing, but print a Coq file whose theorems are the claims, for coqc to check

Exit status: 0 if all obligations hold, 1 if one fails, 2 if a file is truncated, malformed or too large,
or cannot be exported.
`

// A verification adds up what some certificates show.
type verification struct {
	sources         *checkout // or nil
	verbose, smtlib bool
	coq             *coq.File // or nil

	out                 *bufio.Writer
	packages            []*cert.Report
	checks, uncertified map[string]bool
}

func verifyCommand(args []string) int {
	v := &verification{out: bufio.NewWriter(os.Stdout), checks: map[string]bool{}, uncertified: map[string]bool{}}
	files, err := v.parse(args)
	if err != nil {
		return misused("polyan verify", verifyUsage, err)
	}
	status := exitClean
	for _, file := range files {
		if err := v.file(file); err != nil {
			v.out.Flush()
			if complain(file + ": " + err.Error()); errors.Is(err, cert.ErrMalformed) || v.coq != nil {
				status = exitError
			}
			status = max(status, exitFindings)
		}
	}
	v.summarize(status == exitClean)
	// A file that lacks some of the theorems would pass coqc all the same.
	if v.coq != nil && status == exitClean {
		v.coq.WriteTo(v.out) // Flush reports an error
	}
	if err := v.out.Flush(); err != nil {
		return complain(err.Error())
	}
	return status
}

// parse takes in the flags, and returns the files to verify.
func (v *verification) parse(args []string) ([]string, error) {
	flags := newFlags()
	var sources string
	pathFlag(flags, "sources", &sources)
	flags.BoolVar(&v.verbose, "v", false, "")
	flags.BoolVar(&v.smtlib, "smtlib", false, "")
	toCoq := flags.Bool("coq", false, "")
	words, err := parseWords(flags, args)
	switch checks := sources != "" || v.verbose; {
	case err != nil:
		return nil, err
	case v.smtlib && checks:
		return nil, errors.New("-smtlib checks nothing, and cannot be combined with -sources or -v")
	case *toCoq && (checks || v.smtlib):
		return nil, errors.New("-coq checks nothing, and cannot be combined with -sources, -v or -smtlib")
	case *toCoq:
		v.coq = &coq.File{}
	}
	if sources != "" {
		if v.sources, err = openCheckout(sources); err != nil {
			return nil, err
		}
	}
	return certificateFiles(words)
}

func certificateFiles(args []string) (files []string, err error) {
	if len(args) == 0 {
		return nil, errors.New("name a certificate, or a directory that 'polyan -certify=DIR' has written")
	}
	for _, arg := range args {
		entries, err := os.ReadDir(arg)
		if err != nil {
			files = append(files, arg)
			continue
		}
		before := len(files)
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), ".cert") {
				files = append(files, filepath.Join(arg, entry.Name()))
			}
		}
		if len(files) == before {
			return nil, fmt.Errorf("the directory %s has no .cert files", arg)
		}
	}
	return files, nil
}

func (v *verification) file(name string) (err error) {
	file := os.Stdin
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return fmt.Errorf("%w: %w", cert.ErrMalformed, errors.Unwrap(err))
		}
		defer file.Close()
	}
	if info, err := file.Stat(); err == nil && info.Size() > cert.MaxSize {
		return fmt.Errorf("%w: the file is larger than %d MiB", cert.ErrMalformed, cert.MaxSize>>20)
	}
	input := bufio.NewReader(file)
	switch {
	case isBound(input):
		return v.bound(name, input)
	case v.smtlib:
		return cert.WriteSMTLIB(v.out, input)
	case v.coq != nil:
		return v.coq.AddObligations(title(name), input)
	}
	shown, err := cert.Verify(input)
	if err != nil {
		return err
	}
	if shown.Package == "" {
		v.list(name+": verified ", shown.Verified)
		return nil
	}
	return v.addPackage(shown)
}

// title returns the name of a file without its directory and extension.
func title(path string) string { return strings.TrimSuffix(filepath.Base(path), ".cert") }

// isBound reports whether the first line that is not blank or a comment is that of a certificate of polyan bound.
func isBound(input *bufio.Reader) bool {
	start, _ := input.Peek(input.Size())
	return regexp.MustCompile(`^\x{feff}?(\s|#.*\n)*polyan\s+certificate\s+bound\s`).Match(start)
}

func (v *verification) bound(name string, input io.Reader) error {
	if v.smtlib {
		return fmt.Errorf("%w: -smtlib cannot express a certificate of polyan bound", cert.ErrMalformed)
	} else if v.coq != nil {
		return v.coq.AddBound(title(name), input)
	}
	claims, err := inequality.Verify(input)
	if err == nil {
		v.list(name+": verified ", claims)
	}
	return err
}

func (v *verification) addPackage(shown *cert.Report) error {
	if v.sources != nil {
		if err := v.sources.compare(shown); err != nil {
			return err
		}
	}
	// A file can be in both a package and its variant for tests, so names are counted once.
	v.packages = append(v.packages, shown)
	for _, name := range shown.Verified {
		v.checks[shown.Package+": "+name] = true
	}
	for _, name := range shown.Uncertified {
		v.uncertified[shown.Package+": "+name] = true
	}
	return nil
}

func (v *verification) list(prefix string, items []string) {
	for _, item := range items {
		fmt.Fprintln(v.out, report.Printable(prefix+item))
	}
}

func (v *verification) summarize(allHold bool) {
	if len(v.packages) == 0 {
		return
	}
	maps.DeleteFunc(v.checks, func(name string, _ bool) bool { return v.uncertified[name] })
	linked := cert.Link(v.packages...)
	if v.verbose {
		v.list("verified: ", slices.Sorted(maps.Keys(v.checks)))
		v.list("shown: ", linked.Shown)
	}
	v.list("assumed: ", linked.Assumptions)
	v.list("not certified: ", slices.Sorted(maps.Keys(v.uncertified)))
	fmt.Fprintf(v.out, "verified %s in %s, under %s and the translation of the sources to ir",
		report.Counted(len(v.checks), "check"), report.Counted(len(v.packages), "certificate"), report.Counted(len(linked.Assumptions), "listed assumption"))
	if len(v.uncertified) > 0 {
		fmt.Fprintf(v.out, "; %s not certified", report.Counted(len(v.uncertified), "proof"))
	}
	if !allHold {
		fmt.Fprint(v.out, "; other certificates were rejected")
	}
	fmt.Fprintln(v.out)
}
