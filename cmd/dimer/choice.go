package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// A choice is the value of a flag that takes one of a few words.
type choice[T comparable] struct {
	value  *T
	values []T
	words  []string
}

// choiceFlag adds a flag that sets *value to one of values, spelt as they print; the
// first is the default. Shells complete them.
func choiceFlag[T comparable](cmd *cobra.Command, value *T, name, usage string, values ...T) {
	c := choice[T]{value: value, values: values}
	for _, v := range values {
		c.words = append(c.words, fmt.Sprint(v))
	}
	*value = values[0]
	cmd.Flags().Var(c, name, usage)
	completeFlag(cmd, name, c.words...)
}

// completeFlag has shells offer the words as the value of a flag.
func completeFlag(cmd *cobra.Command, name string, words ...string) {
	// This fails only for a flag that is unknown or registered twice.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[T]) String() string { return fmt.Sprint(*c.value) }

func (c choice[T]) Type() string { return strings.Join(c.words, "|") }

func (c choice[T]) Set(word string) error {
	i := slices.Index(c.words, strings.ToLower(word))
	if i < 0 {
		return fmt.Errorf("choose from %s", strings.Join(c.words, ", "))
	}
	*c.value = c.values[i]
	return nil
}
