// Package lsptest is the editor's side of the protocol, for tests and benchmarks.
package lsptest

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/textproto"
	"strconv"
	"time"

	"github.com/polyan/polyan/internal/driver/source"
)

// A Message is one that the server sent.
type Message struct {
	ID     json.RawMessage
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  struct{ Code int }
}

// A Range is a pair of positions, which count lines and UTF-16 units from 0.
type Range struct{ Start, End struct{ Line, Character int } }

func (r Range) String() string {
	return fmt.Sprintf("%d:%d-%d:%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

// A Diagnostic is a finding as an editor gets it.
type Diagnostic struct {
	Range              Range
	Severity           int
	Code, Message      string
	RelatedInformation []struct {
		Location struct {
			URI   string
			Range Range
		}
	}
}

// A Client talks to one server.
type Client struct {
	out      io.Writer
	messages chan Message
	skipped  []Message
	requests int
	versions map[string]int
}

// New returns a client that reads the server's output until it ends.
func New(in io.Reader, out io.Writer) *Client {
	c := &Client{out: out, messages: make(chan Message, 1<<12), versions: map[string]int{}}
	go func() {
		defer close(c.messages)
		reader := textproto.NewReader(bufio.NewReader(in))
		for {
			header, err := reader.ReadMIMEHeader()
			length, _ := strconv.Atoi(header.Get("Content-Length"))
			body := make([]byte, max(length, 0))
			if err == nil {
				_, err = io.ReadFull(reader.R, body)
			}
			var m Message
			if err != nil || json.Unmarshal(body, &m) != nil {
				return
			}
			c.messages <- m
		}
	}()
	return c
}

// Send frames a body, which need not be valid.
func (c *Client) Send(body string) {
	fmt.Fprintf(c.out, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

// Notify sends a notification with the given JSON.
func (c *Client) Notify(method, params string) {
	c.Send(fmt.Sprintf(`{"jsonrpc":"2.0","method":%q,"params":%s}`, method, params))
}

// Start sends a request, and returns its id.
func (c *Client) Start(method, params string) string {
	c.requests++
	c.Send(fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,"method":%q,"params":%s}`, c.requests, method, params))
	return strconv.Itoa(c.requests)
}

// Response waits for the answer to a request.
func (c *Client) Response(id string) (Message, error) {
	return c.Await(func(m Message) bool { return m.Method == "" && string(m.ID) == id })
}

// Await returns the first message that is wanted and has not been returned before.
func (c *Client) Await(wanted func(Message) bool) (Message, error) {
	patience := time.After(2 * time.Minute)
	for i := 0; ; i++ {
		if i == len(c.skipped) {
			select {
			case m, ok := <-c.messages:
				if !ok {
					return m, errors.New("the server's output ended")
				}
				c.skipped = append(c.skipped, m)
			case <-patience:
				return Message{}, errors.New("the server does not answer")
			}
		}
		if m := c.skipped[i]; wanted(m) {
			c.skipped = append(c.skipped[:i], c.skipped[i+1:]...)
			return m, nil
		}
	}
}

// Edit opens a file with the given text, or replaces its text if it is open.
func (c *Client) Edit(path, text string) {
	quoted, _ := json.Marshal(text)
	c.versions[path]++
	document := fmt.Sprintf(`"textDocument":{"uri":%q,"version":%d`, source.URI(path), c.versions[path])
	if c.versions[path] == 1 {
		c.Notify("textDocument/didOpen", fmt.Sprintf(`{%s,"languageId":"go","text":%s}}`, document, quoted))
	} else {
		c.Notify("textDocument/didChange", fmt.Sprintf(`{%s},"contentChanges":[{"text":%s}]}`, document, quoted))
	}
}

// Diagnostics waits for the next diagnostics on the present version of a file.
func (c *Client) Diagnostics(path string) ([]Diagnostic, error) {
	var params struct {
		URI         string
		Version     int
		Diagnostics []Diagnostic
	}
	_, err := c.Await(func(m Message) bool {
		params.Diagnostics = nil
		return m.Method == "textDocument/publishDiagnostics" && json.Unmarshal(m.Params, &params) == nil &&
			params.URI == source.URI(path) && params.Version == c.versions[path]
	})
	return params.Diagnostics, err
}
