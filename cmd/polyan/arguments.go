package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

// newFlags returns a set whose errors are left to [misused].
func newFlags() *flag.FlagSet {
	flags := flag.NewFlagSet("polyan", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return flags
}

// misused answers a command line that asks for help or is wrong, and returns the exit status.
func misused(command, usage string, err error) int {
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(usage)
		return exitClean
	}
	return complain(fmt.Sprintf("%v\nRun '%s -help' for usage.", err, command))
}

// parseWords parses flags that may come before, between and after other words, and returns the words.
func parseWords(flags *flag.FlagSet, args []string) ([]string, error) {
	return parseWordsFunc(flags, args, func(string) bool { return false })
}

// parseWordsFunc also takes an argument for a word if isWord says so, even if it starts with a minus sign.
func parseWordsFunc(flags *flag.FlagSet, args []string, isWord func(string) bool) (words []string, err error) {
	for len(args) > 0 {
		if args[0] == "--" {
			return append(words, args[1:]...), nil
		}
		end := 0
		for end < len(args) && args[end] != "--" && !isWord(args[end]) {
			end++
		}
		if err := flags.Parse(args[:end]); err != nil {
			return nil, err
		}
		if args = args[end-flags.NArg():]; len(args) > 0 && args[0] != "--" {
			words, args = append(words, args[0]), args[1:]
		}
	}
	return words, nil
}

// pathFlag refuses what shows that the path was left out: nothing, as from a shell variable
// that is not set, or the flag or pattern that comes next.
func pathFlag(flags *flag.FlagSet, name string, path *string) {
	flags.Func(name, "", func(value string) error {
		if *path = value; value == "" || value[0] == '-' || strings.HasSuffix(value, "...") {
			return fmt.Errorf("want a path, as in -%s=PATH", name)
		}
		return nil
	})
}

// oneOf returns the function for a flag that sets target to one of the choices.
func oneOf[T ~int](target *T, names string, choices ...T) func(string) error {
	return func(name string) error {
		i := slices.Index(strings.Split(names, ", "), name)
		if i < 0 {
			return errors.New("want one of " + names)
		}
		*target = choices[i]
		return nil
	}
}
