package wire

import (
	"bytes"
	"encoding/json"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

// IsJSON tells the two encodings apart. No message of ours begins like this in binary.
func IsJSON(data []byte) bool {
	text := trimmed(data)
	return len(text) > 0 && text[0] == '{'
}

// trimmed drops the white space and the byte order mark that shells and editors put first.
func trimmed(data []byte) []byte {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	for len(data) > 0 && (data[0] == ' ' || data[0] == '\t' || data[0] == '\r' || data[0] == '\n') {
		data = data[1:]
	}
	return data
}

// MarshalJSON writes one line, with the names of the .proto files.
func MarshalJSON(message proto.Message) ([]byte, error) {
	loose, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(message)
	if err != nil {
		return nil, err
	}
	var line bytes.Buffer
	err = json.Compact(&line, loose) // protojson varies its spaces from build to build
	return line.Bytes(), err
}
