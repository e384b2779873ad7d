package main

func lspCommand(args []string) int {
	return complain("lsp is not available in this version")
}
