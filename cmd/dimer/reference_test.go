package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dimer-go/dimer/internal/testkit"
)

// runInProcess runs a command line with nothing on standard input.
func runInProcess(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, log bytes.Buffer
	status = (&app{stdin: strings.NewReader(""), stdout: &out, stderr: &log}).run(t.Context(), args)
	return status, out.String(), log.String()
}

// forEachReferenceRow runs a subtest for each row of a table of expected results.
// A row begins with a file, relative to the table, and a command with its flags.
func forEachReferenceRow(t *testing.T, path string, test func(t *testing.T, args, rest []string)) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	if len(rows) == 0 {
		t.Fatalf("%s has no rows", path)
	}
	for _, row := range rows {
		cells := strings.Split(strings.TrimSpace(row), "\t")
		t.Run(cells[0]+" "+cells[1], func(t *testing.T) {
			args := slices.Insert(strings.Fields(cells[1]), 1, filepath.Join(filepath.Dir(path), cells[0]))
			test(t, append(args, "--json", "--timeout", "2m"), cells[2:])
		})
	}
}

// In the public data, decimals are given to nine digits or so.
func TestReferenceAnswers(t *testing.T) {
	forEachReferenceRow(t, testkit.Public(t, "answers.tsv"), func(t *testing.T, args, rest []string) {
		checkReferenceRow(t, args, 0, rest[0], strings.Contains(rest[0], "."))
	})
}

func TestReferenceCases(t *testing.T) {
	forEachReferenceRow(t, testkit.Case(t, "cases.tsv"), func(t *testing.T, args, rest []string) {
		status, err := strconv.Atoi(rest[0])
		if err != nil {
			t.Fatal(err)
		}
		checkReferenceRow(t, args, status, rest[1], false)
	})
}

// Files as other programs save them. Where a row says "A or B", the file is ambiguous.
func TestSavedFiles(t *testing.T) {
	table := testkit.Case(t, "saved/cases.tsv")
	forEachReferenceRow(t, table, func(t *testing.T, args, rest []string) {
		if public, ok := strings.CutPrefix(args[1], filepath.Join(filepath.Dir(table), "$DIMER_DATA")); ok {
			args[1] = testkit.Public(t, public)
		}
		status, stdout, stderr := runInProcess(t, args...)
		stderr = strings.ReplaceAll(stderr, args[1], "")
		holds := func(expect string) bool {
			stream, text, _ := strings.Cut(expect, "~")
			switch {
			case stream == "stdout":
				return strings.Contains(stdout, text)
			case stream == "stderr":
				return strings.Contains(stderr, text)
			case strings.HasPrefix(expect, "exit="):
				return expect == "exit="+strconv.Itoa(status)
			}
			return status == exitAnswer && compareField(stdout, expect, strings.ContainsAny(expect, "./")) == nil
		}
		if !slices.ContainsFunc(strings.Split(rest[0], " or "), holds) {
			t.Errorf("want %s, got exit status %d\n%.400s\n%s", rest[0], status, stdout, stderr)
		}
	})
}

// checkReferenceRow runs a command, and then verify on any certificate it gave.
func checkReferenceRow(t *testing.T, args []string, wantStatus int, expect string, approximate bool) {
	proof := filepath.Join(t.TempDir(), "proof.json")
	if args[0] == "solve" {
		args = append(args, "--certificate", proof)
	}
	status, stdout, stderr := runInProcess(t, args...)
	if status != wantStatus {
		t.Fatalf("exit status %d, want %d\n%s", status, wantStatus, stderr)
	}
	if strings.Contains(stderr, "warning:") {
		t.Errorf("a clean file gets a warning:\n%s", stderr)
	}
	if text, ok := strings.CutPrefix(expect, "stderr~"); ok {
		if message := strings.ReplaceAll(stderr, args[1], ""); !strings.Contains(message, text) {
			t.Fatalf("standard error lacks %q:\n%s", text, stderr)
		}
		return
	}
	if err := compareField(stdout, expect, approximate); err != nil {
		t.Error(err)
	}
	if args[0] == "solve" && status != exitUnknown {
		if status, stdout, stderr = runInProcess(t, "verify", args[1], proof, "--json"); status != exitAnswer {
			t.Fatalf("verify: exit status %d\n%s", status, stderr)
		}
		if err := compareField(stdout, expect, approximate); err != nil && !strings.HasPrefix(expect, "solutions=") { // it proves the first
			t.Errorf("verify: %v", err)
		}
	}
}

// compareField checks "field=value". A list stands for its length.
func compareField(output, expect string, approximate bool) error {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal([]byte(output), &fields); err != nil {
		return fmt.Errorf("%w in %.200s", err, output)
	}
	field, want, _ := strings.Cut(expect, "=")
	got := strings.Trim(string(fields[field]), `"`)
	if list := []json.RawMessage(nil); json.Unmarshal(fields[field], &list) == nil && list != nil {
		got = strconv.Itoa(len(list))
	}
	x, gotNumber := new(big.Rat).SetString(got)
	y, wantNumber := new(big.Rat).SetString(want)
	agree := got == want || gotNumber && wantNumber && x.Cmp(y) == 0
	if !agree && approximate && gotNumber && wantNumber {
		ratio, _ := x.Quo(x, y).Float64()
		agree = 1-1e-9 <= ratio && ratio <= 1+1e-9
	}
	if !agree {
		return fmt.Errorf("%s is %s, want %s", field, got, want)
	}
	return nil
}
