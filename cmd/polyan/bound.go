package main

func boundCommand(args []string) int {
	return complain("bound is not available in this version")
}
