package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/polyan/polyan/internal/driver/atomicfile"
)

type cacheResponse struct {
	ID            int64
	KnownCommands []string `json:",omitempty"`
	Miss          bool     `json:",omitempty"`
	OutputID      []byte   `json:",omitempty"`
	Size          int64    `json:",omitempty"`
	DiskPath      string   `json:",omitempty"`
}

// cacheProgram is a GOCACHEPROG that stands in for a team's remote cache with the directory of its argument.
func cacheProgram() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	check(out.Encode(cacheResponse{KnownCommands: []string{"get", "put"}}))
	for in.More() {
		var request struct {
			ID, BodySize       int64
			Command            string
			ActionID, OutputID []byte
		}
		check(in.Decode(&request))
		action := filepath.Join(os.Args[1], fmt.Sprintf("%x.action", request.ActionID))
		response := cacheResponse{OutputID: request.OutputID, Size: request.BodySize, DiskPath: filepath.Join(os.Args[1], fmt.Sprintf("%x", request.OutputID))}
		if request.Command == "put" {
			var body []byte
			if request.BodySize > 0 {
				check(in.Decode(&body))
			}
			record, _ := json.Marshal(response)
			check(atomicfile.Write(response.DiskPath, body))
			check(atomicfile.Write(action, record))
		} else if record, err := os.ReadFile(action); err == nil {
			check(json.Unmarshal(record, &response))
		} else {
			response = cacheResponse{Miss: true}
		}
		response.ID = request.ID
		check(out.Encode(response))
	}
}
