package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const tutorialPath = "../../docs/tutorial.md"

var updateTutorial = flag.Bool("update-tutorial", false, "put the present output into the tutorial")

// TestTutorial does what the tutorial prints: it saves the Go block, applies each diff, and runs each command.
func TestTutorial(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile(tutorialPath)
	if err != nil {
		t.Fatal(err)
	}
	dir, code, commands := t.TempDir(), "", 0
	environment := append(os.Environ(), "POLYAN_CACHE="+t.TempDir(), "GOPROXY=off")
	fenced := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	actual := fenced.ReplaceAllStringFunc(string(page), func(block string) string {
		match := fenced.FindStringSubmatch(block)
		switch language, text := match[1], match[2]; language {
		case "go":
			code = text
		case "diff":
			code = patched(t, code, text)
		case "console":
			if err := os.WriteFile(filepath.Join(dir, "frames.go"), []byte(code), 0o666); err != nil {
				t.Fatal(err)
			}
			commands++
			return "```console\n" + transcript(t, dir, environment, text) + "```"
		}
		return block
	})
	if *updateTutorial {
		if err := os.WriteFile(tutorialPath, []byte(actual), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if actual != string(page) || commands == 0 {
		t.Errorf("the tutorial should read as follows, which -update-tutorial brings about:\n%s", actual)
	}
}

// patched applies a diff whose parts, between lines of "...", each fit in one place.
func patched(t *testing.T, code, diff string) string {
	for part := range strings.SplitSeq(diff, " ...\n") {
		var before, after string
		for line := range strings.Lines(part) {
			if line[0] != '+' {
				before += line[1:]
			}
			if line[0] != '-' {
				after += line[1:]
			}
		}
		if strings.Count(code, before) != 1 {
			t.Fatalf("this does not fit in one place:\n%s", part)
		}
		code = strings.Replace(code, before, after, 1)
	}
	return code
}

// transcript runs the commands of a block, and returns them with their output. One may end in a grep.
func transcript(t *testing.T, dir string, environment []string, block string) (text string) {
	for line := range strings.Lines(block) {
		typed, isCommand := strings.CutPrefix(strings.TrimSpace(line), "$ ")
		if !isCommand {
			continue
		}
		typed, pattern, _ := strings.Cut(typed, " 2>&1 | grep -E ")
		words := strings.Fields(typed)
		command := exec.Command(words[0], words[1:]...)
		command.Dir, command.Env = dir, environment
		output, err := command.CombinedOutput()
		if command.ProcessState == nil || command.ProcessState.ExitCode() > exitFindings {
			t.Fatalf("%s: %v\n%s", typed, err, output)
		}
		text += line
		for printed := range strings.Lines(string(output)) {
			if regexp.MustCompile(strings.Trim(pattern, "'")).MatchString(printed) {
				text += printed
			}
		}
	}
	return text
}
