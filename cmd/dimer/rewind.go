package main

import (
	"bytes"
	"io"
	"math"
	"os"
)

// A rewinder reads the start of an input, and then all of it again. What it reads of
// a pipe goes to memory, and beyond rewindBytes to a temporary file.
type rewinder struct {
	source io.Reader
	whole  io.Reader // if source can be read at any place
	memory bytes.Buffer
	spill  *os.File
}

// rewindBytes is far beyond the head of a certificate as solve writes it.
const rewindBytes = 1 << 20

func newRewinder(source io.Reader) *rewinder {
	r := &rewinder{source: source}
	if file, ok := source.(*os.File); ok {
		info, statErr := file.Stat()
		start, seekErr := file.Seek(0, io.SeekCurrent)
		if statErr == nil && seekErr == nil && info.Mode().IsRegular() {
			r.whole = toEnd(file, start)
		}
	}
	return r
}

func toEnd(file *os.File, start int64) io.Reader {
	return io.NewSectionReader(file, start, math.MaxInt64-start)
}

func (r *rewinder) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	if r.whole == nil {
		if err := r.keep(p[:n]); err != nil {
			return 0, err
		}
	}
	return n, err
}

func (r *rewinder) keep(p []byte) (err error) {
	if r.memory.Len() < rewindBytes {
		r.memory.Write(p)
		return nil
	}
	if r.spill == nil {
		r.spill, err = os.CreateTemp("", "dimer-")
		if err != nil {
			return err
		}
		_ = os.Remove(r.spill.Name()) // Where the system allows it, no exit can leave it behind.
	}
	_, err = r.spill.Write(p)
	return err
}

// again returns the input from its start.
func (r *rewinder) again() io.Reader {
	switch {
	case r.whole != nil:
		return r.whole
	case r.spill != nil:
		return io.MultiReader(&r.memory, toEnd(r.spill, 0), r.source)
	}
	return io.MultiReader(&r.memory, r.source)
}

func (r *rewinder) close() {
	if r.spill != nil {
		r.spill.Close()
		_ = os.Remove(r.spill.Name())
	}
}
