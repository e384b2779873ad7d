package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/hosted"
	"github.com/polyan/polyan/internal/driver/runner"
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

// vet leaves it to unitchecker to end the process, unless it has done all by itself.
func vet() int {
	host := hosted.Host{Flags: config.Flags{}}
	switch last := &os.Args[len(os.Args)-1]; {
	case *last == "-V=full":
		return printVetVersion()
	case strings.HasSuffix(*last, ".cfg"):
		var unit unitchecker.Config
		if content, err := os.ReadFile(*last); err != nil || json.Unmarshal(content, &unit) != nil {
			break // unitchecker words the error
		}
		if err := needsNewerGo(&unit); err != nil && unit.VetxOnly {
			return exitClean // the packages that were named will say it
		} else if err != nil {
			return complain(err.Error())
		}
		host.FactsOnly, host.Dir = unit.VetxOnly, unit.Dir
		if cacheForgetsRole(&unit) {
			var err error
			if *last, err = guardVetCache(*last, &unit, &host); err != nil {
				return complain(err.Error())
			}
		}
	}
	analyzer := host.Analyzer()
	host.Flags.Define(&analyzer.Flags, "report", "checks", "effort", "domain", "without", "generated")
	unitchecker.Main(analyzer)
	return exitClean
}

// printVetVersion prints what go vet makes part of each key of its cache, which knows nothing of polyan.toml.
func printVetVersion() int {
	build, err := cache.HashExecutable()
	if err != nil {
		return complain(err.Error())
	}
	dir, err := os.Getwd()
	if err != nil {
		return complain(err.Error())
	}
	settings, err := config.DigestAll(dir)
	if err != nil {
		return complain(err.Error())
	}
	fmt.Printf("polyan version devel buildID=%x\n", cache.NewHash().Key(build).Key(settings).Sum())
	return exitClean
}

// needsNewerGo returns an error if a unit, or one that it imports, is beyond polyan's type checker.
// The go command passes on its own version in the environment.
func needsNewerGo(unit *unitchecker.Config) error {
	tooNew := runner.TooNew(cmp.Or(os.Getenv("GOVERSION"), unit.GoVersion))
	if runner.TooNew(unit.GoVersion) != nil {
		return tooNew
	}
	for _, path := range unit.ImportMap {
		if unit.PackageVetx[path] == "" && path != "unsafe" && path != "C" {
			return tooNew
		}
	}
	return nil
}
