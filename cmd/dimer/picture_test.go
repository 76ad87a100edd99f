package main

import (
	"testing"

	"github.com/dimer-go/dimer"
)

func TestBriefMarksWhatItRounds(t *testing.T) {
	for text, want := range map[string]string{
		"-10": "-10", "31330454.5": "31330454.5", "12345678901234": "12345678901234",
		"3862.3385760123": "≈3862.339", "123456789.123456": "≈123456789", "1e30": "≈1e+30",
	} {
		x, err := dimer.ParseNumber(text)
		if got := brief(x, 7); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestFromMinutes(t *testing.T) {
	if got := fromMinutes(-12.30); got < -12.5001 || got > -12.4999 {
		t.Errorf("12°30′ west is %v", got)
	}
}
