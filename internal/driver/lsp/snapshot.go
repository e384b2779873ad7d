package lsp

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/polyan/polyan/internal/driver/source"
)

// A document is one version of a buffer.
type document struct {
	uri, path string
	version   int
	text      *source.Text
	wasOnDisk atomic.Bool // at some time since the last edit
}

// openDocument returns nil for what is not the user's Go code. Directories of the module cache are read-only.
func openDocument(params documentParams) (*document, *rpcError) {
	if params.Document.Text == nil {
		return nil, &rpcError{invalidParams, "textDocument.text is missing"}
	}
	path, ok := source.Path(params.Document.URI)
	if !ok || filepath.Ext(path) != ".go" {
		return nil, nil
	}
	if dir, err := os.Stat(filepath.Dir(path)); err == nil && dir.Mode().Perm()&0o222 == 0 {
		return nil, nil
	}
	return newDocument(params.Document.URI, source.AsOnDisk(path), params.Document.Version, source.New(*params.Document.Text)), nil
}

func newDocument(uri, path string, version int, text *source.Text) *document {
	d := &document{uri: uri, path: path, version: version, text: text}
	_, err := os.Stat(path)
	d.wasOnDisk.Store(err == nil)
	return d
}

// isGone reports whether the file has been moved or deleted. Its buffer often stays open, and
// would then declare everything a second time.
func (d *document) isGone() bool {
	_, err := os.Stat(d.path)
	if err == nil {
		d.wasOnDisk.Store(true)
	}
	return err != nil && d.wasOnDisk.Load()
}

// edited takes changes of ranges too, although the server asks for whole texts.
func (d *document) edited(params documentParams) (*document, *rpcError) {
	text := d.text
	for _, change := range params.Changes {
		if change.Text == nil {
			return nil, &rpcError{invalidParams, "a change has no text"}
		}
		start, end := 0, len(text.Content)
		if change.Range != nil {
			start, end = change.Range.Start.offsetIn(text), change.Range.End.offsetIn(text)
		}
		if start > end {
			return nil, &rpcError{invalidParams, "a range ends before it starts"}
		}
		text = source.New(text.Content[:start] + *change.Text + text.Content[end:])
	}
	return newDocument(d.uri, d.path, params.Document.Version, text), nil
}

// A snapshot is the open documents at one time.
type snapshot struct {
	documents []*document // the last one changed comes first

	ctx    context.Context // done once there is a later snapshot
	cancel context.CancelCauseFunc
	queued atomic.Bool // a round of diagnostics is about to start
}

func newSnapshot(documents []*document) *snapshot {
	s := &snapshot{documents: documents}
	s.ctx, s.cancel = context.WithCancelCause(context.Background())
	return s
}

// find also compares paths, since one file can have several URIs.
func (s *snapshot) find(uri string) *document {
	if i := slices.IndexFunc(s.documents, func(d *document) bool { return d.uri == uri }); i >= 0 {
		return s.documents[i]
	}
	if path, ok := source.Path(uri); ok {
		return s.at(source.AsOnDisk(path))
	}
	return nil
}

func (s *snapshot) at(path string) *document {
	if i := slices.IndexFunc(s.documents, func(d *document) bool { return d.path == path }); i >= 0 {
		return s.documents[i]
	}
	return nil
}

// read returns the buffer of a file, or else what is on disk.
func (s *snapshot) read(path string) *document {
	if d := s.at(path); d != nil {
		return d
	}
	return &document{uri: source.URI(path), path: path, text: new(source.Reader).Read(path)}
}

func (s *snapshot) buffers() source.Overlay {
	buffers := source.Overlay{}
	for _, d := range s.documents {
		if !d.isGone() {
			buffers[d.path] = []byte(d.text.Content)
		}
	}
	return buffers
}
