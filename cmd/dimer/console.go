package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// sayf prints a line of the summary on standard error, unless --quiet.
func (a *app) sayf(format string, args ...any) {
	if !a.quiet {
		a.printErr(fmt.Sprintf(format, args...))
	}
}

// notef is sayf for a remark on the input.
func (a *app) notef(format string, args ...any) { a.sayf("note: "+format, args...) }

// warn prints a warning, even with --quiet.
func (a *app) warn(warning string) {
	a.warned.Store(true)
	a.printErr("warning: " + warning)
}

// printErr prints a line on standard error. Control characters, which names
// from a file may hold, never reach the terminal.
func (a *app) printErr(line string) {
	line = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, strings.TrimRight(line, "\n"))
	a.console.Lock()
	defer a.console.Unlock()
	a.bar.clear()
	fmt.Fprintln(a.stderr, line)
}

// A progressBar is what a terminal shows of long work.
type progressBar struct {
	done, total int64
	shown       *progressbar.ProgressBar
	shownTotal  int64
}

// progress returns a callback for an engine, and a function to call when the
// work ends. A bar appears only on a terminal, and only after a second. A total
// of 0 is unknown.
func (a *app) progress(label string) (update func(done, total int64), finish func()) {
	file, ok := a.stderr.(*os.File)
	if a.quiet || !ok || !term.IsTerminal(int(file.Fd())) {
		return func(int64, int64) {}, func() {}
	}
	bar := new(progressBar)
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for wait := time.Second; ; wait = 100 * time.Millisecond {
			select {
			case <-stop:
				return
			case <-time.After(wait):
				a.drawBar(bar, label)
			}
		}
	}()
	update = func(done, total int64) {
		a.console.Lock()
		defer a.console.Unlock()
		bar.done, bar.total = done, total
	}
	return update, sync.OnceFunc(func() {
		close(stop)
		<-stopped
		a.console.Lock()
		defer a.console.Unlock()
		bar.clear()
		a.bar = nil
	})
}

// drawBar ignores errors: a bar that cannot be drawn is no reason to stop.
func (a *app) drawBar(bar *progressBar, label string) {
	a.console.Lock()
	defer a.console.Unlock()
	total, done := bar.total, min(bar.done, bar.total-1) // a full bar would freeze
	if total <= 0 {
		total, done = -1, bar.done // a spinner
	}
	if total != bar.shownTotal {
		bar.clear()
		bar.shownTotal = total
		bar.shown = progressbar.NewOptions64(total, progressbar.OptionSetWriter(a.stderr),
			progressbar.OptionSetDescription(label), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetWidth(30))
	}
	a.bar = bar
	_ = bar.shown.Set64(done)
	_ = bar.shown.RenderBlank() // Set64 draws only when the percentage moves
}

func (b *progressBar) clear() {
	if b != nil && b.shown != nil {
		_ = b.shown.Clear()
	}
}
