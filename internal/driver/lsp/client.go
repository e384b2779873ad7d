package lsp

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/driver/report"
)

// ask sends a request to the client. If then is set, it learns whether the answer was no error.
func (s *server) ask(method string, params json.RawMessage, then func(ok bool)) {
	s.mu.Lock()
	s.asked++
	id := encode(fmt.Sprint("polyan-", s.asked))
	if then != nil {
		s.awaited[string(id)] = then
	}
	s.mu.Unlock()
	s.write(message{ID: id, Method: method, Params: params})
}

func (s *server) handleResponse(m *message) {
	s.mu.Lock()
	then := s.awaited[string(m.ID)]
	delete(s.awaited, string(m.ID))
	s.mu.Unlock()
	if then != nil {
		then(m.Error == nil)
	}
}

// watch asks to be told of changes to the files that match a pattern, if the client can do that.
func (s *server) watch(pattern string) {
	const registration = `{"registrations": [{
		"id": %[1]s, "method": "workspace/didChangeWatchedFiles", "registerOptions": {"watchers": [{"globPattern": %[1]s}]}
	}]}`
	_, isWatched := s.watched.LoadOrStore(pattern, true)
	if s.client.Capabilities.Workspace.Watching.Dynamic && !isWatched {
		s.ask("client/registerCapability", fmt.Appendf(nil, registration, encode(pattern)), nil)
	}
}

// alarm puts the fault that keeps a file from being analysed before the user's eyes, unless that has been
// done for this file or another, and the fault has lasted since. An empty one says that it is over.
func (s *server) alarm(file, fault string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if fault == "" {
		delete(s.faults, file)
		return
	}
	if !slices.Contains(slices.Collect(maps.Values(s.faults)), fault) {
		s.notify("window/showMessage", encode(logParams{severityError, "polyan: " + inert(report.PrintableLines(fault))}))
	}
	s.faults[file] = fault
}

// inert keeps text from being read as a link, which editors follow even in a plain message.
func inert(text string) string { return strings.ReplaceAll(text, "](", "] (") }

// survive is deferred, and turns a panic into a message.
func (s *server) survive() {
	if cause := recover(); cause != nil {
		s.alarm("", fmt.Sprint("internal error: ", cause))
	}
}

// log writes a message to the client's log, unless it has done so lately.
func (s *server) log(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.told[text] {
		return
	}
	if len(s.told) > 100 {
		clear(s.told)
	}
	s.told[text] = true
	s.notify("window/logMessage", encode(logParams{severityInformation, "polyan: " + report.PrintableLines(text)}))
}
