package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/messages"
)

func TestAgainstADaemon(t *testing.T) {
	d, err := daemon.Start(t.Context(), daemon.Config{
		Stations: []*facts.Station{examples.Station()}, Broker: broker.Config{Listen: "127.0.0.1:0", DataDir: t.TempDir()},
	})
	Check(t, err)
	defer func() { Check(t, d.Close()) }()
	Check(t, d.WaitReady(Context(t)))
	NewDesk(t, d.Conn(), "Aldwick").ClearSignal()
	var printed strings.Builder
	Eventually(t, "the consents", func() bool {
		return run(&printed, d.URL(), "Aldwick", "W1", 1200*time.Millisecond) == nil && strings.Contains(printed.String(), "live consents")
	})
	WantIn(t, printed.String(), "position is left", "live consents: [B:proceed S3:proceed]")
}

func TestOnlyAFreshConsentIsLive(t *testing.T) {
	consent := &messages.Consent{Element: "A", Permits: "proceed"}
	given := []*messages.Output{{Body: &messages.Output_Consent{Consent: consent}}}
	withdrawn := []*messages.Output{{Body: &messages.Output_Withdrawal{Withdrawal: &messages.Withdrawal{Element: "A"}}}}
	pulse := func(second int64, epoch, batch uint64, consents ...*messages.Consent) *messages.Pulse {
		return &messages.Pulse{TimeUnixNano: second * 1e9, ValidUntilUnixNano: (second + 3) * 1e9, Epoch: epoch, Batch: batch, Consents: consents}
	}
	var r receiver
	want := func(second int64, live bool, why string) {
		t.Helper()
		if got := r.live(time.Unix(second, 0)); slices.Equal(got, []string{"A:proceed"}) != live {
			t.Errorf("%s: %v", why, got)
		}
	}
	r.batch(&messages.Batch{Number: 1, Outputs: given})
	want(0, false, "before any pulse")
	r.pulse(pulse(1, 1, 1, consent))
	want(1, true, "listed")
	want(5, false, "after silence")
	r.batch(&messages.Batch{Number: 2, Outputs: withdrawn})
	want(1, false, "withdrawn")
	r.batch(&messages.Batch{Number: 1, Outputs: given})
	r.pulse(pulse(1, 1, 1, consent))
	want(1, false, "old messages again")
	r.batch(&messages.Batch{Number: 3, Outputs: given, Late: true})
	want(1, false, "late")
	r.batch(&messages.Batch{Number: 4, Outputs: given})
	want(1, true, "fresh")
	r.batch(&messages.Batch{Number: 6})
	want(1, false, "after a missed batch")
	r.pulse(pulse(2, 2, 6))
	r.pulse(pulse(3, 1, 6, consent))
	want(3, false, "from a deposed process")
	r.pulse(pulse(60, 1, 1, consent))
	want(60, true, "from a broker that started from nothing")
}
