package main

func reproCommand(args []string) int {
	return complain("repro is not available in this version")
}
