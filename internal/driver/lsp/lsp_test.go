package lsp

import (
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/internal/driver/lsp/lsptest"
	"github.com/polyan/polyan/internal/driver/source"
	"github.com/polyan/polyan/internal/testing/testenv"
)

const buggy = `package m

func Sum(s []int) (sum int) {
	for i := 0; i <= len(s); i++ {
		sum += len("é😀") + s[i]
	}
	return sum
}
`

// An editor is a client of a server in this process, on a module of its own.
type editor struct {
	*lsptest.Client
	t       *testing.T
	dir     string
	input   io.WriteCloser
	orderly chan bool
}

func start(t *testing.T, archive string) *editor {
	t.Parallel()
	return serve(t, testenv.Module(t, archive))
}

func serve(t *testing.T, dir string) *editor {
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	e := &editor{lsptest.New(clientIn, clientOut), t, dir, clientOut, make(chan bool, 1)}
	go func() {
		e.orderly <- Serve(serverIn, serverOut, Options{})
		close(e.orderly)
		serverOut.Close()
	}()
	t.Cleanup(func() {
		clientOut.Close()
		<-e.orderly
	})
	return e
}

func startInitialized(t *testing.T, archive string) *editor {
	e := start(t, archive)
	e.call("initialize", `{"capabilities":{"textDocument":{
		"hover":{"contentFormat":["markdown"]}, "publishDiagnostics":{"relatedInformation":true}, "codeAction":{"codeActionLiteralSupport":{}}
	}}}`)
	return e
}

func (e *editor) path(name string) string { return filepath.Join(e.dir, name) }

func (e *editor) response(id string) lsptest.Message {
	e.t.Helper()
	m, err := e.Response(id)
	if err != nil {
		e.t.Fatal(err)
	}
	return m
}

func (e *editor) call(method, params string) lsptest.Message {
	e.t.Helper()
	return e.response(e.Start(method, params))
}

func (e *editor) at(name string, line, character int) string {
	p := fmt.Sprintf(`{"line":%d,"character":%d}`, line, character)
	return fmt.Sprintf(`{"textDocument":{"uri":%q},"position":%s,"range":{"start":%[2]s,"end":%[2]s}}`, source.URI(e.path(name)), p)
}

// expect waits for diagnostics, and compares their ranges.
func (e *editor) expect(name string, ranges ...string) []lsptest.Diagnostic {
	e.t.Helper()
	diagnostics, err := e.Diagnostics(e.path(name))
	var got []string
	for _, d := range diagnostics {
		got = append(got, d.Range.String())
	}
	if err != nil || !slices.Equal(got, ranges) {
		e.t.Fatalf("%s has diagnostics %v (%v), want them at %v", name, diagnostics, err, ranges)
	}
	return diagnostics
}

func (e *editor) edit(name, text string, ranges ...string) []lsptest.Diagnostic {
	e.t.Helper()
	e.Edit(e.path(name), text)
	return e.expect(name, ranges...)
}

func TestDiagnosticsFollowTheBuffer(t *testing.T) {
	e := startInitialized(t, "-- a b/m.go --\npackage m\n")
	const name = "a b/m.go"
	d := e.edit(name, buggy, "4:22-4:26")[0]
	if r := d.RelatedInformation; d.Code != "index" || len(r) == 0 || r[0].Location.Range.Start.Line != 3 || r[0].Location.URI != source.URI(e.path(name)) {
		t.Errorf("got %+v, want an index finding related to the loop", d)
	}
	e.edit(name, strings.Replace(buggy, "<=", "<", 1))
	e.edit(name, strings.ReplaceAll(buggy, "\n", "\r\n"), "4:22-4:26")

	// While the code does not compile, what was known moves with its lines.
	e.edit(name, strings.Replace(buggy, "\n\n", "\n\nfunc half(\n", 1), "5:22-5:26")
	e.edit(name, strings.Replace(buggy, "s[i]", "s[", 1))
	for _, text := range []string{"", "pack", "package m\nimport \"", "package m\nimport \"no/such\"", "\x00\xff", "package m\nvar x = y"} {
		e.edit(name, text)
	}
	e.edit(name, buggy, "4:22-4:26")

	e.Notify("textDocument/didClose", e.at(name, 0, 0))
	e.expect(name)
}

func TestChangeOfARange(t *testing.T) {
	e := startInitialized(t, "")
	e.edit("m.go", buggy, "4:22-4:26")
	e.Notify("textDocument/didChange", fmt.Sprintf(`{"textDocument":{"uri":%q,"version":1},"contentChanges":[
		{"range":{"start":{"line":4,"character":15},"end":{"line":4,"character":17}},"text":"x"}]}`, source.URI(e.path("m.go"))))
	e.expect("m.go", "4:21-4:25")
}

