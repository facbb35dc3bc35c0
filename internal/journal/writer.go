package journal

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// Format is how a log is written. The zero Format is plain binary.
type Format struct{ JSON, Compressed bool }

// FormatFor reads a file's name: .jsonl, .ndjson or .json is JSON Lines, and .zst after it compresses.
func FormatFor(path string) Format {
	name, compressed := strings.CutSuffix(strings.ToLower(path), ".zst")
	extension := filepath.Ext(name)
	return Format{JSON: extension == ".jsonl" || extension == ".ndjson" || extension == ".json", Compressed: compressed}
}

type encoder interface {
	header(storedHeader) error
	message(kind byte, message proto.Message) error
	end() error
}

// Writer writes a log: each input, and after it the outputs of its step.
type Writer struct {
	encoder    encoder
	buffer     *bufio.Writer
	compressor *zstd.Encoder
	file       *os.File
	path       string // where file goes once it is whole; empty if it is there already
}

// NewWriter writes the header at once.
func NewWriter(out io.Writer, format Format, header Header) (*Writer, error) {
	w := &Writer{}
	if format.Compressed {
		var err error
		if w.compressor, err = zstd.NewWriter(out, zstd.WithEncoderConcurrency(1)); err != nil {
			return nil, err
		}
		out = w.compressor
	}
	w.buffer = bufio.NewWriterSize(out, bufferSize)
	w.encoder = &binaryEncoder{out: w.buffer}
	if format.JSON {
		w.encoder = jsonEncoder{w.buffer}
	}
	return w, w.encoder.header(storedHeader{Version, header})
}

// Create writes to a file, or to standard output for "-". An existing file is
// replaced only when Close succeeds.
func Create(path string, format Format, header Header) (*Writer, error) {
	if path == "-" {
		return NewWriter(os.Stdout, format, header)
	}
	file, final, err := createBeside(path)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
	}
	w, err := NewWriter(file, format, header)
	if err != nil {
		(&Writer{file: file, path: final}).Abort()
		return nil, err
	}
	w.file, w.path = file, final
	return w, nil
}

// createBeside opens a temporary file next to path, or path itself if that is a device or a pipe.
func createBeside(path string) (file *os.File, final string, err error) {
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			file, err = os.OpenFile(path, os.O_WRONLY, 0)
			return file, "", err
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, "", err
		}
		mode = info.Mode().Perm()
	}
	file, err = os.OpenFile(path+"."+rand.Text()[:8]+".partial", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return file, path, err
}

func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// WriteInput adds an input.
func (w *Writer) WriteInput(in *messages.Input) error { return w.encoder.message(frameInput, in) }

// WriteOutput adds an output of the last input's step.
func (w *Writer) WriteOutput(out *messages.Output) error { return w.encoder.message(frameOutput, out) }

// Close ends the log. If it fails, a file from Create is not left behind.
func (w *Writer) Close() error {
	defer w.Abort()
	err := errors.Join(w.encoder.end(), w.buffer.Flush())
	if w.compressor != nil && err == nil {
		err = w.compressor.Close()
	}
	if w.path == "" || err != nil {
		return err
	}
	if err := errors.Join(w.file.Sync(), w.file.Close()); err != nil {
		return err
	}
	return os.Rename(w.file.Name(), w.path)
}

// Abort drops an unfinished file. After Close it does nothing, so it can be deferred.
func (w *Writer) Abort() {
	if w.file != nil {
		w.file.Close()
	}
	if w.path != "" {
		_ = os.Remove(w.file.Name()) // gone already if it was renamed
	}
	w.file, w.path = nil, ""
}
