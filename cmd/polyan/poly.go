package main

func polyCommand(args []string) int {
	if len(args) > 0 && args[0] == "linearize" {
		return linearizeCommand(args[1:])
	}
	return complain("poly is not available in this version")
}
