package wire

import (
	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"
)

// FormatHeader is on everything that the daemon publishes. The server's own
// acknowledgements, which a sender can aim at any subject, never have it.
const FormatHeader = "Tappet-Format"

const format = "1"

const (
	// MaxMessage is the most that the daemon puts in one message. It leaves room within the 1 MiB that NATS allows by default.
	MaxMessage = 900 << 10
	// LeastPayload is the smallest max_payload that the daemon can adapt to: an input must fit, with its headers.
	LeastPayload = 16 << 10

	framing = 2 << 10
)

// Room is how much of a message's content the connected server takes.
func Room(conn *nats.Conn) int {
	return min(MaxMessage, max(LeastPayload, int(conn.MaxPayload()))-framing)
}

// Encoding is how a message is written.
type Encoding bool

// The encodings.
const (
	Binary Encoding = false
	JSON   Encoding = true
)

// EncodingOf is the encoding of a request, and so of its answer.
func EncodingOf(request []byte) Encoding { return Encoding(IsJSON(request)) }

// Marshal encodes a message.
func (e Encoding) Marshal(message proto.Message) ([]byte, error) {
	if e == JSON {
		return MarshalJSON(message)
	}
	return proto.Marshal(message)
}

// Publish sends one of the daemon's messages.
func (e Encoding) Publish(conn *nats.Conn, subject string, message proto.Message) error {
	data, err := e.Marshal(message)
	if err != nil {
		return err
	}
	return conn.PublishMsg(&nats.Msg{Subject: subject, Data: data, Header: nats.Header{FormatHeader: {format}}})
}

// Publish sends one of the daemon's messages in binary.
func Publish(conn *nats.Conn, subject string, message proto.Message) error {
	return Binary.Publish(conn, subject, message)
}

// Read decodes what Publish sent, and reports false for anything else.
func Read(msg *nats.Msg, into proto.Message) bool {
	return msg.Header.Get(FormatHeader) == format && proto.Unmarshal(msg.Data, into) == nil
}
