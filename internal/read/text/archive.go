package text

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math"
)

const (
	// maxDirectory bounds the list of members, which takes five times its size in
	// memory. That of a workbook with ten thousand sheets fits.
	maxDirectory = 8 << 20
	// maxPiped bounds an archive that must be held in memory, since its list of
	// members comes last.
	maxPiped = 1 << 30
)

// An Archive is a zip file. Reading a member fails once it exceeds its stated size.
type Archive struct {
	Files []*zip.File

	size int64
}

// IsArchive reports whether the content is a zip file.
func (s *Source) IsArchive() bool { return bytes.HasPrefix(s.Start(), []byte("PK\x03\x04")) }

// Archive opens the content as a zip file. A file on disk stays there.
func (s *Source) Archive() (*Archive, error) {
	content, err := s.randomAccess()
	if err != nil {
		return nil, err
	}
	r := &archiveReader{r: content, raw: s.raw, allowed: maxDirectory}
	archive, err := zip.NewReader(r, content.Size())
	if fault, ok := errors.AsType[*Error](err); ok {
		return nil, fault
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return nil, Errorf(0, "the zip archive is damaged: %v", err)
	}
	r.allowed = math.MaxInt64
	return &Archive{Files: archive.File, size: content.Size()}, nil
}

func (s *Source) randomAccess() (*io.SectionReader, error) {
	if file, ok := s.raw.r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok && s.Size > 0 {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil && at == s.raw.done {
			return io.NewSectionReader(file, 0, s.Size), nil
		}
	}
	content, err := io.ReadAll(io.LimitReader(s, maxPiped+1))
	if len(content) > maxPiped {
		return nil, Limitf(0, "a zip archive in a stream is limited to %d MiB: save it as a file", maxPiped>>20)
	}
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), err
}

// Fits reports whether the members together are within the limit on expansion and
// within most bytes, and returns the lower of those two limits.
func (a *Archive) Fits(most int64) (limit int64, ok bool) {
	limit = min(max(FreeExpansion, MaxRatio*a.size), most)
	left := uint64(limit)
	for _, f := range a.Files {
		if f.UncompressedSize64 > left {
			return limit, false
		}
		left -= f.UncompressedSize64
	}
	return limit, true
}

// An archiveReader gives up when the context ends, or after the bytes allowed.
type archiveReader struct {
	r       io.ReaderAt
	raw     *rawReader
	allowed int64
}

func (a *archiveReader) ReadAt(p []byte, offset int64) (int, error) {
	if err := a.raw.ctx.Err(); err != nil {
		a.raw.err = err
		return 0, err
	}
	a.allowed -= int64(len(p))
	if a.allowed < 0 {
		return 0, Limitf(0, "the zip archive lists its members in more than %d MiB, which is the limit", maxDirectory>>20)
	}
	return a.r.ReadAt(p, offset)
}
