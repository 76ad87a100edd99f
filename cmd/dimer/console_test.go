package main

import (
	"strings"
	"testing"
)

func TestBarShowsBeforeAnyProgress(t *testing.T) {
	for _, total := range []int64{0, 1000} {
		var screen strings.Builder
		a, bar := &app{stderr: &screen}, &progressBar{total: total}
		for range 2 {
			screen.Reset()
			if a.drawBar(bar, "solving"); !strings.Contains(screen.String(), "solving") {
				t.Errorf("total %d: the terminal shows %q", total, screen.String())
			}
			a.printErr("a note")
		}
	}
}
