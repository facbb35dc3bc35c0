package daemon

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/rules"
)

// wantSafe checks how every fault ends: the consent is withdrawn, there is an alarm, and no pulse lists a consent.
func (l *lab) wantSafe(alarm string) {
	l.t.Helper()
	Eventually(l.t, "a withdrawal and "+alarm, func() bool {
		recorded := l.recorded()
		return strings.Contains(recorded, "withdrawn B") && strings.Contains(recorded, "alarm tappet "+alarm)
	})
	Eventually(l.t, "a pulse without consents", func() bool { return len(l.heard.NextPulse().GetConsents()) == 0 })
}

func (l *lab) acknowledge(d *Daemon) {
	l.t.Helper()
	l.Say("acknowledge tappet", "cleared tappet")
	Check(l.t, d.WaitReady(Context(l.t)))
}

// wantSilence checks that no pulse vouches for any moment from now until a pulse would have run out.
func (l *lab) wantSilence() {
	l.t.Helper()
	since := time.Now()
	time.Sleep(wire.PulseValidity)
	for _, pulse := range l.heard.Pulses() {
		if pulse.GetTimeUnixNano() > since.UnixNano() {
			l.t.Errorf("a pulse during the fault: %v", pulse)
		}
	}
}

func TestHoleInTheJournal(t *testing.T) {
	for name, inputsAfter := range map[string]int{"in the middle": 1, "at the end": 0} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.ClearSignal()
			Check(t, d.Close())
			lost := l.publish("status T1 occupied")
			for range inputsAfter {
				l.publish("route S1-N3")
			}
			Check(t, l.journal().DeleteMsg(Context(t), lost))

			d = launch(t, l.config)
			awaitUnready(t, d, fmt.Sprintf("journal entries %d to %[1]d are missing", lost))
			l.wantSafe("input-fault")
			if recorded := l.recorded(); strings.Contains(recorded, "accepted route S1-N3") {
				t.Errorf("a route was admitted after the hole:\n%s", recorded)
			}
			l.acknowledge(d)
			l.export().Replay(t, examples.Station())

			crash(d) // the next one meets the hole again, and must find it dealt with
			l.start()
			l.export().Replay(t, examples.Station())
		})
	}
}

func TestHoleAmongInputsThatWereProcessed(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	crash(d)
	Check(t, l.journal().DeleteMsg(Context(t), 3))
	d = launch(t, l.config)
	l.wantSafe("input-fault")
	awaitUnready(t, d, "input-fault")
}

func TestJournalThatLostItsEnd(t *testing.T) {
	for name, stop := range map[string]func(*Daemon){"with a snapshot": func(d *Daemon) { _ = d.Close() }, "without": crash, "while running": nil} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.ClearSignal()
			if stop != nil {
				stop(d)
			}
			Check(t, l.jetStream().DeleteStream(Context(t), store.JournalName(aldwick)))
			if stop != nil {
				d = launch(t, l.config)
			}
			Eventually(t, "a new journal", func() bool {
				_, err := l.jetStream().Stream(t.Context(), store.JournalName(aldwick))
				return err == nil
			})
			l.wantSafe("input-fault")
			awaitUnready(t, d, "input-fault")
			Eventually(t, "the fault to be acknowledged", func() bool {
				l.Say("acknowledge tappet")
				return d.Stations()[0].Status().Ready
			})
			l.Say("all clear")
			l.Say("cancel B-N1", "accepted") // it is still held
			l.ClearSignal()
		})
	}
}

