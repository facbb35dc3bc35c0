package daemon

import (
	"bytes"
	"os"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/examples"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/store"
)

func TestBrokerThatComesBackEmptyGetsTheBlocksBack(t *testing.T) {
	options := &server.Options{}
	l := newLabOn(t, options)
	d, standby := l.start(), l.start()
	l.restrict()
	Eventually(t, "the standby to follow", func() bool { return bytes.Equal(stateOf(t, d), stateOf(t, standby)) })
	l.server.Stop()
	since := time.Now()
	Check(t, os.RemoveAll(options.StoreDir))
	l.server.Start()
	awaitUnready(t, d, "the journal has lost its end, so check")
	l.wantNoConsentSince(since)
	Check(t, standby.Close())
	Check(t, d.Close())

	d = launch(t, l.config) // it has only what was written back
	o := overview(t, d)
	if wantInForce(t, o, restricted); !o.GetFaulted() {
		t.Fatal("the fault ended by itself")
	}
	l.acknowledge(d)
	l.export().Replay(t, examples.Station())
}

func TestLostStreamLosesNoBlock(t *testing.T) {
	for name, stream := range map[string]string{"journal": store.JournalName(aldwick), "outputs": store.OutputsName(aldwick)} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.Say("block T5", "accepted")
			Check(t, d.Close())
			d = l.start()
			l.restrict()
			l.Say("unblock T5", "accepted")
			crash(d)
			since := time.Now()
			Check(t, l.jetStream().DeleteStream(Context(t), stream))

			d = launch(t, l.config)
			o := overview(t, d)
			if wantInForce(t, o, restricted); !o.GetFaulted() {
				t.Fatal("no fault")
			}
			l.acknowledge(d)
			l.wantNoConsentSince(since)
			l.export().Replay(t, examples.Station())
		})
	}
}

func TestBlockInAHoleIsTakenFromTheRecord(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	response, err := l.Send(Context(t), Input(t, "block T4"))
	Check(t, err)
	l.Say("lock W3", "accepted")
	crash(d)
	Check(t, l.journal().DeleteMsg(Context(t), response.GetSequence()))
	d = launch(t, l.config)
	awaitUnready(t, d, "check that no block or lock is missing")
	wantInForce(t, overview(t, d), restricted)
}

func TestSpareStandsInForAllSnapshots(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.restrict()
	before := stateOf(t, d)
	last := l.journal().CachedInfo().State.LastSeq
	Check(t, d.Close())
	// A tick may follow the last snapshot. To lose that as well would rightly be a fault.
	Check(t, l.journal().Purge(Context(t), jetstream.WithPurgeSequence(last+1)))
	Check(t, l.jetStream().DeleteObjectStore(Context(t), store.SnapshotsName(aldwick)))
	d = l.start()
	if !sameState(t, l.config, stateOf(t, d), before) {
		t.Error("the state differs")
	}

	crash(d)
	l.loseSpare()
	awaitUnready(t, launch(t, l.config), "no snapshot can be read, so check that no block or lock is missing")
}
