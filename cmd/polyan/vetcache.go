package main

import (
	"encoding/json"
	"os"
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/polyan/polyan/internal/driver/hosted"
)

// Go 1.26 caches the result of vetting a package without noting whether the package was named, or only
// imported. So findings would be lost where it was imported first, and shown unasked where it was named first.
//
// The two results are the same if the package has no findings, and only then is the go command given one to
// cache. Else it finds a directory in place of the file of facts, which it cannot store but still hands to the
// importers. They read the facts from beside it. Their keys now lack those facts, so they are not cached either.

// cacheForgetsRole tells Go 1.26 by a field that came with the release that mended its cache.
func cacheForgetsRole(unit *unitchecker.Config) bool { return unit.Module == nil }

// besideSuffix names the file that has the facts, whether or not the go command is to cache them.
const besideSuffix = ".facts"

// guardVetCache adapts the host, and returns the configuration file to use in place of the given one.
// All its files are in the go command's work directory, which that removes.
func guardVetCache(name string, unit *unitchecker.Config, host *hosted.Host) (string, error) {
	if unit.VetxOutput == "" {
		return name, nil
	}
	// To know that there are no findings, look for them. Other modules are seldom named, and are not worth that.
	if inMainModule := unit.ModulePath != "" && unit.ModuleVersion == ""; inMainModule {
		host.FactsOnly = false
	}
	importsAreCached := true
	for path, facts := range unit.PackageVetx {
		if info, err := os.Stat(facts); err == nil && info.IsDir() {
			unit.PackageVetx[path], importsAreCached = facts+besideSuffix, false
		}
	}
	expected := unit.VetxOutput
	unit.VetxOutput += besideSuffix
	// unitchecker writes the facts and exits after this, so they must reach their place through a link.
	host.Finished = func(diagnostics int) {
		if diagnostics > 0 || !importsAreCached || os.Link(unit.VetxOutput, expected) != nil {
			os.Mkdir(expected, 0o777) // if this fails too, the importers say that they have no facts
		}
	}
	content, err := json.Marshal(unit)
	if err == nil {
		err = os.WriteFile(unit.VetxOutput, nil, 0o666)
	}
	if err != nil {
		return "", err
	}
	adapted := strings.TrimSuffix(name, ".cfg") + ".polyan.cfg"
	return adapted, os.WriteFile(adapted, content, 0o666)
}
