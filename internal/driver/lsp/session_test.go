package lsp

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/polyan/polyan/internal/driver/lsp/lsptest"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// await returns the next message of a method whose parameters hold some text.
func (e *editor) await(method, text string) lsptest.Message {
	e.t.Helper()
	m, err := e.Await(func(m lsptest.Message) bool { return m.Method == method && strings.Contains(string(m.Params), text) })
	if err != nil {
		e.t.Fatalf("waiting for %s with %s: %v", method, text, err)
	}
	return m
}

func (e *editor) changeOnDisk(archive string) {
	testenv.Write(e.t, e.dir, archive)
	e.Notify("workspace/didChangeWatchedFiles", `{"changes":[]}`)
}

// expectNotice waits for the one diagnostic that says why m.go is not analysed.
func (e *editor) expectNotice(severity int, cause string) {
	e.t.Helper()
	if d := e.expect("m.go", "0:0-0:9")[0]; d.Severity != severity || !strings.Contains(d.Message, cause) {
		e.t.Errorf("got %+v, want the severity %d and the cause %q", d, severity, cause)
	}
}

func TestWithoutTheGoCommand(t *testing.T) {
	path := os.Getenv("PATH")
	t.Setenv("PATH", t.TempDir())
	e := serve(t, testenv.Module(t, ""))
	e.call("initialize", "{}")
	e.Edit(e.path("m.go"), buggy)
	e.expectNotice(severityError, "not on PATH")
	e.await("window/showMessage", `"type":1,"message":"polyan: the go command is needed`)

	os.Setenv("PATH", path)
	e.changeOnDisk("")
	e.expect("m.go", "4:22-4:26")
}

func TestTroubleElsewhereShows(t *testing.T) {
	e := startInitialized(t, "-- other.go --\npackage m\n\nvar x = y\n")
	e.Edit(e.path("m.go"), buggy)
	e.expectNotice(severityInformation, "undefined: y")
	e.changeOnDisk("-- go.mod --\nmodul m\n")
	e.expectNotice(severityError, "go.mod")
	e.changeOnDisk("-- go.mod --\nmodule renamed\n\ngo 1.24\n-- other.go --\npackage m\n\nimport _ \"renamed/dep\"\n-- dep/dep.go --\npackage dep\n")
	e.expect("m.go", "4:22-4:26")
}

func TestSettingsAreFollowed(t *testing.T) {
	e := startInitialized(t, "-- polyan.toml --\nchecks = [\"divide\"]\n")
	e.edit("m.go", buggy)
	e.changeOnDisk("-- polyan.toml --\nchekcs = []\n")
	e.expectNotice(severityError, `unknown key "chekcs"`)
	e.changeOnDisk("-- polyan.toml --\nexclude = [\"m.go\"]\n")
	e.expect("m.go")

	const known = `{"format": "polyan-baseline", "version": 1, "findings": [%s]}`
	e.changeOnDisk("-- polyan.toml --\nbaseline = \"known.json\"\n-- known.json --\n" + fmt.Sprintf(known, ""))
	e.expect("m.go", "4:22-4:26")
	e.changeOnDisk("-- known.json --\n" + fmt.Sprintf(known, `{"package":"m","function":"m.Sum","kind":"index","code":"s[i]","verdict":"fails"}`))
	e.expect("m.go")
}

func TestMovedFile(t *testing.T) {
	e := startInitialized(t, "-- m.go --\n"+buggy)
	e.edit("m.go", buggy, "4:22-4:26")
	if err := os.Rename(e.path("m.go"), e.path("sum.go")); err != nil {
		t.Fatal(err)
	}
	e.Notify("workspace/didRenameFiles", `{"files":[]}`)
	e.expect("m.go")
	e.edit("sum.go", buggy, "4:22-4:26") // while the old buffer is still open
}

func TestProgressOfAColdStart(t *testing.T) {
	e := start(t, "")
	e.call("initialize", `{"capabilities":{"window":{"workDoneProgress":true},"experimental":{"polyanAnalysis":true}}}`)
	e.Edit(e.path("m.go"), buggy)
	e.Send(fmt.Sprintf(`{"id":%s,"result":null}`, e.await("window/workDoneProgress/create", "").ID))
	e.await("$/progress", `"kind":"begin"`)
	e.await("$/progress", `"kind":"end"`)
	e.await("polyan/analysis", `"state":"analysed","checks":[{"range":{"start":{"line":4,"character":22},"end":{"line":4,"character":26}},"verdict":"fails"}]`)
}

func TestClientWithFewCapabilities(t *testing.T) {
	e := start(t, "")
	e.call("initialize", `{"capabilities":{"workspace":{"applyEdit":true},"experimental":7}}`)
	if d := e.edit("m.go", buggy, "4:22-4:26")[0]; len(d.RelatedInformation) > 0 || !strings.Contains(d.Message, "\nm.go:4: ") {
		t.Errorf("got %+v, want the related place in the message", d)
	}
	var commands []json.RawMessage
	if json.Unmarshal(e.call("textDocument/codeAction", e.at("m.go", 4, 0)).Result, &commands); len(commands) == 0 {
		t.Fatal("there are no commands")
	}
	e.call("workspace/executeCommand", string(commands[0]))
	e.await("workspace/applyEdit", `"newText":"\u003c"`)

	e.input.Close()
	if m, err := e.Await(func(m lsptest.Message) bool { return m.Method != "" }); err == nil {
		t.Errorf("the server sent %s, which the client did not ask for", m.Method)
	}
}

func TestEndsWithTheEditor(t *testing.T) {
	process := exec.Command(testenv.Program(t, "sleep"), "100")
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	e := start(t, "")
	e.call("initialize", fmt.Sprintf(`{"processId":%d}`, process.Process.Pid))
	process.Process.Kill()
	process.Wait()
	select {
	case <-e.orderly:
	case <-time.After(time.Minute):
		t.Error("the server outlives the editor")
	}
}