func TestOtherFilesAreFollowed(t *testing.T) {
	const user = "package m\n\nimport \"m/dep\"\n\nfunc F() int { return make([]int, 4)[dep.N] }\n"
	e := startInitialized(t, "-- dep/dep.go --\npackage dep\n\nconst N = 1\n-- m.go --\npackage m\n")
	e.edit("m.go", "package m\n")
	e.edit("m.go", user) // a new import

	e.edit("dep/dep.go", "package dep\n\nconst N = 4\n")
	e.expect("m.go", "4:22-4:43")
	e.Notify("textDocument/didClose", e.at("dep/dep.go", 0, 0))
	e.expect("m.go")

	testenv.Write(t, e.dir, "-- dep/dep.go --\npackage dep\n-- dep/new.go --\npackage dep\n\nconst N = 5\n")
	e.Notify("workspace/didChangeWatchedFiles", `{"changes":[]}`)
	e.expect("m.go", "4:22-4:43")
}

// A dependency that is analysed again may come out the same, and must then keep the identity of its types.
func TestTypesStayIdenticalAcrossEdits(t *testing.T) {
	const base = "package base\n\ntype T struct{}\n"
	const top = "package m\n\nimport (\n\t\"m/base\"\n\t\"m/mid\"\n)\n\nvar _ base.T = mid.V\n"
	e := startInitialized(t, "-- base/base.go --\n"+base+"-- mid/mid.go --\npackage mid\n\nimport \"m/base\"\n\nvar V base.T\n")
	e.edit("m.go", top)
	e.edit("base/base.go", "// Moved.\n"+base)
	e.edit("m.go", top+"\nfunc F(s []int) int { return s[len(s)] }\n", "9:29-9:38")
}

func TestKindsOfFile(t *testing.T) {
	const last = "\n\nfunc last(s []int) int { return s[len(s)] }\n"
	e := startInitialized(t, "-- m.go --\npackage m\n-- c/c.go --\npackage c\n")
	e.edit("m_test.go", "package m"+last, "2:32-2:41")
	e.edit("x_test.go", "package m_test"+last, "2:32-2:41")
	e.edit("script.go", "//go:build ignore\n\npackage main"+last, "4:32-4:41")
	e.edit("excluded.go", "//go:build ignore\n\npackage m"+last)
	e.edit("p/parser.go", "package p\n//line gram.y:100"+last, "3:32-3:41")
	if enabled, _ := exec.Command("go", "env", "CGO_ENABLED").Output(); strings.TrimSpace(string(enabled)) == "1" {
		e.edit("c/c.go", "package c\n\nimport \"C\""+last, "4:32-4:41")
		e.edit("c/c.go", "package c\n\nimport \"C\"\n"+last, "5:32-5:41")
	}
}

func TestHover(t *testing.T) {
	e := startInitialized(t, "")
	e.Edit(e.path("m.go"), "package m\n\nfunc F(s []int, t [4]int, i int) int { return s[t[i&3]] }\n")
	for character, want := range map[int]string{46: "index: unknown", 50: "index: proved", 54: "index: unknown", 55: "null", 1 << 40: "null"} {
		if got := string(e.call("textDocument/hover", e.at("m.go", 2, character)).Result); !strings.Contains(got, want) {
			t.Errorf("hover at %d is %s, want %q", character, got, want)
		}
	}
	if got := fenced("s[```]"); got != "````text\ns[```]\n````" {
		t.Errorf("the text can leave its block: %q", got)
	}
}

// act returns the text after the action whose title has the given start.
func (e *editor) act(text string, line int, title string) string {
	e.t.Helper()
	var actions []codeAction
	if err := json.Unmarshal(e.call("textDocument/codeAction", e.at("m.go", line, 0)).Result, &actions); err != nil {
		e.t.Fatal(err)
	}
	i := slices.IndexFunc(actions, func(a codeAction) bool { return strings.HasPrefix(a.Title, title) })
	if i < 0 {
		e.t.Fatalf("no action %q among %+v", title, actions)
	}
	edit, old := actions[i].Edit.Changes[source.URI(e.path("m.go"))][0], source.New(text)
	return text[:edit.Range.Start.offsetIn(old)] + edit.NewText + text[edit.Range.End.offsetIn(old):]
}

