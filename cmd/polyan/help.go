package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/driver/help"
	"github.com/polyan/polyan/internal/spelling"
)

// helpCommand explains a subcommand, a kind or a rule.
func helpCommand(args []string) int {
	if len(args) == 0 || args[0] == "help" || strings.HasPrefix(args[0], "-") {
		return analyze([]string{"-help"})
	}
	if command := subcommands()[args[0]]; command != nil {
		return command(append(args[1:], "-help"))
	}
	if topic, ok := help.Find(args[0]); ok {
		example := "    " + strings.NewReplacer("\n\n", "\n\n    ", "\n", "\n    ", "\t", "    ").Replace(strings.TrimSpace(topic.Example))
		fmt.Printf("The %s %s: %s\n\n%s\n\n%s\n", topic.Group, topic.Name, topic.Title, topic.Text, example)
		return exitClean
	}
	names := append(slices.Sorted(maps.Keys(subcommands())), "topics")
	for _, topic := range help.Topics() {
		names = append(names, topic.Name)
	}
	switch meant := spelling.Meant(args[0], names); {
	case args[0] == "topics":
		listTopics()
		return exitClean
	case meant != "":
		return complain(fmt.Sprintf("there is no help on %q; did you mean 'polyan help %s'?", args[0], meant))
	}
	return complain(fmt.Sprintf("there is no help on %q; 'polyan help topics' lists what there is", args[0]))
}

func listTopics() {
	headings := map[string]string{"kind": "Kinds of check, for -checks:", "rule": "Rules that make a check a bug:"}
	group := ""
	fmt.Println("'polyan help NAME' explains one of these, with an example.")
	for _, topic := range help.Topics() {
		if topic.Group != group {
			group = topic.Group
			fmt.Printf("\n%s\n", headings[group])
		}
		fmt.Printf("  %-15s%s\n", topic.Name, topic.Title)
	}
}
