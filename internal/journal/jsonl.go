package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// MarshalJSON gives a message's JSON on one line, the same bytes from every build.
func MarshalJSON(message proto.Message) (json.RawMessage, error) {
	spaced, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(message)
	if err != nil {
		return nil, err
	}
	var compact bytes.Buffer // protojson varies its spaces on purpose
	err = json.Compact(&compact, spaced)
	return compact.Bytes(), err
}

type jsonEncoder struct{ out io.Writer }

func (e jsonEncoder) header(header storedHeader) error {
	payload, err := json.Marshal(header)
	if err != nil {
		return err
	}
	return e.line("header", payload, maxHeaderBytes)
}

func (e jsonEncoder) message(kind byte, message proto.Message) error {
	payload, err := MarshalJSON(message)
	if err != nil {
		return err
	}
	if kind == frameInput {
		return e.line("input", payload, maxRecordBytes)
	}
	return e.line("output", payload, maxRecordBytes)
}

func (jsonEncoder) end() error { return nil }

func (e jsonEncoder) line(key string, payload []byte, limit int) error {
	line := fmt.Appendf(nil, "{%q:%s}\n", key, payload)
	if len(line) > limit {
		return tooLarge(limit)
	}
	_, err := e.out.Write(line)
	return err
}

type jsonReader struct {
	in      *bufio.Reader
	line    int
	pending []byte // the first line, if it was no header
}

// jsonLine holds one of the three. With none, the whole line is an input.
type jsonLine struct{ Header, Input, Output json.RawMessage }

func openJSON(text *bufio.Reader) (*jsonReader, Header, error) {
	r := &jsonReader{in: text}
	limit := maxRecordBytes
	if head, _ := text.Peek(64); bytes.Contains(bytes.ToLower(head), []byte(`"header"`)) {
		limit = maxHeaderBytes
	}
	first, err := r.readLine(limit)
	if err != nil {
		return nil, Header{}, err
	}
	var line jsonLine
	if isHeader := json.Unmarshal(first, &line) == nil && line.Header != nil; !isHeader {
		r.pending = first
		return r, Header{}, nil
	}
	var header storedHeader
	err = json.Unmarshal(line.Header, &header)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("the header's %q cannot be the %s that it is here", wrong.Field, wrong.Value)
	}
	if err = cmp.Or(err, checkVersion(header.Version)); err != nil {
		return nil, Header{}, fmt.Errorf("line %d: %w", r.line, err)
	}
	return r, header.Header, nil
}

// readLine returns the next line that is not blank.
func (r *jsonReader) readLine(limit int) ([]byte, error) {
	for {
		r.line++
		var line []byte
		err := bufio.ErrBufferFull
		for errors.Is(err, bufio.ErrBufferFull) {
			var part []byte
			part, err = r.in.ReadSlice('\n')
			if line = append(line, part...); len(line) > limit {
				return nil, fmt.Errorf("line %d: %w", r.line, tooLarge(limit))
			}
		}
		switch line = bytes.TrimSpace(line); {
		case errors.Is(err, io.ErrUnexpectedEOF):
			return nil, fmt.Errorf("%w in line %d", ErrCutOff, r.line)
		case len(line) > 0 && (err == nil || errors.Is(err, io.EOF)):
			return line, nil
		case err != nil:
			return nil, err
		}
	}
}

func (r *jsonReader) next() (Record, error) {
	text := r.pending
	if r.pending = nil; text == nil {
		var err error
		if text, err = r.readLine(maxRecordBytes); err != nil {
			return Record{}, err
		}
	}
	record := Record{Line: r.line}
	var line jsonLine
	err := json.Unmarshal(text, &line)
	switch {
	case err != nil && endsEarly(text):
		if _, err := r.readLine(maxRecordBytes); errors.Is(err, io.EOF) {
			return Record{}, fmt.Errorf("%w in line %d", ErrCutOff, record.Line)
		}
		err = errors.New("the record does not end on its line; JSON Lines has one record to a line")
	case err != nil:
		err = syntaxForm(text, err)
	case line.Header != nil:
		err = errors.New("a header belongs in the first line; logs cannot be joined end to end")
	case line.Input != nil && line.Output != nil:
		err = errors.New("a line holds an input or an output, not both")
	case line.Output != nil:
		record.Output = &messages.Output{}
		err = unmarshalAnyCase(line.Output, record.Output)
	default:
		if line.Input != nil {
			text = line.Input
		}
		record.Input = &messages.Input{}
		err = unmarshalAnyCase(text, record.Input)
	}
	if err != nil {
		return Record{}, fmt.Errorf("line %d: %s", record.Line, Printable(strings.ReplaceAll(err.Error(), "\u00a0", " ")))
	}
	return record, nil
}

func endsEarly(text []byte) bool {
	var value json.RawMessage
	return errors.Is(json.NewDecoder(bytes.NewReader(text)).Decode(&value), io.ErrUnexpectedEOF)
}
