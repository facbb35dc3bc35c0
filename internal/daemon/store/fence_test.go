package store_test

import (
	"errors"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/messages"
)

func create(t *testing.T) (*store.Store, jetstream.JetStream) {
	js, err := jetstream.New(Connect(t, StartServer(t, &server.Options{}).ClientURL()))
	Check(t, err)
	s, err := store.Create(Context(t), js, "S", 1)
	Check(t, err)
	return s, js
}

// No lease is involved: the fence must hold for a process that still believes in its own.
func TestClaimFencesOffTheWriterBefore(t *testing.T) {
	s, _ := create(t)
	ctx := Context(t)
	claim := func(instance string) store.Tail {
		tail, err := s.Tail(ctx)
		Check(t, err)
		tail, err = s.Claim(ctx, tail, &storepb.Claim{Instance: instance})
		Check(t, err)
		return tail
	}
	old, err := s.Record(ctx, claim("old"), &messages.Batch{})
	Check(t, err)
	successor := claim("new")
	if _, err := s.Record(ctx, old, &messages.Batch{}); err == nil {
		t.Error("the old writer could write")
	}
	if _, err := s.Claim(ctx, old, &storepb.Claim{Instance: "old"}); err == nil {
		t.Error("the old writer could claim without reading what it missed")
	}
	successor, err = s.Record(ctx, successor, &messages.Batch{})
	if batch := successor.Batch; err != nil || batch.GetNumber() != 2 || batch.GetEpoch() != 2 {
		t.Errorf("%v, %v", batch, err)
	}
}

func TestStoreOfALaterReleaseIsRefused(t *testing.T) {
	s, js := create(t)
	ctx := Context(t)
	outputs, err := js.Stream(ctx, store.OutputsName("S"))
	Check(t, err)
	subjects := outputs.CachedInfo().Config.Subjects[0]
	_, err = js.Publish(ctx, subjects[:len(subjects)-1]+"claim", []byte{0x08, 2}) // format 2
	Check(t, err)
	if _, err := s.Tail(ctx); !errors.Is(err, store.ErrNewer) {
		t.Error(err)
	}
}
