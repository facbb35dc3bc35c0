package daemon

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

const exampleFile = "../../examples/aldwick.yaml"

// editedStation replaces old texts by new ones.
func editedStation(t *testing.T, path string, oldNew ...string) *facts.Station {
	t.Helper()
	edited, err := station.Parse(path, []byte(strings.NewReplacer(oldNew...).Replace(string(must(os.ReadFile(path))))))
	Check(t, err)
	return edited
}

// restrict leaves a consent, and what restricted says.
func (l *lab) restrict() {
	l.t.Helper()
	l.ClearSignal()
	l.Say("block T4", "accepted")
	l.Say("lock W3", "accepted")
}

const restricted = "blocks [T4] locks [W3] routes [B-N1]"

var stops = map[string]func(*Daemon){"stopped": func(d *Daemon) { _ = d.Close() }, "killed": crash}

func TestAnotherStationIsNeverMixedIn(t *testing.T) {
	l := newLab(t)
	l.start()
	l.config.Stations = []*facts.Station{editedStation(t, exampleFile, "Dock", "Quay")}
	WantIn(t, fmt.Sprint(launch(t, l.config).Wait(Context(t))), "the station differs")
	l.config.Settings.AcceptChange = true
	WantIn(t, fmt.Sprint(launch(t, l.config).Wait(Context(t))), "another process still serves it")
}

func TestAllClearCanBeForbiddenWithoutLosingAnything(t *testing.T) {
	l := newLab(t)
	first := l.start()
	l.restrict()
	l.config.Settings.NoAllClear = true
	second := launch(t, l.config)
	awaitUnready(t, second, "waiting for the process that serves it")
	Check(t, first.Close())
	Check(t, second.WaitReady(Context(t)))
	o := overview(t, second)
	if wantInForce(t, o, restricted); len(o.GetConsents()) != 2 {
		t.Errorf("%v", o)
	}

	l.Say("status T1 occupied", "withdrawn B")
	_, err := l.Send(Context(t), Input(t, "all clear"))
	WantIn(t, fmt.Sprint(err), "forbidden", "--all-clear")
	WantIn(t, l.request(requestOf(t, "all clear")).GetError(), "forbidden")
	l.Say("asd T1", "occupied")
	WantIn(t, metricsOf(second), `tappet_inputs_refused_total{reason="forbidden",station="Aldwick"} 2`)
	l.export().Replay(t, l.config.Stations[0])
	ExportEarlier(t, l.conn, aldwick, 1).Replay(t, l.config.Stations[0])
}
