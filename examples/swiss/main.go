// Swiss pairs the next round of a Swiss tournament: players meet others with nearly
// the same score, and never someone they have met before.
//
//	go run ./examples/swiss
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/dimer-go/dimer"
)

const players = 8

// played lists the winner and the loser of each game in three rounds.
var played = [][2]int{
	{0, 4}, {1, 5}, {2, 6}, {3, 7},
	{0, 2}, {1, 3}, {4, 6}, {5, 7},
	{0, 1}, {2, 5}, {3, 4}, {6, 7},
}

func main() {
	round, wins, err := nextRound(context.Background(), played)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range round.Pairs {
		fmt.Printf("P%02d (%d) plays P%02d (%d)\n", p.U+1, wins[p.U], p.V+1, wins[p.V])
	}
}

// nextRound joins the players who have not met, at the square of the gap in their
// scores, so that two small gaps are better than one large one. If every pairing has
// a rematch, the error matches dimer.ErrInfeasible.
func nextRound(ctx context.Context, games [][2]int) (*dimer.Result, []int64, error) {
	wins := make([]int64, players)
	var met [players][players]bool
	for _, game := range games {
		wins[game[0]]++
		met[game[0]][game[1]], met[game[1]][game[0]] = true, true
	}
	g := dimer.NewGraph(players)
	for u := range players {
		for v := u + 1; v < players; v++ {
			if gap := wins[u] - wins[v]; !met[u][v] {
				g.AddEdge(u, v, gap*gap)
			}
		}
	}
	round, err := dimer.Solve(ctx, g, dimer.Options{})
	return round, wins, err
}
