package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version returns the version of the module, which the go command derives from the tag or commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versionLine() string {
	return fmt.Sprintf("polyan %s %s %s/%s", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
