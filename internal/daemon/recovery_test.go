package daemon

import (
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/examples"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
)

func TestRestartReachesTheStateItHad(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	Check(t, d.Close()) // leaves a snapshot, to which the journal then adds
	d = l.start()
	l.Say("block T4", "accepted")
	l.Say("subsidiary A-N3", "pending")
	before := stateOf(t, d)
	crash(d)

	if after := stateOf(t, l.start()); !sameState(t, l.config, before, after) {
		t.Error("the state differs")
	}
	if pulse := l.heard.NextPulse(); len(pulse.GetConsents()) != 2 || pulse.GetConsents()[0].GetElement() != "B" || pulse.GetFaulted() {
		t.Errorf("pulse: %v", pulse)
	}
	l.Say("confirm A-N3", "accepted")
	l.export().Replay(t, examples.Station())
}

func TestTimerRunsOutAcrossARestart(t *testing.T) {
	l := newLab(t)
	l.config.Rules.Times.Confirm = time.Second
	d := l.start()
	l.Say("subsidiary A-N3", "pending")
	crash(d)
	l.start()
	l.heard.Await("aborted subsidiary A-N3")
	l.export().Replay(t, examples.Station())
}

func TestOutageLongerThanTheDeduplicationWindowDoublesNothing(t *testing.T) {
	l := newLab(t)
	d := l.start()
	for _, name := range []string{store.JournalName(aldwick), store.OutputsName(aldwick)} {
		l.reconfigure(name, func(config *jetstream.StreamConfig) { config.Duplicates = 100 * time.Millisecond })
	}
	traffic := NewTraffic(examples.Station(), 2)
	drive(t, traffic, l.Desk, 200)
	crash(d) // and the lease outlasts the window
	l.publish("asd W1")
	l.start()
	drive(t, traffic, l.Desk, 50)
	history := l.export()
	history.HasEachOnce(t, traffic.Acknowledged)
	history.Replay(t, examples.Station())
	Batches(t, l.conn, aldwick)
}

func TestOldConsentIsNotPassedOffAsFresh(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	l.Say("status T1 occupied", "withdrawn B")
	Check(t, d.Close())
	given := l.publish("status T1 free")
	l.publish("status T1 occupied")
	l.start()

	l.heard.NextPulse()
	found := false
	for _, batch := range Batches(t, l.conn, aldwick) {
		for _, out := range batch.GetOutputs() {
			if out.GetSequence() == given && out.GetConsent() != nil {
				if found = true; !batch.GetLate() {
					t.Error("the overtaken consent is not marked late")
				}
			}
		}
	}
	if !found {
		t.Error("the consent is not recorded")
	}
	for _, pulse := range l.heard.Pulses() {
		if pulse.GetEpoch() > 1 && len(pulse.GetConsents()) > 0 {
			t.Errorf("pulse: %v", pulse)
		}
	}
}

// damage swaps a snapshot's bytes behind the object store's back, as a bad disk would.
func (l *lab) damage(nth int) {
	ctx, bucket := Context(l.t), store.SnapshotsName(aldwick)
	objects, err := l.jetStream().ObjectStore(ctx, bucket)
	Check(l.t, err)
	infos, err := objects.List(ctx)
	Check(l.t, err)
	chunks, stream := "$O."+bucket+".C."+infos[nth].NUID, l.stream("OBJ_"+bucket)
	chunk, err := stream.GetLastMsgForSubject(ctx, chunks)
	Check(l.t, err)
	Check(l.t, stream.Purge(ctx, jetstream.WithPurgeSubject(chunks)))
	chunk.Data[len(chunk.Data)/2] ^= 1
	_, err = l.jetStream().Publish(ctx, chunks, chunk.Data)
	Check(l.t, err)
}

func (l *lab) loseSpare() { Check(l.t, l.stream("OBJ_"+store.SparesName).Purge(Context(l.t))) }

func TestDamagedSnapshotFallsBackToAnOlderOneAndThenTheJournal(t *testing.T) {
	l := newLab(t)
	traffic := NewTraffic(examples.Station(), 3)
	var before []byte
	for range 2 {
		d := l.start()
		drive(t, traffic, l.Desk, 100)
		before = stateOf(t, d)
		Check(t, d.Close())
	}
	for i, damaged := range []string{"1", "2"} {
		l.damage(1 - i)
		l.loseSpare()
		d := l.start()
		if !sameState(t, l.config, stateOf(t, d), before) {
			t.Errorf("the state differs with %s damaged", damaged)
		}
		WantIn(t, metricsOf(d), `tappet_snapshots_total{result="damaged",station="Aldwick"} `+damaged)
		l.export().Replay(t, examples.Station())
		crash(d)
	}
}

func TestRetentionBoundsTheStreamsAndKeepsWhatRecoveryNeeds(t *testing.T) {
	l := newLab(t)
	l.config.Settings.Retention.Inputs = 100
	d := l.start()
	traffic := NewTraffic(examples.Station(), 4)
	for range 6 {
		drive(t, traffic, l.Desk, 50)
		Check(t, d.Close()) // takes a snapshot just here
		d = l.start()
	}
	if kept, first := l.snapshots(), l.journal().CachedInfo().State.FirstSeq; len(kept) != 3 || first != kept[0].Sequence+1 || first <= 200 {
		t.Fatalf("the journal begins at %d, with snapshots %v", first, kept)
	}
	if first := Batches(t, l.conn, aldwick)[0]; first.GetSequence() < 150 {
		t.Errorf("the outputs begin with those of input %d", first.GetSequence())
	}
	drive(t, traffic, l.Desk, 20)
	history := l.export()
	if len(history.Header.Snapshot) == 0 || history.Sent() != 120 {
		t.Errorf("the log has %d inputs after a snapshot of %d bytes", len(history.Inputs), len(history.Header.Snapshot))
	}
	history.Replay(t, examples.Station())

	before := stateOf(t, d)
	crash(d)
	l.damage(2)
	l.damage(1)
	l.loseSpare()
	if !sameState(t, l.config, stateOf(t, l.start()), before) {
		t.Error("the state differs")
	}
}

func TestSnapshotsAreTakenWhileRunning(t *testing.T) {
	for name, settings := range map[string]runner.Settings{"by count": {SnapshotInputs: 5}, "by time": {SnapshotTime: time.Second}} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.config.Settings.SnapshotInputs, l.config.Settings.SnapshotTime = settings.SnapshotInputs, settings.SnapshotTime
			d := l.start()
			l.ClearSignal()
			Eventually(t, "a snapshot", func() bool { return len(l.snapshots()) > 0 })
			crash(d)
			WantIn(t, metricsOf(l.start()), `tappet_consents{station="Aldwick"} 2`)
		})
	}
}
