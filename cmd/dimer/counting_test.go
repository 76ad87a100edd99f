package main

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

// A row "covers=X" wants X within three standard errors, or within the bounds if there is no estimate.
func TestCountingCases(t *testing.T) {
	forEachReferenceRow(t, testkit.Case(t, "counting/cases.tsv"), func(t *testing.T, args, rest []string) {
		text, covers := strings.CutPrefix(rest[0], "covers=")
		if !covers {
			checkReferenceRow(t, args, exitAnswer, rest[0], false)
			return
		}
		if !testkit.Long() {
			args = append(args, "--steps", "5e7")
		}
		_, stdout, stderr := runInProcess(t, args...)
		var r struct {
			LogZ     float64 `json:"log_z"`
			StdError float64 `json:"std_error"`
			Lower    float64 `json:"log_lower"`
			Upper    float64 `json:"log_upper"`
		}
		want, _ := strconv.ParseFloat(text, 64)
		err := json.Unmarshal([]byte(stdout), &r)
		declined := r.StdError == 0 && strings.Contains(stderr, "warning:")
		if err != nil || want < r.Lower || want > r.Upper || !declined && math.Abs(r.LogZ-want) > 3*r.StdError {
			t.Errorf("want %v, got %s%s", want, stdout, stderr)
		}
	})
}
