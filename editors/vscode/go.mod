// This file keeps the go command out of node_modules, where some packages ship Go code.
module github.com/polyan/polyan/editors/vscode

go 1.26.0
