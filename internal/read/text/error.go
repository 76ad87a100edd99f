// Package text turns a file as it was saved into lines of UTF-8. It undoes
// compression, encodings and line ends, and enforces the limits on them.
package text

import (
	"fmt"
	"strconv"
)

// An Error is a fault in the content of a file.
type Error struct {
	Line  int // from 1, or 0 if no one line is at fault
	Cause string
	Limit bool // the content may be sound, but is past a stated limit
}

func (e *Error) Error() string { return e.Cause }

// Errorf returns an [Error] at the given line.
func Errorf(line int, format string, args ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Limitf is [Errorf] for content that has crossed a limit. What a header merely
// claims has crossed none.
func Limitf(line int, format string, args ...any) error {
	return &Error{Line: line, Cause: fmt.Sprintf(format, args...), Limit: true}
}

// Show quotes the start of a user's text for a message.
func Show[Text string | []byte](s Text) string {
	const most = 40
	if len(s) > most {
		return strconv.Quote(string(s[:most])) + "..."
	}
	return strconv.Quote(string(s))
}

// Plural writes a count with its noun.
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
