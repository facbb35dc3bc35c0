// Package mqtt takes a layout's reports into a station's journal.
//
// The NATS server speaks MQTT itself, and checks each client's permissions. A stream catches the
// topics that the map reads, so that a report waits there while the station starts or recovers.
// A retained message is caught once, when it is published. It is never taken for a new report later.
package mqtt

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/messages"
)

// Source is the Input.Source of what comes over MQTT.
const Source = "mqtt"

const (
	streamName = "TAPPET_MQTT"
	// The stream drops its oldest messages beyond these. The bridge notices that.
	mostWaiting, mostWaitingBytes = 100_000, 64 << 20
	callTime                      = 5 * time.Second
	retryPause                    = 100 * time.Millisecond
	tidyInterval                  = time.Second
	// mostComplaints bounds the topics that are named in the log.
	mostComplaints = 256
	// fromMQTT is the header that the server puts on each message of an MQTT client.
	fromMQTT = "Nmqtt-Pub"
)

// Config is what a bridge needs.
type Config struct {
	Map     *maps.Map
	Station *facts.Station
	// MaxAge is how long a report may have waited. An older one only makes its state undefined.
	MaxAge time.Duration
	// Starting tells that the station has a fault to journal, which would wipe out any report before it.
	Starting func() bool
	// Count is told the result of each message: reported, unusable or unmapped.
	Count func(result string)
	Log   *slog.Logger
}

// Results are those that Config.Count is told.
var Results = []string{"reported", "unusable", "unmapped"}

// Bridge serves one station.
type Bridge struct {
	Config
	js         jetstream.JetStream
	stream     jetstream.StreamConfig
	translator *maps.Translator
	complained map[string]bool
	// done is the last message that is in the journal, and dropped the last that the stream no longer has.
	done, dropped uint64
}

// Open starts to catch the map's topics. Run passes them on.
func Open(ctx context.Context, js jetstream.JetStream, config Config) (*Bridge, error) {
	filters, err := config.Map.TopicFilters()
	if err != nil {
		return nil, err
	}
	b := &Bridge{Config: config, js: js, translator: config.Map.NewTranslator(config.Station), complained: map[string]bool{}}
	b.stream = jetstream.StreamConfig{Name: streamName, NoAck: true, MaxMsgs: mostWaiting, MaxBytes: mostWaitingBytes}
	for _, filter := range filters {
		b.stream.Subjects = append(b.stream.Subjects, subjectOf(filter))
	}
	ctx, cancel := context.WithTimeout(ctx, callTime)
	defer cancel()
	if _, err := js.CreateOrUpdateStream(ctx, b.stream); err != nil {
		return nil, fmt.Errorf("catching the topics %v: %w", filters, err)
	}
	return b, nil
}

// Run returns when ctx ends. What it has not passed on by then waits for the next start.
func (b *Bridge) Run(ctx context.Context) {
	for failing := false; ctx.Err() == nil; sleep(ctx, retryPause) {
		before := b.done
		err := b.follow(ctx)
		if ctx.Err() == nil && (!failing || b.done != before) {
			b.Log.Warn("MQTT reports are held up", "error", err)
		}
		failing = true
	}
}

func (b *Bridge) follow(ctx context.Context) error {
	opening, cancel := context.WithTimeout(ctx, callTime)
	defer cancel()
	stream, err := b.js.CreateOrUpdateStream(opening, b.stream)
	if err != nil {
		return err
	}
	if state := stream.CachedInfo().State; b.done == 0 || state.LastSeq < b.done {
		b.done, b.dropped = max(1, state.FirstSeq)-1, 0
	}
	consumer, err := stream.OrderedConsumer(opening, jetstream.OrderedConsumerConfig{DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: b.done + 1})
	if err != nil {
		return err
	}
	caught, err := consumer.Messages(jetstream.PullHeartbeat(time.Second))
	if err != nil {
		return err
	}
	defer caught.Stop()
	defer b.tidy(context.WithoutCancel(ctx), stream)
	for tidied := time.Now(); ; {
		waiting, cancel := context.WithTimeout(ctx, tidyInterval)
		msg, err := caught.Next(jetstream.NextContext(waiting))
		cancel()
		if err == nil {
			err = b.pass(ctx, msg)
		} else if ctx.Err() == nil && errors.Is(err, context.DeadlineExceeded) {
			err = nil
		}
		if err != nil {
			return err
		}
		if time.Since(tidied) >= tidyInterval {
			b.tidy(ctx, stream)
			tidied = time.Now()
		}
	}
}

// tidy drops what is in the journal. Whatever a kill leaves is passed on again, and the journal knows it by its id.
func (b *Bridge) tidy(ctx context.Context, stream jetstream.Stream) {
	ctx, cancel := context.WithTimeout(ctx, callTime)
	defer cancel()
	if b.done > b.dropped && stream.Purge(ctx, jetstream.WithPurgeSequence(b.done+1)) == nil {
		b.dropped = b.done
	}
}

func (b *Bridge) pass(ctx context.Context, msg jetstream.Msg) error {
	meta, err := msg.Metadata()
	if err != nil {
		return err
	}
	for b.Starting() {
		if !sleep(ctx, retryPause/10) {
			return ctx.Err()
		}
	}
	var statuses []*messages.Status
	if meta.Sequence.Stream > b.done+1 {
		b.Log.Error("MQTT reports came faster than the journal takes them, and some are lost; every element must report again")
		statuses = b.translator.Unknown()
	}
	// A client can have the server deliver an acknowledgement to any subject. Those are in JSON.
	if msg.Headers().Get(fromMQTT) != "" || !wire.IsJSON(msg.Data()) {
		statuses = append(statuses, b.translate(topicOf(msg.Subject()), string(msg.Data()), time.Since(meta.Timestamp))...)
	}
	for i, status := range statuses {
		if err := b.journal(ctx, status, fmt.Sprint("mqtt-", meta.Timestamp.UnixNano(), "-", meta.Sequence.Stream, "-", i)); err != nil {
			return err
		}
	}
	b.done = meta.Sequence.Stream
	return nil
}

func (b *Bridge) translate(topic, payload string, age time.Duration) []*messages.Status {
	statuses, err := b.translator.TranslateMessage(topic, payload)
	switch {
	case errors.Is(err, maps.ErrUnusable):
		b.Count("unusable")
	case err != nil:
		b.Count("unmapped")
	default:
		b.Count("reported")
	}
	if err != nil && !errors.Is(err, maps.ErrSkipped) && !b.complained[topic] && len(b.complained) < mostComplaints {
		b.complained[topic] = true
		b.Log.Warn("an MQTT message is of no use; more on its topic will only be counted", "cause", err)
	}
	if doubt := b.translator.Doubt(topic); age > b.MaxAge && doubt != nil {
		return doubt
	}
	return statuses
}

// journal tries until it succeeds, so that no later report overtakes this one.
func (b *Bridge) journal(ctx context.Context, status *messages.Status, id string) error {
	data, err := proto.Marshal(&messages.Input{Source: Source, Body: &messages.Input_Status{Status: status}})
	if err != nil {
		return err
	}
	subject := wire.StationNamed(b.Station.Name).Input(wire.Field)
	for {
		attempt, cancel := context.WithTimeout(ctx, callTime)
		_, err := b.js.PublishMsg(attempt, &nats.Msg{Subject: subject, Data: data}, jetstream.WithMsgID(id))
		cancel()
		if err == nil || !sleep(ctx, retryPause) {
			return err
		}
	}
}

func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
