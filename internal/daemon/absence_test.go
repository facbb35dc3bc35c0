package daemon

import (
	"testing"
	"time"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/store"
)

func (l *lab) wantNoConsentSince(since time.Time) {
	l.t.Helper()
	l.heard.NextPulse()
	for _, pulse := range l.heard.Pulses() {
		if pulse.GetTimeUnixNano() > since.UnixNano() && len(pulse.GetConsents()) > 0 {
			l.t.Fatalf("a stale consent: %v", pulse)
		}
	}
}

func TestLongStopEndsTheOldConsents(t *testing.T) {
	for name, stop := range stops {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.restrict()
			stop(d)
			l.config.Settings.OutageTime = 3 * time.Second
			time.Sleep(l.config.Settings.OutageTime)
			since := time.Now()
			d = l.start()
			l.wantSafe("input-fault no daemon served the station for more than 3s")
			l.wantNoConsentSince(since)
			wantInForce(t, overview(t, d), restricted)
		})
	}
}

func TestQuietStationIsNotTakenForAStoppedOne(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.restrict()
	quietSince := time.Now()
	Eventually(t, "a later sighting", func() bool {
		tail := must(Store(t, l.conn, aldwick).Tail(Context(t)))
		sighting := must(store.NewRoll(l.jetStream()).Sighting(Context(t), tail.Claim, aldwick))
		return sighting.GetServedUnixNano() > quietSince.Add(time.Second).UnixNano() && sighting.GetSequence() == d.Stations()[0].Status().Sequence
	})
}

func TestBrokerRestartedUnwatchedIsAFaultAfterAKillOnly(t *testing.T) {
	for name, stop := range stops {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.restrict()
			stop(d)
			l.server.Stop()
			l.server.Start()
			if o := overview(t, l.start()); (len(o.GetConsents()) == 0) != (name == "killed") {
				t.Errorf("%v", o)
			}
		})
	}
}

func TestFirstPulseWaitsForTheTimesThatRanOut(t *testing.T) {
	l := newLab(t)
	l.config.Rules.Times.Source = 2 * time.Second
	d := l.start()
	l.ClearSignal()
	l.Say("from east status T1 free")
	l.Say("heartbeat east")
	Check(t, d.Close())
	time.Sleep(l.config.Rules.Times.Source)
	since := time.Now()
	l.start()
	l.wantNoConsentSince(since)
}
