package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// A choice is the value of a flag that takes one of a few words.
type choice struct {
	word  *string
	words []string
}

// choiceFlag adds a flag that sets *word to one of words; the first is the
// default. Shells complete them.
func choiceFlag(cmd *cobra.Command, word *string, name, usage string, words ...string) {
	*word = words[0]
	cmd.Flags().Var(choice{word, words}, name, usage)
	completeFlag(cmd, name, words...)
}

// completeFlag has shells offer the words as the value of a flag.
func completeFlag(cmd *cobra.Command, name string, words ...string) {
	// This fails only for a flag that is unknown or registered twice.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice) String() string { return *c.word }

func (c choice) Type() string { return strings.Join(c.words, "|") }

func (c choice) Set(word string) error {
	word = strings.ToLower(word)
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("choose from %s", strings.Join(c.words, ", "))
	}
	*c.word = word
	return nil
}
