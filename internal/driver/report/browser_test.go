package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/polyan/polyan/internal/testing/testenv"
)

// A browser is a tab of headless Chromium, driven by the DevTools protocol over a pair of pipes.
type browser struct {
	t       *testing.T
	in      *bufio.Reader
	out     io.Writer
	calls   int
	session string
}

func startBrowser(t *testing.T) *browser {
	program := testenv.Program(t, "chromium", "chromium-browser", "google-chrome")
	profile, err := os.MkdirTemp("", "polyan-browser") // its helpers may still write there when the test ends
	browserIn, out, errIn := os.Pipe()
	in, browserOut, errOut := os.Pipe()
	if err != nil || errIn != nil || errOut != nil {
		t.Fatal(err, errIn, errOut)
	}
	process := exec.Command(program, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--user-data-dir="+profile)
	if os.Geteuid() == 0 {
		process.Args = append(process.Args, "--no-sandbox") // it does not start as root otherwise
	}
	process.ExtraFiles = []*os.File{browserIn, browserOut}
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	browserIn.Close()
	browserOut.Close()
	t.Cleanup(func() {
		out.Close() // which makes it quit
		defer time.AfterFunc(10*time.Second, func() { process.Process.Kill() }).Stop()
		process.Wait()
		in.Close()
		os.RemoveAll(profile)
	})
	in.SetReadDeadline(time.Now().Add(2 * time.Minute))

	b := &browser{t: t, in: bufio.NewReader(in), out: out}
	tab := b.call("Target.createTarget", `{"url":"about:blank"}`).TargetID
	b.session = b.call("Target.attachToTarget", fmt.Sprintf(`{"targetId":%q,"flatten":true}`, tab)).SessionID
	b.call("Page.enable", "{}")
	return b
}

type browserResult struct {
	TargetID, SessionID string
	Result              struct{ Value string }
	ExceptionDetails    json.RawMessage
}

type browserMessage struct {
	ID     int
	Method string
	Result browserResult
	Error  json.RawMessage
}

func (b *browser) send(method, params string) {
	b.calls++
	fmt.Fprintf(b.out, `{"id":%d,"sessionId":%q,"method":%q,"params":%s}`+"\x00", b.calls, b.session, method, params)
}

func (b *browser) await(wanted func(browserMessage) bool) browserResult {
	b.t.Helper()
	for {
		var m browserMessage
		data, err := b.in.ReadBytes(0)
		if err != nil || json.Unmarshal(data[:len(data)-1], &m) != nil || m.Error != nil || m.Result.ExceptionDetails != nil {
			b.t.Fatalf("the browser says %s (%v)", data, err)
		}
		if wanted(m) {
			return m.Result
		}
	}
}

func (b *browser) call(method, params string) browserResult {
	b.t.Helper()
	b.send(method, params)
	return b.await(func(m browserMessage) bool { return m.ID == b.calls })
}

// eval returns the value of a JavaScript expression, as a string.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	quoted, _ := json.Marshal("String(" + expression + ")")
	return b.call("Runtime.evaluate", fmt.Sprintf(`{"expression":%s}`, quoted)).Result.Value
}

func (b *browser) open(url string) {
	b.t.Helper()
	b.send("Page.navigate", fmt.Sprintf(`{"url":%q}`, url))
	b.await(func(m browserMessage) bool { return m.Method == "Page.frameNavigated" })
	b.until(`document.readyState == "complete"`)
}

// until waits for a condition, as long as the browser is given to live.
func (b *browser) until(condition string) {
	b.t.Helper()
	for b.eval(condition) != "true" {
		time.Sleep(10 * time.Millisecond)
	}
}

// pointAt moves the mouse over the element that an expression gives.
func (b *browser) pointAt(element string) {
	b.t.Helper()
	b.call("Input.dispatchMouseEvent", b.eval(`(e => {
		e.scrollIntoView({block: "center"});
		const r = e.getClientRects()[0];
		return JSON.stringify({type: "mouseMoved", x: r.x + r.width/2, y: r.y + r.height/2});
	})(`+element+`)`))
}
