package runner

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/polyan/polyan/internal/driver/source"
)

// A Toolchain is what the go command says of itself in some directory.
type Toolchain struct {
	GOVERSION, GOOS, GOARCH, GOFLAGS string

	// Overlay holds the files of an -overlay in GOFLAGS.
	Overlay source.Overlay `json:"-"`
}

func askToolchain(ctx context.Context, dir string) (t Toolchain, err error) {
	if _, err := exec.LookPath("go"); err != nil {
		return t, errors.New("the go command is needed to find packages, but is not on PATH")
	}
	command := exec.CommandContext(ctx, "go", "env", "-json", "GOVERSION", "GOOS", "GOARCH", "GOFLAGS")
	command.Dir = dir
	output, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return t, errors.New(string(bytes.TrimSpace(exit.Stderr)))
	}
	if err == nil {
		err = json.Unmarshal(output, &t)
	}
	if err != nil {
		return t, fmt.Errorf("go env: %w", err)
	}
	if name := overlayFlag(t.GOFLAGS); name != "" {
		if t.Overlay, err = readOverlay(name); err != nil {
			return t, fmt.Errorf("the -overlay of GOFLAGS: %w", err)
		}
	}
	return t, nil
}

// overlayFlag returns the value of the last -overlay. A word of GOFLAGS may be quoted as a whole.
func overlayFlag(goflags string) (name string) {
	for _, word := range regexp.MustCompile(`'([^']*)'|"([^"]*)"|(\S+)`).FindAllStringSubmatch(goflags, -1) {
		if value, ok := strings.CutPrefix(strings.TrimLeft(strings.Join(word[1:], ""), "-"), "overlay="); ok {
			name = value
		}
	}
	return name
}

// overlayFile is the format of -overlay. An empty replacement hides the file.
type overlayFile struct{ Replace map[string]string }

func readOverlay(name string) (source.Overlay, error) {
	content, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	var file overlayFile
	if err := json.Unmarshal(content, &file); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	overlay := source.Overlay{}
	for replaced, replacement := range file.Replace {
		if replaced, err = filepath.Abs(replaced); err != nil {
			return nil, err
		}
		if overlay[replaced] = nil; replacement != "" {
			if overlay[replaced], err = os.ReadFile(replacement); err != nil {
				return nil, err
			}
		}
	}
	return overlay, nil
}

// writeOverlay puts an overlay into dir, and returns the flag that gives it to the go command.
// go/packages can do that too, but it cannot hide a file.
func writeOverlay(dir string, overlay source.Overlay) (flag string, err error) {
	file := overlayFile{map[string]string{}}
	for name, content := range overlay {
		if file.Replace[name] = ""; content != nil {
			file.Replace[name] = filepath.Join(dir, fmt.Sprint(len(file.Replace), "-", filepath.Base(name)))
			if err := os.WriteFile(file.Replace[name], content, 0o600); err != nil {
				return "", err
			}
		}
	}
	content, err := json.Marshal(file)
	if err != nil {
		return "", err
	}
	name := filepath.Join(dir, "overlay.json")
	return "-overlay=" + name, os.WriteFile(name, content, 0o600)
}

// TooNew returns what to do about a version of Go, such as "go1.27.3", if polyan's type checker is older. Else it returns nil.
func TooNew(goVersion string) error { return tooNewFor(runtime.Version(), goVersion) }

func tooNewFor(builtWith, goVersion string) error {
	builtWith, _, _ = strings.Cut(builtWith, " ") // experiments may follow
	goVersion, _, _ = strings.Cut(goVersion, " ")
	if !version.IsValid(builtWith) || version.Compare(version.Lang(goVersion), version.Lang(builtWith)) <= 0 {
		return nil
	}
	return fmt.Errorf("this code needs %s, but polyan was built with %s; rebuild polyan with %[1]s or later", goVersion, builtWith)
}
