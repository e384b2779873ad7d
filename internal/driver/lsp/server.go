// Package lsp is a language server that runs beside gopls, and adds polyan's findings.
//
// One goroutine reads messages, and never waits for analysis. Each edit replaces the snapshot of the
// buffers and cancels all work on the old one. Work on the new one takes turns at a runner.Workspace.
package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/config"
)

// Options say what to check and what to show.
type Options struct {
	Flags   config.Flags // which override each polyan.toml
	Cache   *cache.Cache
	Version string
}

type server struct {
	Options
	transport
	tasks   sync.WaitGroup
	watched sync.Map // the patterns of files that the client was asked to watch

	// These belong to the reading goroutine.
	initialized, shutDown bool
	client                initializeParams
	current               *snapshot
	orphaned              <-chan struct{} // closed once the editor's process is gone
	stopped               context.Context

	turn     chan struct{}       // held by who uses the next two
	projects map[string]*project // by their polyan.toml, or ""
	progress *progress           // nil unless the work under way is a cold start

	mu        sync.Mutex // guards the rest
	requests  map[string]context.CancelCauseFunc
	published map[string]publication   // by path
	told      map[string]bool          // the troubles that were logged
	faults    map[string]string        // those that the user has been shown, by path
	awaited   map[string]func(ok bool) // what to do on the client's answers, by id
	asked     int
}

// Serve answers a client until it says exit, closes the input or ends. It reports whether the client had
// asked for a shutdown first.
func Serve(in io.Reader, out io.Writer, options Options) (orderly bool) {
	stopped, stop := context.WithCancel(context.Background())
	s := &server{
		Options: options, transport: transport{in: bufio.NewReader(in), out: out},
		current: newSnapshot(nil), turn: make(chan struct{}, 1), projects: map[string]*project{},
		stopped:  stopped,
		requests: map[string]context.CancelCauseFunc{}, published: map[string]publication{}, told: map[string]bool{},
		faults: map[string]string{}, awaited: map[string]func(bool){},
	}
	defer func() {
		stop()
		s.current.cancel(&rpcError{requestCancelled, "the server is stopping"})
		s.tasks.Wait()
	}()
	for arrivals := s.arrivals(stopped); ; {
		select {
		case <-s.orphaned:
			return s.shutDown
		case next := <-arrivals:
			if !s.handle(next.message, next.err) {
				return s.shutDown
			}
		}
	}
}

// handle reports whether more messages are to come.
func (s *server) handle(m *message, err error) bool {
	failure, malformed := errors.AsType[*rpcError](err)
	switch {
	case malformed && m != nil:
		s.reply(m.ID, nil, failure)
	case malformed:
		s.reply(nil, nil, failure)
	case err != nil || m.Method == "exit":
		return false
	case m.Method == "":
		s.handleResponse(m)
	case m.ID == nil:
		if failure := s.handleNotification(m); failure != nil {
			s.log(fmt.Sprintf("%s is ignored: %v", m.Method, failure))
		}
	default:
		s.handleRequest(m)
	}
	return true
}

func (s *server) handleRequest(m *message) {
	switch {
	case s.shutDown:
		s.reply(m.ID, nil, &rpcError{invalidRequest, "the server has been shut down"})
	case m.Method == "initialize":
		result, failure := s.initialize(m.Params)
		s.reply(m.ID, result, failure)
	case !s.initialized:
		s.reply(m.ID, nil, &rpcError{notInitialized, "initialize must come first"})
	case m.Method == "shutdown":
		s.shutDown = true
		s.reply(m.ID, null(), nil)
	case m.Method == "textDocument/hover":
		s.answerLater(m, s.hover)
	case m.Method == "textDocument/codeAction":
		s.answerLater(m, s.codeActions)
	case m.Method == "workspace/executeCommand":
		s.executeCommand(m)
	default:
		s.reply(m.ID, nil, &rpcError{methodNotFound, "polyan does not serve " + m.Method})
	}
}

func (s *server) initialize(params json.RawMessage) (result json.RawMessage, failure *rpcError) {
	if s.initialized {
		return nil, &rpcError{invalidRequest, "the server is already initialized"}
	}
	if params != nil {
		if s.client, failure = decode[initializeParams](params); failure != nil {
			return nil, failure
		}
	}
	s.initialized = true
	s.orphaned = watchProcess(s.stopped, s.client.ProcessID)
	return fmt.Appendf(nil, `{"capabilities": %s, "serverInfo": {"name": "polyan", "version": %s}}`, s.client.offer(), encode(s.Version)), nil
}

func (s *server) handleNotification(m *message) *rpcError {
	if !s.initialized || s.shutDown {
		return nil
	}
	switch m.Method {
	case "initialized":
		s.watch("**/{*.go,*.s,go.mod,go.sum,go.work," + config.FileName + "}")
	case "$/cancelRequest":
		params, failure := decode[struct{ ID json.RawMessage }](m.Params)
		s.mu.Lock()
		defer s.mu.Unlock()
		if cancel := s.requests[string(params.ID)]; cancel != nil {
			cancel(&rpcError{requestCancelled, "the request was cancelled"})
		}
		return failure
	case "textDocument/didSave", "workspace/didChangeWatchedFiles", "workspace/didRenameFiles", "workspace/didDeleteFiles":
		// Files on disk may have changed. The buffers have not, so work under way goes on.
		s.diagnoseLater(s.current)
	case "textDocument/didOpen", "textDocument/didChange", "textDocument/didClose":
		params, failure := decode[documentParams](m.Params)
		if failure != nil {
			return failure
		}
		return s.update(m.Method, params)
	}
	return nil
}

// update moves on to a snapshot in which one document is opened, changed or closed.
func (s *server) update(method string, params documentParams) (failure *rpcError) {
	var old, changed *document
	documents := slices.Clone(s.current.documents)
	if old = s.current.find(params.Document.URI); old != nil {
		documents = slices.DeleteFunc(documents, func(d *document) bool { return d == old })
	}
	switch {
	case method == "textDocument/didOpen":
		changed, failure = openDocument(params)
	case method == "textDocument/didChange" && old != nil:
		changed, failure = old.edited(params)
	}
	if failure != nil || old == nil && changed == nil {
		return failure
	}
	if changed != nil {
		documents = slices.Insert(documents, 0, changed)
	}
	s.current.cancel(&rpcError{contentModified, "a document has changed"})
	s.current = newSnapshot(documents)
	if changed == nil {
		s.withdraw(old)
	}
	s.diagnoseLater(s.current)
	return nil
}

// A query is a request about one document.
type query struct {
	documentParams
	snapshot *snapshot
	document *document
}

func (s *server) answerLater(m *message, answer func(context.Context, query) json.RawMessage) {
	params, failure := decode[documentParams](m.Params)
	if failure == nil && params.Document.URI == "" {
		failure = &rpcError{invalidParams, "textDocument.uri is missing"}
	}
	q := query{params, s.current, s.current.find(params.Document.URI)}
	if failure != nil || q.document == nil {
		s.reply(m.ID, null(), failure)
		return
	}
	ctx, cancel := context.WithCancelCause(q.snapshot.ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.requests[string(m.ID)] = cancel
	s.tasks.Go(func() {
		result := null()
		defer func() {
			s.reply(m.ID, result, failureOf(ctx))
			cancel(nil)
			s.mu.Lock()
			defer s.mu.Unlock()
			delete(s.requests, string(m.ID))
		}()
		defer s.survive()
		result = answer(ctx, q)
	})
}

func failureOf(ctx context.Context) *rpcError {
	failure, _ := errors.AsType[*rpcError](context.Cause(ctx))
	return failure
}
