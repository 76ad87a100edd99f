package main

import (
	"bytes"
	"testing"
)

func TestDominoesCoverTheBoard(t *testing.T) {
	board, err := tile(t.Context(), 8, 8, 1)
	if err != nil {
		t.Fatal(err)
	}
	dominoes := 0
	for r, row := range board {
		for c, half := range row {
			if half == '<' && row[c+1] == '>' || half == '^' && board[r+1][c] == 'v' {
				dominoes++
			}
		}
	}
	if dominoes != 32 {
		t.Errorf("%d dominoes in %q", dominoes, board)
	}
}

// A 3×4 board has 11 tilings. Of 1,100 draws each should get 100, give or take 9.5.
func TestTilingsAreEquallyLikely(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(1100) {
		board, err := tile(t.Context(), 3, 4, seed)
		if err != nil {
			t.Fatal(err)
		}
		seen[string(bytes.Join(board, []byte("/")))]++
	}
	for board, times := range seen {
		if len(seen) != 11 || times < 62 || times > 138 {
			t.Errorf("%s came %d times, as one of %d", board, times, len(seen))
		}
	}
}
