// Package client talks to a daemon as docs/reference/messages.md says that anyone may.
package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nuid"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

const (
	attemptTime = 2 * time.Second
	retryPause  = 100 * time.Millisecond
	// retryTime stays within the two minutes in which the journal recognises a repeated message.
	retryTime = time.Minute
)

var (
	// ErrRefused is wrapped by the error for an input that the daemon would not take.
	ErrRefused = errors.New("refused")
	// ErrUnanswered is wrapped by the error for an input that is in the journal, and must not be sent again.
	ErrUnanswered = errors.New("no daemon answered in time")
)

// Client speaks to one station. Any number of goroutines may share it.
type Client struct {
	conn      *nats.Conn
	js        jetstream.JetStream
	station   wire.Station
	inbox     string
	responses *nats.Subscription

	mu      sync.Mutex
	waiting map[string]chan *messages.Response
}

// New does not check that the station is served; Find does.
func New(conn *nats.Conn, stationName string) (*Client, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	c := &Client{conn: conn, js: js, station: wire.StationNamed(stationName), inbox: conn.NewInbox() + ".", waiting: map[string]chan *messages.Response{}}
	if c.responses, err = conn.Subscribe(c.inbox+"*", c.deliver); err != nil {
		return nil, err
	}
	return c, nil
}

// Close leaves the connection open.
func (c *Client) Close() { _ = c.responses.Unsubscribe() }

// Publish returns once the input is in the journal, with its sequence there.
func (c *Client) Publish(ctx context.Context, in *messages.Input) (uint64, error) {
	return c.publish(ctx, in, nats.Header{jetstream.MsgIDHeader: {nuid.Next()}})
}

// Send returns once the input is processed, with all outputs of its step.
func (c *Client) Send(ctx context.Context, in *messages.Input) (*messages.Response, error) {
	id, arrived := nuid.Next(), make(chan *messages.Response, 1)
	c.mu.Lock()
	c.waiting[id] = arrived
	c.mu.Unlock()
	defer c.forget(id)

	sequence, err := c.publish(ctx, in, nats.Header{jetstream.MsgIDHeader: {id}, wire.ReplyHeader: {c.inbox + id}})
	if err != nil {
		return nil, err
	}
	select {
	case response := <-arrived:
		if response.GetSequence() != sequence {
			return nil, fmt.Errorf("the journal has it as input %d, but someone had the response to %d sent in its place", sequence, response.GetSequence())
		}
		if response.GetError() != "" {
			return nil, fmt.Errorf("%w: %s", ErrRefused, response.GetError())
		}
		return response, nil
	case <-ctx.Done():
		return nil, fmt.Errorf("the journal has it as input %d and it will be processed, but %w", sequence, ErrUnanswered)
	}
}

func (c *Client) forget(id string) chan *messages.Response {
	c.mu.Lock()
	defer c.mu.Unlock()
	arrived := c.waiting[id]
	delete(c.waiting, id)
	return arrived
}

func (c *Client) deliver(msg *nats.Msg) {
	if response := (&messages.Response{}); wire.Read(msg, response) {
		if arrived := c.forget(strings.TrimPrefix(msg.Subject, c.inbox)); arrived != nil {
			arrived <- response
		}
	}
}

// publish tries again while the journal does not answer, as during an election. The header's id makes that safe.
func (c *Client) publish(ctx context.Context, in *messages.Input, header nats.Header) (uint64, error) {
	data, err := proto.Marshal(in)
	if err != nil {
		return 0, err
	}
	subject := c.station.Input(wire.RoleOf(in))
	if _, refusal := wire.Admit(subject, data); refusal != nil {
		return 0, fmt.Errorf("%w: %s", ErrRefused, refusal)
	}
	for began := time.Now(); ; {
		attempt, cancel := context.WithTimeout(ctx, attemptTime)
		ack, err := c.js.PublishMsg(attempt, &nats.Msg{Subject: subject, Data: data, Header: header})
		cancel()
		if err == nil {
			return ack.Sequence, nil
		}
		if denied := c.conn.LastError(); errors.Is(denied, nats.ErrPermissionViolation) && strings.Contains(denied.Error(), subject) {
			return 0, denied
		}
		if !worthRetrying(err) {
			return 0, fmt.Errorf("the journal did not take it: %w", err)
		}
		if time.Since(began) > retryTime || !sleep(ctx, retryPause) {
			return 0, fmt.Errorf("the journal of %s did not acknowledge it, so it may or may not be processed: %w", c.station, err)
		}
	}
}

func worthRetrying(err error) bool {
	const notAvailableNow, duplicateInFlight = 10008, 10158
	var refused *jetstream.APIError
	if errors.As(err, &refused) {
		return refused.ErrorCode == notAvailableNow || refused.ErrorCode == duplicateInFlight || refused.Code == http.StatusTooManyRequests
	}
	return !errors.Is(err, nats.ErrConnectionClosed)
}

func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
