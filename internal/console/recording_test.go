package console

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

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
	scenario := busyDay(2 * reelSteps)
	recording := record(t, bytes.NewReader(scenario))
	drawn := newPicture(recording.station)
	channel, err := rules.NewChannel(recording.station, rules.Config{})
	daemontest.Check(t, err)

	compared := 0
	straight := func(in *messages.Input) []*messages.Output {
		outputs := channel.Step(in)
		var moment journal.Moment
		daemontest.Check(t, moment.Set(fmt.Sprint(in.GetSequence())))
		number := recording.stepAt(&moment)
		if number%reelSteps > 2 && number%reelSteps < reelSteps-1 && number%211 != 0 {
			return outputs
		}
		compared++
		want := frameOf(channel.View(), number, in.GetTimeUnixNano())
		want.Parts = changedParts(nil, drawn.Paint(channel.View()))
		got, err := recording.frame(drawn, number)
		daemontest.Check(t, err)
		if last := got.Entries[len(got.Entries)-1]; last.Input != entryOf(step{input: in}).Input {
			t.Errorf("step %d is %q", number, last.Input)
		}
		if got.Entries, got.HoldsUntil = nil, nil; !reflect.DeepEqual(got, want) {
			t.Errorf("step %d:\n got %+v\nwant %+v", number, got, want)
		}
		if counts, err := recording.counts(number); err != nil || !maps.Equal(counts, channel.Stats().Firings) {
			t.Errorf("step %d: the counts differ, or %v", number, err)
		}
		return outputs
	}
	daemontest.Check(t, journal.RunScenario(bytes.NewReader(scenario), straight, io.Discard))
	if _, err := recording.frame(drawn, recording.steps+1); err == nil || compared < 10 {
		t.Errorf("%d steps were compared, and the one after the last gives %v", compared, err)
	}
}

// A recording passes each deadline in a step of its own, and that must not change what expect and --verify see.
func TestARecordingSaysWhatItsChannelWould(t *testing.T) {
	plain, err := rules.NewChannel(examples.Station(), rules.Config{})
	daemontest.Check(t, err)
	recording, inputs := record(t, strings.NewReader("")), uint64(0)
	both := func(in *messages.Input) []*messages.Output {
		inputs++
		got, want := recording.Step(in), plain.Step(in)
		if !slices.EqualFunc(got, want, func(a, b *messages.Output) bool { return proto.Equal(a, b) }) {
			t.Fatalf("input %d gives %v, want %v", inputs, got, want)
		}
		return got
	}
	daemontest.Check(t, journal.RunScenario(bytes.NewReader(busyDay(reelSteps)), both, io.Discard))
	if recording.steps == inputs {
		t.Error("no deadline passed between two inputs")
	}
}

func TestNextAndPreviousStopAtEveryChangeAndNowhereElse(t *testing.T) {
	quiet := strings.Repeat("heartbeat field\nstatus T1 free\n", reelSteps+100)
	recording := record(t, io.MultiReader(bytes.NewReader(busyDay(400)), strings.NewReader(quiet), bytes.NewReader(busyDay(400))))
	var want []uint64
	for first := uint64(1); first <= recording.steps; first += reelSteps {
		p, err := recording.playTo(first-1, first)
		for daemontest.Check(t, err); p.number < min(recording.steps, first-1+reelSteps); {
			next, err := p.next()
			daemontest.Check(t, err)
			before := p.channel.View()
			if len(p.channel.Step(next.input)) > 0 || !sameView(before, p.channel.View()) {
				want = append(want, next.number)
			}
		}
	}
	follow := func(from uint64, move func(uint64) (uint64, error)) (stops []uint64) {
		for {
			to, err := move(from)
			if daemontest.Check(t, err); to == from {
				return stops
			}
			stops, from = append(stops, to), to
		}
	}
	backwards := follow(recording.steps+1, recording.previousChange)
	slices.Reverse(backwards)
	if forwards := follow(0, recording.nextChange); !slices.Equal(forwards, want) || !slices.Equal(backwards, want) || len(want) < 100 {
		t.Errorf("the changes are %v\nforwards %v\nbackwards %v", want, forwards, backwards)
	}
}

func TestAnEmptyLogShowsItsStation(t *testing.T) {
	url := serve(t, Replay(Options{}, record(t, strings.NewReader("# nothing\n")))).URL
	if f, problem := call[frame](t, url+"/api/frame?step=0", ""); problem != "" || len(f.Parts) == 0 {
		t.Errorf("got %+v and %q", f, problem)
	}
}

// BenchmarkSeek sets a seek beside playing the log once.
func BenchmarkSeek(b *testing.B) {
	const steps = 100_000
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
