package main

import (
	"errors"
	"slices"
	"testing"

	"github.com/dimer-go/dimer"
)

// The scores are 3, 2, 2, 2, 1, 1, 1, 0. The first and the last have no equal, so two
// gaps of 1 are the least there can be.
func TestFourthRound(t *testing.T) {
	round, _, err := nextRound(t.Context(), played)
	if err != nil || len(round.Pairs) != 4 || round.Cost.String() != "2" {
		t.Fatal(round, err)
	}
}

func TestRoundsRunOutWithoutRematch(t *testing.T) {
	games := slices.Clone(played)
	for range players {
		round, _, err := nextRound(t.Context(), games)
		if errors.Is(err, dimer.ErrInfeasible) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		for _, p := range round.Pairs {
			if slices.Contains(games, [2]int{p.U, p.V}) || slices.Contains(games, [2]int{p.V, p.U}) {
				t.Fatalf("%d and %d meet again", p.U, p.V)
			}
			games = append(games, [2]int{p.U, p.V})
		}
	}
	t.Error("there were more rounds than opponents")
}
