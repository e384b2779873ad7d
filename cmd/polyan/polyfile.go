package main

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/polyan/polyan/cmd/polyan/internal/mps"
	"github.com/polyan/polyan/domain/polyhedra/ine"
	"github.com/polyan/polyan/internal/lp/scan"
)

// A polyFile is a cdd or lrs file, or an MPS file in the same terms.
type polyFile struct {
	ine.File
	program *mps.Program // nil unless it is an MPS file
}

// readPolyFile reads a cdd or lrs file.
func readPolyFile(path string) (ine.File, error) {
	f, err := readPolyOrMPS(path)
	if err == nil && f.program != nil {
		err = fmt.Errorf("%s is an MPS file, which only lp reads", polyFileName(path))
	}
	return f.File, err
}

// readPolyOrMPS reads a file of either format, perhaps compressed, and shows its warnings.
func readPolyOrMPS(path string) (f polyFile, err error) {
	in, name := os.Stdin, polyFileName(path)
	if path != "-" {
		if in, err = os.Open(path); err != nil {
			return f, err
		}
		defer in.Close()
	}
	f, err = decodePolyFile(in, strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".mps"))
	if fault, ok := errors.AsType[*scan.Error](err); ok {
		err = (*ine.Error)(fault)
	}
	if fault, ok := errors.AsType[*ine.Error](err); ok {
		return f, fmt.Errorf("%s:%d: %s", name, fault.Line, fault.Cause)
	} else if _, named := errors.AsType[*os.PathError](err); err != nil && !named {
		return f, fmt.Errorf("%s: %w", name, err)
	}
	for _, warning := range f.Warnings {
		inform("polyan: %s:%d: warning: %s", name, warning.Line, warning.Cause)
	}
	return f, err
}

func polyFileName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// peekSize is how much of a file may show its format.
const peekSize = 16 << 10

func decodePolyFile(raw io.Reader, namedMPS bool) (f polyFile, err error) {
	in := bufio.NewReaderSize(raw, peekSize)
	magic, _ := in.Peek(2)
	compressed := string(magic) == "\x1f\x8b"
	if compressed {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return f, err
		}
		in = bufio.NewReaderSize(unzipped, peekSize)
	}
	if start, _ := in.Peek(peekSize); !namedMPS && !mps.Resembles(bytes.NewReader(start)) {
		f.File, err = ine.Read(in)
		return f, err
	}
	p, err := mps.Read(in)
	if err == nil && compressed {
		_, err = io.Copy(io.Discard, in) // the checksum comes last
	}
	if err != nil {
		return f, err
	}
	f = polyFile{ine.File{Dimension: len(p.Columns), Rows: p.Constraints(), Objective: &ine.Objective{Form: p.Objective, Maximize: p.Maximize}}, p}
	for _, warning := range p.Warnings {
		f.Warnings = append(f.Warnings, ine.Error(warning))
	}
	return f, nil
}
