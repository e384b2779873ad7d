package main

import (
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

func vet() int {
	unitchecker.Main(analysis.Analyzer)
	return exitClean
}
