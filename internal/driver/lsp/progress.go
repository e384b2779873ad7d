package lsp

import (
	"crypto/rand"
	"fmt"
	"sync"
)

// A progress shows the client how far a cold start has come. A nil one does nothing.
type progress struct {
	*transport
	token string

	mu           sync.Mutex
	begun, ended bool
	percentage   int
}

// startProgress does not wait for the client, but may use the token only once that has accepted it.
func (s *server) startProgress() *progress {
	if !s.client.Capabilities.Window.Progress {
		return nil
	}
	p := &progress{transport: &s.transport, token: rand.Text()}
	s.ask("window/workDoneProgress/create", fmt.Appendf(nil, `{"token": %q}`, p.token), p.begin)
	return p
}

func (p *progress) send(value string) {
	p.notify("$/progress", fmt.Appendf(nil, `{"token": %q, "value": %s}`, p.token, value))
}

func (p *progress) begin(accepted bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.begun = accepted; !accepted {
		return
	}
	p.send(`{"kind": "begin", "title": "polyan", "message": "analysing dependencies", "percentage": 0}`)
	if p.ended {
		p.send(`{"kind": "end"}`)
	}
}

func (p *progress) update(done, total int) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if percentage := 100 * done / max(total, 1); p.begun && percentage > p.percentage {
		p.percentage = percentage
		p.send(fmt.Sprintf(`{"kind": "report", "message": "%d of %d packages", "percentage": %d}`, done, total, percentage))
	}
}

func (p *progress) end() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ended = true; p.begun {
		p.send(`{"kind": "end"}`)
	}
}
