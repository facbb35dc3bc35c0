package wire

import (
	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"
)

// FormatHeader is on everything that the daemon publishes. The server's own
// acknowledgements, which a sender can aim at any subject, never have it.
const FormatHeader = "Tappet-Format"

const format = "1"

// Publish sends one of the daemon's messages.
func Publish(conn *nats.Conn, subject string, message proto.Message) error {
	data, err := proto.Marshal(message)
	if err != nil {
		return err
	}
	return conn.PublishMsg(&nats.Msg{Subject: subject, Data: data, Header: nats.Header{FormatHeader: {format}}})
}

// Read decodes what Publish sent, and reports false for anything else.
func Read(msg *nats.Msg, into proto.Message) bool {
	return msg.Header.Get(FormatHeader) == format && proto.Unmarshal(msg.Data, into) == nil
}