func TestCodeActions(t *testing.T) {
	e := startInitialized(t, "")
	e.edit("m.go", buggy, "4:22-4:26")
	ignored := e.act(buggy, 4, "Ignore")
	e.edit("m.go", ignored)

	stale := strings.Replace(ignored, "<=", "<", 1)
	e.edit("m.go", stale, "4:2-4:50")
	if got, want := e.act(stale, 4, "Remove"), strings.Replace(buggy, "<=", "<", 1); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}

	const raw = "package m\n\nfunc F(s []int) int {\n\treturn len(`a\nb`) + s[len(s)]\n}\n"
	e.edit("m.go", raw, "4:6-4:15")
	if ignored = e.act(raw, 4, "Ignore"); !strings.Contains(ignored, "`a\nb`") {
		t.Errorf("the string has changed:\n%s", ignored)
	}
	e.edit("m.go", ignored)
}

func TestRequestsAreCancelled(t *testing.T) {
	e := startInitialized(t, "")
	// Listing and analysing the dependencies keeps the server busy for far longer than two messages take.
	slow := strings.Replace(buggy, "\n\n", "\nimport _ \"net/http\"\n", 1)
	e.Edit(e.path("m.go"), slow)
	cancelled, outdated := e.Start("textDocument/hover", e.at("m.go", 4, 23)), e.Start("textDocument/hover", e.at("m.go", 4, 23))
	e.Notify("$/cancelRequest", `{"id":`+cancelled+`}`)
	e.edit("m.go", buggy, "4:22-4:26")
	if a, b := e.response(cancelled).Error.Code, e.response(outdated).Error.Code; a != requestCancelled || b != contentModified {
		t.Errorf("got codes %d and %d", a, b)
	}
}

func TestMalformedMessages(t *testing.T) {
	e := start(t, "")
	if code := e.call("textDocument/hover", "{}").Error.Code; code != notInitialized {
		t.Errorf("before initialize, got code %d", code)
	}
	e.call("initialize", "{}")
	for _, tc := range []struct {
		body, id string
		code     int
	}{
		{`{"id":`, "null", parseError},
		{``, "null", parseError},
		{`[]`, "null", invalidRequest},
		{`{"id":{},"method":"shutdown"}`, "null", invalidRequest},
		{`{"id":"a","method":7}`, `"a"`, invalidRequest},
		{`{"id":"b"}`, `"b"`, invalidRequest},
		{`{"id":"c","method":"textDocument/rename"}`, `"c"`, methodNotFound},
		{`{"id":"d","method":"textDocument/hover"}`, `"d"`, invalidParams},
		{`{"id":"e","method":"textDocument/codeAction","params":{"range":3}}`, `"e"`, invalidParams},
		{`{"id":"f","method":"initialize"}`, `"f"`, invalidRequest},
	} {
		if e.Send(tc.body); e.response(tc.id).Error.Code != tc.code {
			t.Errorf("%s does not give code %d", tc.body, tc.code)
		}
	}
	for _, junk := range []string{"hello\n", "Content-Length: x\r\n\r\n", "Content-Length: -4\r\n\r\n", "Content-Length: 2\r\n\r\n{\"too\":\"long\"}", strings.Repeat("x", 9000)} {
		io.WriteString(e.input, junk)
		if got := e.call("textDocument/hover", e.at("unopened.go", -1, -1)); string(got.Result) != "null" {
			t.Errorf("after %.30q, got %+v", junk, got)
		}
	}
	for _, method := range []string{"textDocument/didOpen", "textDocument/didChange", "textDocument/didClose", "$/cancelRequest", "unheard/of"} {
		for _, params := range []string{"null", "3", `{"textDocument":{"uri":"untitled:1","text":""}}`, `{"textDocument":{"uri":"file:///no/such/dir/a.go","text":""}}`} {
			e.Notify(method, params)
		}
	}

	e.edit("m.go", buggy, "4:22-4:26")
	e.call("shutdown", "null")
	if e.Notify("exit", "null"); !<-e.orderly {
		t.Error("the exit is not orderly")
	}
}

func TestOffersOfDirectives(t *testing.T) {
	const open = "package m\n\n// F reads.\n//\n//polyan:proved\nfunc F(s []int, i int) int {\n\treturn s[i]\n}\n"
	e := startInitialized(t, "")
	for _, title := range []string{"Add //polyan:requires i >= 0 && i < len(s) to F", "Add //polyan:assume i >= 0 && i < len(s)"} {
		e.edit("m.go", open, "6:8-6:12")
		e.edit("m.go", e.act(open, 6, title))
	}
}
