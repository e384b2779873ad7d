package lsp

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
)

// maxMessage is the size of the largest message that is read. A larger one is skipped.
const maxMessage = 64 << 20

// A message is a request, a notification or a response of JSON-RPC 2.0.
type message struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id,omitempty"`
	Method  string          `json:"method,omitempty"`
	Params  json.RawMessage `json:"params,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   *rpcError       `json:"error,omitempty"`
}

type rpcError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

func (e *rpcError) Error() string { return e.Message }

// The error codes of JSON-RPC and LSP.
const (
	parseError       = -32700
	invalidRequest   = -32600
	methodNotFound   = -32601
	invalidParams    = -32602
	notInitialized   = -32002
	requestCancelled = -32800
	contentModified  = -32801
)

// A transport frames messages. Unlike the usual JSON-RPC libraries it outlives bad input.
type transport struct {
	in *bufio.Reader

	mu  sync.Mutex
	out io.Writer
}

// read returns an *rpcError for a message that is malformed, after which it can be called again.
func (t *transport) read() (*message, error) {
	length, err := t.readHeader()
	if err != nil {
		return nil, err
	}
	if length > maxMessage {
		if _, err := io.CopyN(io.Discard, t.in, length); err != nil {
			return nil, err
		}
		return nil, &rpcError{invalidRequest, fmt.Sprintf("the message has %d bytes, and the limit is %d", length, maxMessage)}
	}
	body := make([]byte, length)
	if _, err := io.ReadFull(t.in, body); err != nil {
		return nil, err
	}
	var m message
	err = json.Unmarshal(body, &m)
	if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, &rpcError{parseError, err.Error()}
	}
	if len(m.ID) > 0 && !bytes.ContainsAny(m.ID[:1], `"-0123456789n`) {
		return nil, &rpcError{invalidRequest, "an id must be a number or a string"}
	}
	if err != nil || m.Method == "" && m.Result == nil && m.Error == nil {
		return &m, &rpcError{invalidRequest, "a request must be an object with a method"}
	}
	return &m, nil
}

// An arrival is a result of read.
type arrival struct {
	message *message
	err     error
}

// arrivals reads on a goroutine of its own, since nothing can interrupt a read.
func (t *transport) arrivals(ctx context.Context) <-chan arrival {
	arrivals := make(chan arrival)
	go func() {
		for {
			m, err := t.read()
			select {
			case arrivals <- arrival{m, err}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return arrivals
}

// readHeader skips all up to a header with a valid length, even if that does not start a line:
// after a wrong length, it follows the rest of a body.
func (t *transport) readHeader() (length int64, err error) {
	const name = "content-length:"
	length = -1
	for {
		line, err := t.in.ReadSlice('\n')
		if err != nil && err != bufio.ErrBufferFull {
			return 0, err
		}
		line = bytes.ToLower(bytes.TrimSpace(line))
		if len(line) == 0 && length >= 0 {
			return length, nil
		}
		if at := bytes.LastIndex(line, []byte(name)); at >= 0 {
			if length, err = strconv.ParseInt(string(bytes.TrimSpace(line[at+len(name):])), 10, 32); err != nil {
				length = -1
			}
		}
	}
}

// write ignores failure: a client that is gone closes the input too.
func (t *transport) write(m message) {
	m.Version = "2.0"
	body := encode(m)
	t.mu.Lock()
	defer t.mu.Unlock()
	fmt.Fprintf(t.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

func (t *transport) notify(method string, params json.RawMessage) {
	t.write(message{Method: method, Params: params})
}

func (t *transport) reply(id, result json.RawMessage, failure *rpcError) {
	if id == nil {
		id = null()
	}
	if failure != nil {
		result = nil
	}
	t.write(message{ID: id, Result: result, Error: failure})
}

func null() json.RawMessage { return json.RawMessage("null") }

// encode is for the types of this package, which cannot fail.
func encode[T any](value T) json.RawMessage {
	data, _ := json.Marshal(value)
	return data
}

func decode[T any](params json.RawMessage) (value T, failure *rpcError) {
	if err := json.Unmarshal(params, &value); err != nil {
		return value, &rpcError{invalidParams, err.Error()}
	}
	return value, nil
}
