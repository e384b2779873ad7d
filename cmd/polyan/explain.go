package main

func explainCommand(args []string) int {
	return complain("explain is not available in this version")
}