func TestFullStorage(t *testing.T) {
	limit := func(name string) func(*lab) func() {
		return func(l *lab) func() {
			held := l.stream(name).CachedInfo().State.Msgs
			l.reconfigure(name, func(config *jetstream.StreamConfig) { config.MaxMsgs = int64(held) })
			_, _ = l.Publish(Context(l.t), Input(l.t, "asd W1"))
			return func() { l.reconfigure(name, func(config *jetstream.StreamConfig) { config.MaxMsgs = -1 }) }
		}
	}
	for name, fill := range map[string]func(*lab) (free func()){
		"journal": limit(store.JournalName(aldwick)),
		"outputs": limit(store.OutputsName(aldwick)),
		"server": func(l *lab) func() {
			ctx := Context(l.t)
			_, err := l.jetStream().CreateStream(ctx, jetstream.StreamConfig{Name: "ballast"})
			Check(l.t, err)
			for err == nil {
				_, err = l.jetStream().Publish(ctx, "ballast", make([]byte, 4<<10))
			}
			return func() { Check(l.t, l.jetStream().DeleteStream(ctx, "ballast")) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLabOn(t, &server.Options{JetStreamMaxStore: 1 << 20, JetStreamMaxMemory: 1 << 20})
			d := l.start()
			l.ClearSignal()
			free := fill(l)
			awaitUnready(t, d, "storage was full")
			l.wantSilence()
			free()
			l.wantSafe("input-fault the broker's storage was full")
			Check(t, d.WaitReady(Context(t)))
			l.Say("check A-N3", "rejected", "undefined")
			l.export().Replay(t, examples.Station())
		})
	}
}

func TestLostBroker(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	if d.Conn().Opts.MaxReconnect >= 0 {
		t.Error("the client would give up")
	}
	l.server.Stop()
	awaitUnready(t, d, "broker")
	if status, _ := Get(d.HTTPURL() + "/healthz"); status != 200 {
		t.Errorf("/healthz is %d, so a supervisor would restart a process that can recover", status)
	}
	l.server.Start()
	Check(t, d.WaitReady(Context(t)))
	l.wantSafe("input-fault the connection to the broker was lost")
	l.export().Replay(t, examples.Station())
}

func TestBrokerThatStartsLaterIsNoFault(t *testing.T) {
	l := newLab(t)
	l.server.Stop()
	d := launch(t, l.config)
	awaitUnready(t, d, "no connection")
	l.server.Start()
	Check(t, d.WaitReady(Context(t)))
	if recorded := l.recorded(); recorded != "" {
		t.Error(recorded)
	}
}

func TestClockJump(t *testing.T) {
	for _, jump := range []time.Duration{time.Hour, -time.Hour} {
		t.Run(jump.String(), func(t *testing.T) {
			l := newLab(t)
			var offset atomic.Int64
			l.config.wallClock = func(now time.Time) time.Time { return now.Round(0).Add(time.Duration(offset.Load())) }
			d := l.start()
			l.ClearSignal()
			offset.Store(int64(jump))
			awaitUnready(t, d, "input-fault: the clock jumped by "+jump.String())
			l.wantSafe("input-fault")
			l.acknowledge(d)
			l.export().Replay(t, examples.Station())
		})
	}
}

func TestPanicInARuleTouchesNoOtherStation(t *testing.T) {
	l := newLab(t)
	other := examples.Station()
	other.Name = "Other"
	l.config.Stations = append(l.config.Stations, other)
	d := l.start()
	otherDesk := NewDesk(t, l.conn, "Other")
	l.ClearSignal()
	otherDesk.ClearSignal()

	// No loader would let such a route through.
	station := d.Stations()[0]
	Check(t, station.Inspect(func(*rules.Channel) { *station.Station().Routes[0] = facts.Route{Name: "A-N2"} }))
	l.Say("check A-N2", "internal-fault", "rejected")
	awaitUnready(t, d, "internal-fault")
	l.wantSafe("internal-fault")

	if status, body := Get(d.HTTPURL() + "/readyz?station=Other"); status != 200 {
		t.Error(body)
	}
	if pulse := Listen(t, l.conn, "Other").NextPulse(); len(pulse.GetConsents()) != 2 || pulse.GetFaulted() {
		t.Errorf("the other station's pulse: %v", pulse)
	}
	l.acknowledge(d)
}

func TestDeletedReaderIsReplaced(t *testing.T) {
	l := newLab(t)
	l.start()
	l.ClearSignal()
	for name := range l.journal().ConsumerNames(Context(t)).Name() {
		Check(t, l.journal().DeleteConsumer(Context(t), name))
	}
	l.Say("status T1 occupied", "withdrawn B")
	if recorded := l.recorded(); strings.Contains(recorded, "fault") {
		t.Error(recorded)
	}
}
