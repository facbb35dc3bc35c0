package daemon

import (
	"bytes"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

func named(names ...string) (stations []*facts.Station) {
	for _, name := range names {
		station := examples.Station()
		station.Name = name
		stations = append(stations, station)
	}
	return stations
}

func countActive(d *Daemon) (active int) {
	for _, station := range d.Stations() {
		if station.Status().Active {
			active++
		}
	}
	return active
}

func TestStandbyIsWarmAndTakesOver(t *testing.T) {
	l := newLab(t)
	first, second := l.start(), l.start()
	l.ClearSignal()
	Eventually(t, "the standby to follow", func() bool { return bytes.Equal(stateOf(t, first), stateOf(t, second)) })
	Eventually(t, "just one to be active", func() bool { return countActive(first)+countActive(second) == 1 })
	if countActive(first) == 0 {
		first = second
	}
	crash(first)
	l.Say("status T1 occupied", "withdrawn B")
	if recorded := l.recorded(); strings.Count(recorded, "consent B") != 1 || strings.Contains(recorded, "fault") {
		t.Error(recorded)
	}
}

func TestProcessesShareTheStations(t *testing.T) {
	l := newLab(t)
	l.config.Stations = named("a", "b", "c", "d")
	first := l.start()
	second := launch(t, l.config)
	for i, station := range l.config.Stations {
		drive(t, NewTraffic(station, uint64(i)), NewDesk(t, l.conn, station.Name), 30)
	}
	Eventually(t, "an even share", func() bool { return countActive(first) == 2 && countActive(second) == 2 })
	for i, station := range l.config.Stations {
		drive(t, NewTraffic(station, uint64(10+i)), NewDesk(t, l.conn, station.Name), 30)
		Export(t, l.conn, station.Name).Replay(t, station)
	}
}

func TestDirectoryKnowsTheStationsOfAllProcesses(t *testing.T) {
	l := newLab(t)
	l.start()
	if found, err := client.Find(Context(t), l.conn, ""); found != aldwick {
		t.Errorf("found %q: %v", found, err)
	}
	l.config.Stations = named("Brayford")
	l.start()
	_, err := client.Find(Context(t), l.conn, "")
	WantIn(t, fmt.Sprint(err), "--station: Aldwick, Brayford")
	_, err = client.Find(Context(t), l.conn, "Brayfort")
	WantIn(t, fmt.Sprint(err), `did you mean "Brayford"`)
}

type syncedBuffer struct {
	sync.Mutex
	bytes.Buffer
}

func (b *syncedBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.Buffer.Write(p)
}

func (b *syncedBuffer) String() string {
	b.Lock()
	defer b.Unlock()
	return b.Buffer.String()
}

func TestNamesStayText(t *testing.T) {
	l := newLab(t)
	var log syncedBuffer
	l.config.Log = slog.New(slog.NewTextHandler(&log, nil))
	names := []string{"*", ">", "a.b", "a b", "Köln Süd/../x", "line\nlevel=FORGED", strings.Repeat("long", 100)}
	l.config.Stations = named(names...)
	d := l.start()
	for _, name := range names {
		NewDesk(t, l.conn, name).Say("asd W1", "asd W1")
	}
	for _, name := range names {
		WantIn(t, metricsOf(d), fmt.Sprintf(`tappet_inputs_total{kind="asd",station=%q} 1`, name))
	}
	if strings.Contains(log.String(), "\nlevel=FORGED") {
		t.Error(log.String())
	}

	l.config.Stations = named("same", "SAME")
	_, err := Start(t.Context(), l.config)
	WantIn(t, fmt.Sprint(err), "differ by more than case")
}
