package main

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
)

func TestRewinderGivesBackAllOfAPipe(t *testing.T) {
	want := make([]byte, 3*rewindBytes)
	_, _ = rand.NewChaCha8([32]byte{}).Read(want)
	for _, head := range []int64{0, 100, 2 * rewindBytes, 3 * rewindBytes} {
		r := newRewinder(bytes.NewReader(want))
		if _, err := io.CopyN(io.Discard, r, head); err != nil {
			t.Fatal(err)
		}
		held := r.memory.Len()
		got, err := io.ReadAll(r.again())
		r.close()
		if err != nil || !bytes.Equal(got, want) || held >= 2*rewindBytes {
			t.Errorf("after %d bytes: got %d back, held %d, error %v", head, len(got), held, err)
		}
	}
}
