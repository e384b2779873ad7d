package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestReadmeShowsARealFinding(t *testing.T) {
	t.Parallel()
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command("polyan", "./testdata/src/demo")
	command.Dir, command.Env = "../..", append(os.Environ(), "POLYAN_CACHE=off")
	output, _ := command.CombinedOutput()
	if want := "$ polyan ./testdata/src/demo\n" + string(output) + "```"; !strings.Contains(string(readme), want) {
		t.Errorf("the README lacks\n%s", want)
	}
}
