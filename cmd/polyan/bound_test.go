package main

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/polyan/polyan/domain/bound"
)

func TestBoundProgress(t *testing.T) {
	var terminal strings.Builder
	var clock time.Time
	update, blank := boundProgress(&terminal, 99, func() time.Time { return clock })
	for _, elapsed := range []time.Duration{0, time.Second, time.Millisecond} {
		clock = clock.Add(elapsed)
		update(bound.Progress{Line: 2, Open: 3, Work: bound.Work{Steps: 20, Boxes: 7}})
	}
	blank()
	const line = "line 2: 3 of 7 boxes open, 20 of 99 steps"
	if want := "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r"; terminal.String() != want {
		t.Errorf("got %q, want %q", terminal.String(), want)
	}
}

func TestReadProblemInUTF16(t *testing.T) {
	const text = "\ufeffprove π ≥ 3\r\n"
	path := filepath.Join(t.TempDir(), "problem.txt")
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		content, _ := binary.Append(nil, order, utf16.Encode([]rune(text)))
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
		if got, err := readProblem(path); got != text || err != nil {
			t.Errorf("%v: got %q, %v", order, got, err)
		}
	}
}
