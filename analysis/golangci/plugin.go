// Package golangci registers polyan as a module plugin of golangci-lint, under the name "polyan".
//
// Its settings are "report", "checks" (a list), "effort" and "generated", which mean what the flags of those
// names do. They override those of polyan.toml.
package golangci

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/hosted"
)

func init() { register.Plugin("polyan", newPlugin) }

type settings struct {
	Report    string   `json:"report"`
	Checks    []string `json:"checks"`
	Effort    *int     `json:"effort"`
	Generated *bool    `json:"generated"`
}

type plugin struct{ flags config.Flags }

func newPlugin(raw any) (register.LinterPlugin, error) {
	s, err := register.DecodeSettings[settings](raw)
	if err != nil {
		return nil, fmt.Errorf("polyan: %w", err)
	}
	flags := config.Flags{}
	if s.Report != "" {
		flags["report"] = s.Report
	}
	if len(s.Checks) > 0 {
		flags["checks"] = strings.Join(s.Checks, ",")
	}
	if s.Effort != nil {
		flags["effort"] = strconv.Itoa(*s.Effort)
	}
	if s.Generated != nil {
		flags["generated"] = strconv.FormatBool(*s.Generated)
	}
	if _, err := config.FromFlags(flags); err != nil {
		return nil, fmt.Errorf("polyan: %w", err)
	}
	return &plugin{flags}, nil
}

func (*plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

func (p *plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	analyzers := []*analysis.Analyzer{hosted.Host{Flags: p.flags, AppliesNolint: true, InlinesRelated: true}.Analyzer()}
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	digest, err := config.DigestAll(dir)
	if err != nil {
		return nil, fmt.Errorf("polyan: %w", err)
	}
	if digest != (cache.Key{}) {
		analyzers = append(analyzers, &analysis.Analyzer{
			Name: fmt.Sprintf("polyan_settings_%x", digest[:8]),
			Doc:  "do nothing; golangci-lint caches issues under the names of its analyzers, and this one changes with polyan.toml",
			Run:  func(*analysis.Pass) (any, error) { return nil, nil },
		})
	}
	return analyzers, nil
}
