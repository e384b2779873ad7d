package main

func verifyCommand(args []string) int {
	return complain("verify is not available in this version")
}
