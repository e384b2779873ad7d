package lsp

import (
	"encoding/json"
	"fmt"
)

// initializeParams holds what the server needs to know of a client.
type initializeParams struct {
	ProcessID    int `json:"processId"`
	Capabilities struct {
		Workspace struct {
			ApplyEdit bool `json:"applyEdit"`
			Watching  struct {
				Dynamic bool `json:"dynamicRegistration"`
			} `json:"didChangeWatchedFiles"`
		} `json:"workspace"`
		Window struct {
			Progress bool `json:"workDoneProgress"`
		} `json:"window"`
		Document struct {
			Hover struct {
				Formats []string `json:"contentFormat"`
			} `json:"hover"`
			Diagnostics struct {
				Related bool `json:"relatedInformation"`
			} `json:"publishDiagnostics"`
			Actions struct {
				Literals  *json.RawMessage `json:"codeActionLiteralSupport"`
				Preferred bool             `json:"isPreferredSupport"`
			} `json:"codeAction"`
		} `json:"textDocument"`
		Experimental experiments `json:"experimental"`
	} `json:"capabilities"`
}

type experiments struct {
	Analysis bool `json:"polyanAnalysis"` // the client wants the notification polyan/analysis
}

// UnmarshalJSON takes any value, since the protocol lets a client put anything there.
func (e *experiments) UnmarshalJSON(data []byte) error {
	type plain experiments
	json.Unmarshal(data, (*plain)(e))
	return nil
}

func (c *initializeParams) takesActions() bool {
	return c.Capabilities.Document.Actions.Literals != nil
}

func (c *initializeParams) needsCommands() bool {
	return !c.takesActions() && c.Capabilities.Workspace.ApplyEdit
}

// offer returns the server's capabilities for this client.
func (c *initializeParams) offer() string {
	actions := `"codeActionProvider": false`
	if c.takesActions() {
		actions = `"codeActionProvider": {"codeActionKinds": ["quickfix"]}`
	} else if c.needsCommands() {
		actions = `"codeActionProvider": true, "executeCommandProvider": {"commands": ["` + applyCommand + `"]}`
	}
	// A watcher of Go files does not see their directory move.
	const anyFile = `{"filters": [{"scheme": "file", "pattern": {"glob": "**"}}]}`
	return fmt.Sprintf(`{
		"positionEncoding": "utf-16",
		"textDocumentSync": {"openClose": true, "change": 1, "save": true},
		"hoverProvider": true,
		%s,
		"workspace": {"fileOperations": {"didRename": %s, "didDelete": %[2]s}}
	}`, actions, anyFile)
}
