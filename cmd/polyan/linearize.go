package main

func linearizeCommand(args []string) int {
	return complain("linearize is not available in this version")
}
