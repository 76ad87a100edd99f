// Pack is the part of scripts/release for which systems share no tool. Given a built
// binary, it archives the binary's folder in the current one, as a zip for Windows and
// otherwise a tar.gz, and prints the archive's line for SHA256SUMS. The same files
// give the same bytes. With -sum, it only prints that line for a file.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"
)

func main() {
	log.SetFlags(0)
	var err error
	switch args := os.Args[1:]; {
	case len(args) == 1:
		err = run(args[0], os.Stdout)
	case len(args) == 2 && args[0] == "-sum":
		err = printSum(args[1], os.Stdout)
	default:
		log.Fatal("usage: pack BINARY, or pack -sum FILE")
	}
	if err != nil {
		log.Fatal("pack: ", err)
	}
}

func printSum(path string, sums io.Writer) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(sums, "%x  %s\n", sha256.Sum256(data), filepath.Base(path))
	return err
}

// An entry is a file of an archive.
type entry struct {
	name string
	mode fs.FileMode
	data []byte
}

func run(binary string, sums io.Writer) error {
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return err
	}
	built := map[string]string{}
	for _, s := range info.Settings {
		built[s.Key] = s.Value
	}
	when, err := time.Parse(time.RFC3339, cmp.Or(built["vcs.time"], "2000-01-01T00:00:00Z"))
	if err != nil {
		return err
	}
	name := fmt.Sprintf("dimer_%s_%s_%s", cmp.Or(strings.Trim(info.Main.Version, "()"), "devel"), built["GOOS"], built["GOARCH"])
	entries, err := collect(binary, name)
	if err != nil {
		return err
	}
	write, suffix := writeTar, ".tar.gz"
	if built["GOOS"] == "windows" {
		write, suffix = writeZip, ".zip"
	}
	var archive bytes.Buffer
	if err := write(&archive, entries, when); err != nil {
		return err
	}
	if err := os.WriteFile(name+suffix, archive.Bytes(), 0o666); err != nil {
		return err
	}
	return printSum(name+suffix, sums)
}

// collect reads the folder of the binary, and names its files as if it were top.
func collect(binary, top string) (entries []entry, err error) {
	folder := os.DirFS(filepath.Dir(binary))
	err = fs.WalkDir(folder, ".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		e := entry{name: top + "/" + path, mode: 0o644}
		if path == filepath.Base(binary) {
			e.mode = 0o755
		}
		e.data, err = fs.ReadFile(folder, path)
		entries = append(entries, e)
		return err
	})
	return entries, err
}

func writeTar(out io.Writer, entries []entry, when time.Time) error {
	compressed := gzip.NewWriter(out)
	w := tar.NewWriter(compressed)
	for _, e := range entries {
		if err := w.WriteHeader(&tar.Header{Name: e.name, Mode: int64(e.mode), Size: int64(len(e.data)), ModTime: when}); err != nil {
			return err
		}
		if _, err := w.Write(e.data); err != nil {
			return err
		}
	}
	return errors.Join(w.Close(), compressed.Close())
}

func writeZip(out io.Writer, entries []entry, when time.Time) error {
	w := zip.NewWriter(out)
	for _, e := range entries {
		header := &zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: when}
		header.SetMode(e.mode)
		file, err := w.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := file.Write(e.data); err != nil {
			return err
		}
	}
	return w.Close()
}
