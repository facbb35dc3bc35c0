// Client is a small Tappet client that uses nothing but NATS and the wire types.
// It asks for an element's status in sentences, and can then follow the consents.
//
//	go run ./examples/client -station Aldwick -asd W1 -follow 1m
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

func main() {
	url := flag.String("nats", nats.DefaultURL, "the NATS server")
	station := flag.String("station", "Aldwick", "the station, as subjects write it")
	element := flag.String("asd", "W1", "the element to ask about")
	duration := flag.Duration("follow", 0, "how long to follow the consents")
	flag.Parse()
	if err := run(os.Stdout, *url, *station, *element, *duration); err != nil {
		fmt.Fprintln(os.Stderr, "client:", err)
		os.Exit(1)
	}
}

func run(w io.Writer, url, station, element string, duration time.Duration) error {
	conn, err := nats.Connect(url, nats.CustomInboxPrefix("_INBOX.operator"), nats.MaxReconnects(-1))
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := ask(w, conn, station, element); err != nil || duration == 0 {
		return err
	}
	return follow(w, conn, station, duration)
}

// ask is a plain NATS request: an Input goes out, and a Response comes back.
func ask(w io.Writer, conn *nats.Conn, station, element string) error {
	data, err := proto.Marshal(&messages.Input{Body: &messages.Input_Command{
		Command: &messages.Command{Verb: messages.Verb_VERB_ASD, Element: element},
	}})
	if err != nil {
		return err
	}
	msg, err := conn.Request("tappet."+station+".request.operator", data, 5*time.Second)
	if err != nil {
		return err
	}
	response := &messages.Response{}
	if err := proto.Unmarshal(msg.Data, response); err != nil {
		return err
	}
	if response.GetError() != "" {
		return errors.New(response.GetError())
	}
	for _, out := range response.GetOutputs() {
		for _, sentence := range out.GetReply().GetSentences() {
			fmt.Fprintln(w, sentence)
		}
		for _, finding := range out.GetReply().GetFindings() {
			fmt.Fprintln(w, finding.GetElement(), finding.GetKind())
		}
	}
	return nil
}

// follow prints the live consents whenever they change, also when that is because Tappet fell silent.
func follow(w io.Writer, conn *nats.Conn, station string, duration time.Duration) error {
	inbound := make(chan *nats.Msg, 1024) // one channel keeps the two subjects in order
	outputs, heartbeats := "tappet."+station+".output", "tappet."+station+".heartbeat"
	for _, subject := range []string{outputs, heartbeats} {
		if _, err := conn.ChanSubscribe(subject, inbound); err != nil {
			return err
		}
	}
	var consents receiver
	var shown []string
	for end := time.Now().Add(duration); time.Now().Before(end); {
		select {
		case msg := <-inbound:
			batch, pulse := &messages.Batch{}, &messages.Pulse{}
			switch {
			case msg.Header.Get("Tappet-Format") != "1": // not from Tappet
			case msg.Subject == outputs && proto.Unmarshal(msg.Data, batch) == nil:
				consents.batch(batch)
			case msg.Subject == heartbeats && proto.Unmarshal(msg.Data, pulse) == nil:
				consents.pulse(pulse)
			}
		case <-time.After(100 * time.Millisecond):
		}
		if live := consents.live(time.Now()); !slices.Equal(live, shown) {
			fmt.Fprintln(w, "live consents:", live)
			shown = live
		}
	}
	return nil
}
