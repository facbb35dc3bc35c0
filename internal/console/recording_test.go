package console

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// busyDay is a scenario of random routes, throws and vehicles on the example station, with many alarms.
func busyDay(steps int) []byte {
	station, random := examples.Station(), rand.New(rand.NewPCG(1, 2))
	one := func(words ...string) string { return words[random.IntN(len(words))] }
	text := bytes.NewBufferString("all clear\n")
	for range steps - 1 {
		switch n := random.IntN(20); {
		case n < 2:
			fmt.Fprintln(text, one("route", "cancel", "subsidiary"), station.Routes[random.IntN(len(station.Routes))].Name)
		case n < 3:
			fmt.Fprintln(text, "wait 3s")
		case n < 8:
			fmt.Fprintln(text, "status", one("W1", "W2", "W3", "W4", "W5", "W6", "W7", "W8", "D1"), one("left", "right"))
		default:
			fmt.Fprintln(text, "status", station.Sections[random.IntN(len(station.Sections))].Name, one("free", "free", "occupied"))
		}
	}
	return text.Bytes()
}

func TestASeekShowsWhatAStraightRunDoes(t *testing.T) {
	const steps = 2 * reelSteps // so that the last reel is empty
	scenario := busyDay(steps)
	recording := record(t, bytes.NewReader(scenario))
	drawn := newPicture(recording.station)
	channel, err := rules.NewChannel(recording.station, rules.Config{})
	daemontest.Check(t, err)

	var alarms []uint64
	straight := func(in *messages.Input) []*messages.Output {
		number := in.GetSequence()
		outputs, firings := trace(channel, in)
		if slices.ContainsFunc(outputs, func(out *messages.Output) bool { return outputOf(out).Kind == "alarm" }) {
			alarms = append(alarms, number)
		}
		if number%reelSteps > 2 && number%reelSteps < reelSteps-1 && number%211 != 0 {
			return outputs
		}
		want := frameOf(channel.View(), number, in.GetTimeUnixNano())
		want.Parts, want.Entries = changedParts(nil, drawn.Paint(channel.View())), []entry{entryOf(step{number, in, outputs})}
		want.Entries[0].Firings = firings
		got, err := recording.frame(drawn, number)
		daemontest.Check(t, err)
		if got.Entries = got.Entries[len(got.Entries)-1:]; !reflect.DeepEqual(got, want) {
			t.Errorf("step %d:\n got %+v\nwant %+v", number, got, want)
		}
		if counts, err := recording.counts(number); err != nil || !maps.Equal(counts, channel.Stats().Firings) {
			t.Errorf("step %d: the counts differ, or %v", number, err)
		}
		return outputs
	}
	daemontest.Check(t, journal.RunScenario(bytes.NewReader(scenario), straight, &strings.Builder{}))

	if len(alarms) < 10 {
		t.Fatalf("only %d alarms", len(alarms))
	}
	for i := 1; i < len(alarms); i++ {
		if next, previous := recording.jump(alarms[i-1], "next-alarm"), recording.jump(alarms[i], "previous-alarm"); next != alarms[i] || previous != alarms[i-1] {
			t.Errorf("between the alarms at %d and %d, the jumps go to %d and %d", alarms[i-1], alarms[i], next, previous)
		}
	}
	if _, err := recording.frame(drawn, steps+1); err == nil {
		t.Error("there is a step after the last")
	}
}

func TestAnEmptyLogShowsItsStation(t *testing.T) {
	url := serve(t, Replay(Options{}, record(t, strings.NewReader("# nothing\n")))).URL
	if f, problem := call[frame](t, url+"/api/frame?step=0", ""); problem != "" || len(f.Parts) == 0 {
		t.Errorf("got %+v and %q", f, problem)
	}
}

// BenchmarkSeek sets a seek in a million steps beside playing the log once.
func BenchmarkSeek(b *testing.B) {
	const steps = 1_000_000
	scenario := busyDay(steps)
	var recording *Recording
	b.Run("record the whole log", func(b *testing.B) {
		for b.Loop() {
			recording = record(b, bytes.NewReader(scenario))
		}
		b.ReportMetric(float64(recording.bytes)/(1<<20), "MiB-kept")
	})
	b.Run("seek at random", func(b *testing.B) {
		if recording == nil {
			recording = record(b, bytes.NewReader(scenario))
		}
		drawn, random := newPicture(recording.station), rand.New(rand.NewPCG(3, 4))
		for b.Loop() {
			_, err := recording.frame(drawn, random.Uint64N(steps))
			daemontest.Check(b, err)
		}
	})
}
