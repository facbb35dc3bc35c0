package rules

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/journal"
)

func TestSendingStraightToTheSectionChangesNothing(t *testing.T) {
	words := []string{"free", "occupied", "free", "occupied", "stale", "left", "right", "blocked", "unblocked", "occupied right", "free stale"}
	for _, name := range []string{"crossover", "loop", "merge"} {
		station := testStation(t, name)
		var channels [2]*Channel
		for i := range channels {
			var err error
			if channels[i], err = NewChannel(station, Config{}); err != nil {
				t.Fatal(err)
			}
		}
		short, long := channels[0], channels[1]
		for name, to := range long.desk.Addresses {
			to.SoleSection = nil
			long.desk.Addresses[name] = to
		}

		random := rand.New(rand.NewPCG(1, 1))
		nodes := slices.Concat(station.Elements, station.Sections)
		for range 1500 {
			line := []string{"status", journal.Quote(nodes[random.IntN(len(nodes))].Name), words[random.IntN(len(words))]}
			switch random.IntN(20) {
			case 0:
				line = []string{"all clear"}
			case 1, 2:
				line = []string{"route", journal.Quote(station.Routes[random.IntN(len(station.Routes))].Name)}
			}
			in, err := journal.ParseInput(strings.Join(line, " "))
			if err != nil {
				t.Fatal(err)
			}
			if got, want := outputLines(short.Step(in)), outputLines(long.Step(in)); !slices.Equal(got, want) {
				t.Fatalf("%s: %q gives %q, not %q", name, line, got, want)
			}
			if !reflect.DeepEqual(short.View().Elements, long.View().Elements) {
				t.Fatalf("%s: %q leaves other states", name, line)
			}
		}
		if a, b := short.Stats().Firings["passOnToSections"], long.Stats().Firings["passOnToSections"]; a >= b {
			t.Errorf("%s: passOnToSections fired %d times with the short way and %d without", name, a, b)
		}
	}
}
