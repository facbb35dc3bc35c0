package maps

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"github.com/klauspost/compress/zstd"
)

const maxZstdWindow = 128 << 20

// unpack tells compression by content. Call done when the text has been read.
func unpack(in io.Reader) (plain io.Reader, done func(), err error) {
	buffered := bufio.NewReaderSize(in, maxLineBytes)
	head, _ := buffered.Peek(8) // a read error comes back on the next read
	begins := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case begins("\x1f\x8b"):
		plain, err = gzip.NewReader(buffered)
	case begins("\x28\xb5\x2f\xfd"):
		decoder, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, nil, err
		}
		return decoder, decoder.Close, nil
	case begins("BZh") && bytes.HasSuffix(head, []byte("1AY&")):
		plain = bzip2.NewReader(buffered)
	case begins("PK\x03\x04"):
		return unzip(buffered)
	case begins("\xfd7zXZ"), begins("7z\xbc\xaf"), begins("Rar!\x1a"):
		err = errors.New("this is packed with xz, 7-Zip or RAR; unpack it first, or use gzip, zstd, bzip2 or zip")
	case begins("\xd0\xcf\x11\xe0"):
		err = errWorkbook
	default:
		plain = buffered
	}
	return plain, func() {}, err
}

var errWorkbook = errors.New("this is a workbook; save its sheet as CSV, with the times in full")

// unzip needs a copy on disk, because an archive's directory is at its end.
func unzip(in io.Reader) (plain io.Reader, done func(), err error) {
	file, err := newScratchFile()
	if err != nil {
		return nil, nil, err
	}
	defer func() {
		if err != nil {
			file.drop()
		}
	}()
	size, err := io.Copy(file, in)
	if err != nil {
		return nil, nil, err
	}
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, nil, err
	}
	var members []*zip.File
	for _, member := range archive.File {
		if member.Name == "[Content_Types].xml" || member.Name == "mimetype" {
			return nil, nil, errWorkbook
		}
		if !member.FileInfo().IsDir() && !strings.HasPrefix(path.Base(member.Name), ".") {
			members = append(members, member)
		}
	}
	if len(members) != 1 {
		return nil, nil, fmt.Errorf("the zip archive holds %d files, and must hold one", len(members))
	}
	plain, err = members[0].Open()
	return plain, file.drop, err
}

// scratchFile is a temporary file that does not outlive the process, where the system allows that.
type scratchFile struct {
	*os.File
	unlinked bool
}

func newScratchFile() (*scratchFile, error) {
	file, err := os.CreateTemp("", "tappet-*")
	if err != nil {
		return nil, fmt.Errorf("this recording needs a temporary file; TMPDIR says where: %w", err)
	}
	return &scratchFile{file, os.Remove(file.Name()) == nil}, nil
}

func (f *scratchFile) drop() {
	if f.Close(); !f.unlinked {
		_ = os.Remove(f.Name()) // nothing more can be done about it
	}
}
