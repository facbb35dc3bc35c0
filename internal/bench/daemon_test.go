package main

import (
	"io"
	"testing"

	"github.com/tappet-rail/tappet/internal/bench/stationgen"
)

func TestDaemonAndItsPeerSeeEveryInput(t *testing.T) {
	const loops = 4
	station, err := stationgen.Station(loops * stationgen.ElementsPerLoop)
	if err != nil {
		t.Fatal(err)
	}
	w := daemonWorkload{dir: t.TempDir(), station: station, loops: loops, statuses: 500, trips: 20}
	for want, b := range map[int]benchmark{501: w.benchmark("rate", "", w.rate), 20: w.benchmark("p99", "", w.roundTrip)} {
		if r, err := b.compare(1, io.Discard); err != nil || r.Fired != want {
			t.Errorf("%s: %d inputs, want %d; error %v", b.name, r.Fired, want, err)
		}
	}
}
