package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is set by the linker in the builds of tools/release, and never after.
var release string

// version returns the name of the release, or else the version of the module, which the go command derives from the tag or commit.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versionLine() string {
	return fmt.Sprintf("polyan %s %s %s/%s", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
