package journal

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// A binary log is the magic bytes and then frames: a header, inputs and outputs, an end.
//
//	kind (1) | length (4) | XOR of those five (1) | payload | CRC-32C (4)
//
// The XOR tells a damaged length from a cut. Each CRC goes on from the one
// before, so a frame that is lost, doubled or moved shows too.
const (
	magic     = "\x89TAPPET\n"
	headSize  = 6
	checkSize = 4

	frameHeader = 'H'
	frameInput  = 'I'
	frameOutput = 'O'
	frameEnd    = 'E'
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func headCheck(head []byte) byte { return head[0] ^ head[1] ^ head[2] ^ head[3] ^ head[4] }

type binaryEncoder struct {
	out   io.Writer
	frame []byte
	crc   uint32
}

func (e *binaryEncoder) header(header storedHeader) error {
	payload, err := json.Marshal(header)
	if err != nil {
		return err
	}
	if _, err := io.WriteString(e.out, magic); err != nil {
		return err
	}
	return e.finish(append(e.begin(frameHeader), payload...), maxHeaderBytes)
}

func (e *binaryEncoder) message(kind byte, message proto.Message) error {
	frame, err := proto.MarshalOptions{Deterministic: true}.MarshalAppend(e.begin(kind), message)
	if err != nil {
		return err
	}
	return e.finish(frame, maxRecordBytes)
}

func (e *binaryEncoder) end() error { return e.finish(e.begin(frameEnd), 0) }

func (e *binaryEncoder) begin(kind byte) []byte { return append(e.frame[:0], kind, 0, 0, 0, 0, 0) }

func (e *binaryEncoder) finish(frame []byte, limit int) error {
	if len(frame)-headSize > limit {
		return tooLarge(limit)
	}
	binary.LittleEndian.PutUint32(frame[1:], uint32(len(frame)-headSize))
	frame[headSize-1] = headCheck(frame)
	e.crc = crc32.Update(e.crc, castagnoli, frame)
	e.frame = binary.LittleEndian.AppendUint32(frame, e.crc)
	_, err := e.out.Write(e.frame)
	return err
}

type binaryReader struct {
	in     *bufio.Reader
	offset int64 // of the next frame
	crc    uint32
	status statusDecoder
}

func openBinary(in *bufio.Reader) (*binaryReader, Header, error) {
	r := &binaryReader{in: in, offset: int64(len(magic))}
	if _, err := in.Discard(len(magic)); err != nil {
		return nil, Header{}, errCutInHeader
	}
	kind, payload, err := r.frame(maxHeaderBytes)
	var header storedHeader
	switch {
	case errors.Is(err, ErrCutOff):
		err = errCutInHeader
	case err == nil && kind != frameHeader:
		err = errors.New("the log has no header")
	case err == nil:
		if err = json.Unmarshal(payload, &header); err == nil {
			err = checkVersion(header.Version)
		}
	}
	return r, header.Header, err
}

func (r *binaryReader) next() (Record, error) {
	start := r.offset
	kind, payload, err := r.frame(maxRecordBytes)
	if err != nil {
		return Record{}, err
	}
	var record Record
	switch kind {
	case frameInput:
		if record.Input = r.status.decode(payload); record.Input == nil {
			record.Input = &messages.Input{}
			err = proto.Unmarshal(payload, record.Input)
		}
	case frameOutput:
		record.Output = &messages.Output{}
		err = proto.Unmarshal(payload, record.Output)
	case frameEnd:
		return Record{}, r.end()
	default:
		err = fmt.Errorf("unknown kind of record %q", kind)
	}
	if err != nil {
		return Record{}, damaged(start, err)
	}
	return record, nil
}

func (r *binaryReader) end() error {
	_, err := r.in.Peek(1)
	if err == nil {
		return fmt.Errorf("byte %d: more follows the end of the log; logs cannot be joined end to end", r.offset)
	}
	return r.readError(err, io.EOF)
}

// frame returns a payload that is valid until the next call.
func (r *binaryReader) frame(limit int) (kind byte, payload []byte, err error) {
	head, err := r.in.Peek(headSize)
	if err != nil {
		return 0, nil, r.readError(err, nil)
	}
	length := int64(binary.LittleEndian.Uint32(head[1:]))
	switch {
	case headCheck(head) != head[headSize-1] || head[0] == 0:
		return 0, nil, damaged(r.offset, errChecksum)
	case length > int64(limit):
		return 0, nil, damaged(r.offset, tooLarge(limit))
	}
	frame, err := r.take(headSize + int(length) + checkSize)
	if err != nil {
		return 0, nil, r.readError(err, nil)
	}
	body := frame[:len(frame)-checkSize]
	if r.crc = crc32.Update(r.crc, castagnoli, body); r.crc != binary.LittleEndian.Uint32(frame[len(body):]) {
		return 0, nil, damaged(r.offset, errChecksum)
	}
	r.offset += int64(len(frame))
	return body[0], body[headSize:], nil
}

// take reads n bytes, in place if they fit in the buffer.
func (r *binaryReader) take(n int) ([]byte, error) {
	if n > r.in.Size() {
		data, err := io.ReadAll(io.LimitReader(r.in, int64(n)))
		if err == nil && len(data) < n {
			err = io.EOF
		}
		return data, err
	}
	data, err := r.in.Peek(n)
	if err == nil {
		_, err = r.in.Discard(n)
	}
	return data, err
}

// readError turns the end of the file into atEOF, or if that is nil, into a cut.
func (r *binaryReader) readError(err, atEOF error) error {
	switch {
	case errors.Is(err, io.EOF) && atEOF != nil:
		return atEOF
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w after byte %d", ErrCutOff, r.offset)
	}
	return damaged(r.offset, err)
}

var errChecksum = errors.New("wrong checksum")

func damaged(offset int64, cause error) error {
	return fmt.Errorf("the log is damaged at byte %d: %w", offset, cause)
}
