package journal

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/tappet-rail/tappet/internal/textfile"
)

const (
	maxRecordBytes = 16 << 20
	maxHeaderBytes = 256 << 20 // it may hold a snapshot
	maxZstdWindow  = 128 << 20
	bufferSize     = 64 << 10
)

// ErrCutOff is what Next wraps when a log stops short. All records before it were whole.
var ErrCutOff = errors.New("the log is cut off")

var errCutInHeader = errors.New("the log is cut off in its header")

func tooLarge(limit int) error {
	return fmt.Errorf("a record is larger than the limit of %d MiB", limit>>20)
}

// Reader streams a binary log, a JSON Lines log or a scenario, compressed or not.
type Reader struct {
	Header   Header
	Scenario bool

	records interface{ next() (Record, error) }
	closers []func()
}

// Open reads a file, or standard input for "-".
func Open(path string) (*Reader, error) {
	if path == "-" {
		return NewReader(os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r, err := NewReader(file)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	r.closers = append(r.closers, func() { file.Close() })
	return r, nil
}

// ReaderOf makes a log of records that another package reads. Close calls done.
func ReaderOf(header Header, next func() (Record, error), done func()) *Reader {
	return &Reader{Header: header, records: recordFunc(next), closers: []func(){done}}
}

type recordFunc func() (Record, error)

func (f recordFunc) next() (Record, error) { return f() }

// NewReader tells the format by content, and reads the header.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{}
	plain, err := r.decompress(bufio.NewReaderSize(in, bufferSize))
	if err == nil {
		err = r.open(plain)
	}
	if err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Reader) decompress(in *bufio.Reader) (*bufio.Reader, error) {
	head, _ := in.Peek(4) // a read error comes back on the next read
	switch {
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")):
		plain, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, err
		}
		r.closers = append(r.closers, plain.Close)
		return bufio.NewReaderSize(plain, bufferSize), nil
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		plain, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		return bufio.NewReaderSize(plain, bufferSize), nil
	}
	return in, nil
}

func (r *Reader) open(in *bufio.Reader) error {
	head, err := in.Peek(len(magic))
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errCutInHeader
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(head) > 0 && strings.HasPrefix(magic, string(head)):
		r.records, r.Header, err = openBinary(in)
		return err
	}
	text := bufio.NewReaderSize(textfile.NewReader(in), bufferSize)
	switch firstByte(text) {
	case '{':
		r.records, r.Header, err = openJSON(text)
		return err
	case '[':
		return errors.New("this is a JSON array; a log is JSON Lines, one record to a line")
	}
	if head, _ := text.Peek(text.Buffered()); bytes.IndexByte(head, 0) >= 0 {
		return errors.New("this is neither a Tappet log nor scenario text")
	}
	r.records, r.Scenario, r.Header.InputsOnly = newScenarioReader(text), true, true
	return nil
}

// firstByte looks past white space without consuming it, so that line numbers stay right.
func firstByte(text *bufio.Reader) byte {
	for n := 1; ; n++ {
		head, err := text.Peek(n)
		if err != nil {
			return 0
		}
		if b := head[n-1]; b != ' ' && b != '\t' && b != '\n' {
			return b
		}
	}
}

// Next returns io.EOF after the last record. It may reuse a Status input in the next call.
func (r *Reader) Next() (Record, error) { return r.records.next() }

// Close frees what Open and NewReader took.
func (r *Reader) Close() {
	for _, closer := range r.closers {
		closer()
	}
}
