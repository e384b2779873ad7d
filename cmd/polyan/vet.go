package main

import (
	"encoding/json"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/polyan/polyan/analysis"
)

// calledByVet recognizes the three ways in which go vet runs its tool.
func calledByVet(args []string) bool {
	if slices.Equal(args, []string{"-flags"}) || slices.Equal(args, []string{"-V=full"}) {
		return true
	}
	if len(args) == 0 || !strings.HasSuffix(args[len(args)-1], ".cfg") {
		return false
	}
	info, err := os.Stat(args[len(args)-1])
	return err == nil && !info.IsDir()
}

// vet does not return unless it fails.
func vet() int {
	var options analysis.Options
	if last := &os.Args[len(os.Args)-1]; strings.HasSuffix(*last, ".cfg") {
		var err error
		if *last, options.FactsOnly, err = adjustVetConfig(*last); err != nil {
			return complain(err.Error())
		}
	}
	unitchecker.Main(analysis.New(options))
	return exitClean
}

// adjustVetConfig returns the configuration file to use, and whether only facts are wanted.
//
// go vet caches a package's result without noting whether it asked for facts alone. If it did, and the
// package is vetted later, the empty result comes back and its findings are lost. So a package
// of the main module, which is what people vet, is always analysed in full.
func adjustVetConfig(name string) (adjusted string, factsOnly bool, err error) {
	content, err := os.ReadFile(name)
	if err != nil {
		return "", false, err
	}
	var config unitchecker.Config
	if json.Unmarshal(content, &config) != nil || !config.VetxOnly {
		return name, false, nil // unitchecker words the error
	}
	inMainModule := config.ModulePath != "" && config.ModuleVersion == ""
	if m := config.Module; m != nil {
		inMainModule = m.Path != "" && m.Version == ""
	}
	if !inMainModule {
		return name, true, nil
	}
	config.VetxOnly = false
	if content, err = json.Marshal(config); err != nil {
		return "", false, err
	}
	adjusted = strings.TrimSuffix(name, ".cfg") + ".full.cfg" // in the go command's work directory, which it removes
	return adjusted, false, os.WriteFile(adjusted, content, 0o666)
}
