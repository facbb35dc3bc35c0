package daemon

import (
	"archive/zip"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
)

// The fixtures are data directories as the first release left them. None is ever rewritten. Each daemon was told:
//
//	all clear; W5 to W8 and D1 right; block T4; block T5; route S1-N3
//	cancel S1-N3; unblock T5; route B-N1; route A-N2; lock W3
//
// In killed-after-snapshot it was stopped and started between the two lines.
var releaseFixtures = []string{"stopped", "killed", "killed-after-snapshot"}

const (
	releaseInForce = "blocks [T4] locks [W3] routes [A-N2 B-N1]"
	releaseInputs  = 14
	never          = 200 * 365 * 24 * time.Hour
)

func onReleaseData(t *testing.T, fixture string) Config {
	t.Parallel()
	archive, err := zip.OpenReader("testdata/release-1/" + fixture + ".zip")
	Check(t, err)
	dir := t.TempDir()
	Check(t, errors.Join(os.CopyFS(dir, archive), archive.Close()))
	return Config{Stations: []*facts.Station{must(station.Load("testdata/release-1/aldwick.yaml"))}, Broker: broker.Config{DataDir: dir, NoSync: true}}
}

func TestUpgradeNeedsNoFlagAndForgetsNothing(t *testing.T) {
	for _, fixture := range releaseFixtures {
		t.Run(fixture, func(t *testing.T) {
			config := onReleaseData(t, fixture)
			for range 2 {
				d := launch(t, config)
				awaitInForce(t, d, releaseInForce)
				desk := NewDesk(t, d.Conn(), aldwick)
				desk.Say("acknowledge tappet") // needed only on a machine whose clock is behind the fixture's
				desk.Say("all clear")
				desk.Say("check B-N1", "rejected", "already-set")
				desk.Say("check S2-Limit", "rejected")
				desk.Say("throw W3 right", "rejected")
				desk.Say("asd T4", "block")
				Export(t, d.Conn(), aldwick).Replay(t, config.Stations[0])

				before := ExportEarlier(t, d.Conn(), aldwick, 1)
				if before.Header.RulesVersion != 1 || before.Sent() < releaseInputs {
					t.Errorf("the release's history has %d inputs under rule version %d", before.Sent(), before.Header.RulesVersion)
				}
				WantIn(t, Lines(before.Outputs), "accepted block T4", "consent B proceed", "accepted lock W3")
				Check(t, d.Close())
			}
		})
	}
}

// The long outage time stands for a restart right after the release has gone.
func TestQuickUpgradeIsNoFault(t *testing.T) {
	for _, fixture := range releaseFixtures {
		t.Run(fixture, func(t *testing.T) {
			config := onReleaseData(t, fixture)
			config.Settings = runner.Settings{OutageTime: never, NoAllClear: true}
			d := launch(t, config)
			o := overview(t, d)
			if time.Now().Before(time.Unix(0, o.GetTimeUnixNano())) {
				t.Skip("this machine's clock is behind the fixture's, which is a fault")
			}
			wantInForce(t, o, releaseInForce)
			if consents := fmt.Sprint(o.GetConsents()); o.GetFaulted() || !strings.Contains(consents, `"B-N1"`) {
				t.Errorf("%v", o)
			}
		})
	}
}
