package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestArchivesReadBack(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, fstest.MapFS{"dimer": {Data: []byte("code")}, "examples/a.csv": {Data: []byte("u,v")}}))
	entries, err := collect(filepath.Join(dir, "dimer"), "top")
	must(t, err)
	var tarred, zipped bytes.Buffer
	must(t, writeTar(&tarred, entries, time.Unix(1e9, 0)))
	must(t, writeZip(&zipped, entries, time.Unix(1e9, 0)))
	plain, err := gzip.NewReader(&tarred)
	must(t, err)
	fromTar := tar.NewReader(plain)
	fromZip, err := zip.NewReader(bytes.NewReader(zipped.Bytes()), int64(zipped.Len()))
	must(t, err)
	for _, want := range []entry{{"top/dimer", 0o755, []byte("code")}, {"top/examples/a.csv", 0o644, []byte("u,v")}} {
		header, err := fromTar.Next()
		must(t, err)
		data, err := io.ReadAll(fromTar)
		must(t, err)
		if header.Name != want.name || header.Mode != int64(want.mode) || !bytes.Equal(data, want.data) {
			t.Errorf("tar has %s, %o, %q; want %v", header.Name, header.Mode, data, want)
		}
		if data, err := fs.ReadFile(fromZip, want.name); !bytes.Equal(data, want.data) {
			t.Errorf("zip has %q, %v; want %v", data, err, want)
		}
	}
}
