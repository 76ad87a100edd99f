package main

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// emit writes the result, to standard output or to the file named by -o. The
// writer keeps its first error and emit returns it, so write need not check.
func (a *app) emit(write func(w *bufio.Writer) error) error {
	a.standby.Store(nil)
	a.noteExtension()
	return a.writeFile(a.output, write)
}

// noteExtension warns of a name for -o that promises what a result is not.
func (a *app) noteExtension() {
	switch ext := strings.ToLower(filepath.Ext(a.output)); {
	case ext == ".json" && !a.json:
		a.notef("%s is not JSON; for that, say --json", a.output)
	case ext == ".xlsx" || ext == ".xls" || ext == ".gz" || ext == ".zst":
		a.notef("%s is plain text in spite of its name; a spreadsheet opens a result named .csv", a.output)
	}
}

// emitJSON emits v as one line of JSON.
func (a *app) emitJSON(v any) error {
	return a.emit(func(w *bufio.Writer) error { return a.writeJSON(w, v) })
}

// writeJSON writes a struct as one line of JSON, with any warnings on the input.
func (a *app) writeJSON(w io.Writer, v any) error {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		return err
	}
	line.Truncate(line.Len() - len("}\n"))
	line.WriteString(a.objectEnd() + "\n")
	_, err := line.WriteTo(w)
	return err
}

// objectEnd closes a JSON result. If a file was read, it lists the warnings first.
func (a *app) objectEnd() string {
	if a.warnings == nil {
		return "}"
	}
	list, _ := json.Marshal(a.warnings) // strings always can be
	return `,"warnings":` + string(list) + "}"
}

// writeFile writes a file whole or not at all: an old file is replaced only
// once the new one is complete. It keeps the old file's permissions and any
// symbolic link to it. The paths "" and "-" mean standard output.
func (a *app) writeFile(path string, write func(w *bufio.Writer) error) error {
	switch {
	case isStdout(path):
		return buffered(a.stdout, write)
	case a.memory.outputs[path] != nil:
		return buffered(a.memory.outputs[path], write)
	case path == "/dev/stderr":
		return buffered(a.stderr, write)
	}
	old, err := os.Stat(path)
	if err == nil && (!old.Mode().IsRegular() || strings.HasPrefix(path, "/dev/fd/")) {
		return writeStream(path, write)
	}
	target, err := followLinks(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	draft, err := a.drafts.create(target, old)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer os.Remove(draft.Name())
	defer draft.Close()
	if err := buffered(draft, write); err != nil {
		if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == draft.Name() {
			return cannotWrite(path, err)
		}
		return err
	}
	if err := errors.Join(draft.Sync(), draft.Close()); err != nil {
		return cannotWrite(path, err)
	}
	return cannotWrite(path, os.Rename(draft.Name(), target))
}

func isStdout(path string) bool { return path == "" || path == "-" || path == "/dev/stdout" }

// sameDestination reports whether writing to one path would undo or garble
// writing to the other.
func sameDestination(a, b string) bool {
	if isStdout(a) || isStdout(b) {
		return isStdout(a) && isStdout(b)
	}
	a, _ = followLinks(a) // a loop of links fails later, when written to
	b, _ = followLinks(b)
	dirA, nameA := filepath.Split(a)
	dirB, nameB := filepath.Split(b)
	infoA, errA := os.Stat(dirA + ".")
	infoB, errB := os.Stat(dirB + ".")
	return nameA == nameB && a != os.DevNull && errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func buffered(to io.Writer, write func(w *bufio.Writer) error) error {
	w := bufio.NewWriterSize(to, 1<<16)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

// writeStream writes to a device or pipe, which cannot be replaced.
func writeStream(path string, write func(w *bufio.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	return errors.Join(buffered(file, write), file.Close())
}

// followLinks returns where path leads, whether or not a file is there yet.
func followLinks(path string) (string, error) {
	for range 40 {
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // It is no link, so this is the end.
		}
		if !filepath.IsAbs(link) {
			dir, _ := filepath.Split(path)
			link = dir + link // not cleaned: ".." may follow a linked folder
		}
		path = link
	}
	return "", errors.New("too many symbolic links")
}

// checkDestination refuses, before any work is done, a path that cannot be
// written or that is one of the inputs.
func checkDestination(path string, inputs ...string) error {
	if path == "" || path == "-" || strings.HasPrefix(path, "/dev/") {
		return nil
	}
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		dir, _ := filepath.Split(path)
		_, err = os.Stat(dir + ".")
		return cannotWrite(path, err)
	case err != nil:
		return cannotWrite(path, err)
	case old.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, old) {
			return fmt.Errorf("cannot write %s: it is the input", path)
		}
	}
	return nil
}

// cannotWrite words err, if any, in terms of the path that the user gave.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// drafts tracks unfinished files, so that an interrupt leaves none behind.
type drafts struct {
	mu     sync.Mutex
	paths  []string
	closed bool
}

// create opens a draft beside target. Unless old is nil, it describes target.
func (d *drafts) create(target string, old fs.FileInfo) (*os.File, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return nil, errInterrupted
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		// Renaming would replace even a file that is protected against writing.
		probe, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		probe.Close()
		mode = old.Mode().Perm()
	}
	dir, _ := filepath.Split(target)
	file, err := os.OpenFile(dir+".dimer-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	d.paths = append(d.paths, file.Name())
	if old != nil {
		_ = file.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	return file, nil
}

// discard removes every draft that has not been renamed, and allows no more.
func (d *drafts) discard() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.closed = true
	for _, path := range d.paths {
		os.Remove(path)
	}
}
