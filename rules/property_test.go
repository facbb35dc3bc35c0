package rules_test

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

var (
	firstSeed = flag.Uint64("first-seed", 1, "of the random sessions")
	seeds     = flag.Uint64("seeds", 4, "random sessions on each station")
)

var publicStations = []string{
	"swtbahn/lite/config.bahn", "swtbahn/standard/config.bahn", "planpro/ABC_01_01_Ibn-Zustand_DT.planpro", "planpro/flank-protection-example2.ppxml",
	"railml2/kolbotn.railml", "railml2/holmlia.railml", "railml3/Example_1.railml", "railml3/Example_3.railml",
}

const sessionLength = 600

// session is random inputs, and the bytes that each brought forth.
type session struct {
	t       *testing.T
	config  rules.Config
	channel *rules.Channel
	chaos   *chaos
	inputs  []*messages.Input
	outputs [][]byte
}

func channelWith(t *testing.T, station *facts.Station, config rules.Config) *rules.Channel {
	channel, err := rules.NewChannel(station, config)
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

func runSession(t *testing.T, station *facts.Station, config rules.Config, seed uint64) *session {
	s := &session{t: t, config: config, channel: channelWith(t, station, config), chaos: newChaos(station, config, seed)}
	for range sessionLength {
		s.send(s.chaos.next())
	}
	s.windDown()
	return s
}

func (s *session) send(in *messages.Input) {
	s.inputs = append(s.inputs, in)
	outputs, err := s.chaos.record.step(s.channel, in)
	if err != nil {
		s.t.Fatal(shortestScenario(s.t, s.chaos.record.station, s.config, s.inputs))
	}
	s.outputs = append(s.outputs, encoded(s.t, outputs))
}

// windDown removes every cause of an alarm. Each alarm that was raised must then have been cleared.
func (s *session) windDown() {
	record := s.chaos.record
	say := func(words ...string) { s.send(s.chaos.stamp(parsed(strings.Join(words, " ")))) }
	say("fault ended")
	say("all clear")
	for range 3 { // a route may be held more than once
		for _, r := range s.channel.View().Routes {
			for _, verb := range []string{"cancel", "release", "confirm"} {
				say(verb, journal.Quote(r.Route.Name))
			}
		}
		s.chaos.now += defaultTimes.Approach
		say("all clear")
	}
	for _, node := range slices.Concat(record.station.Elements, record.station.Sections) {
		if record.locked[node] {
			say("unlock", named(node))
		}
		if record.barred[node] {
			say("inspected", named(node))
		}
	}
	s.chaos.now += time.Hour
	say("tick")
	for _, alarm := range s.channel.View().Alarms {
		if alarm.GetKind() == "point-timeout" {
			say("status", journal.Quote(alarm.GetElement()), "right") // and "all clear" brings it left
		}
	}
	for _, source := range slices.Sorted(maps.Keys(record.sources)) {
		say("heartbeat", source)
	}
	say("all clear")
	for _, alarm := range s.channel.View().Alarms {
		s.send(s.chaos.stamp(&messages.Input{Body: &messages.Input_Command{
			Command: &messages.Command{Verb: messages.Verb_VERB_ACKNOWLEDGE, Element: alarm.GetElement()}}}))
	}
	if view := s.channel.View(); len(record.alarms)+len(record.consents)+len(record.pending)+len(view.Routes) > 0 {
		s.t.Errorf("at the end there remain alarms %v, consents %v, pending commands %v and routes %v", record.alarms, record.consents, record.pending, view.Routes)
	}
}

func encoded(t *testing.T, outputs []*messages.Output) (all []byte) {
	for _, output := range outputs {
		var err error
		if all, err = (proto.MarshalOptions{Deterministic: true}).MarshalAppend(all, output); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// replay feeds the inputs from some point on to a channel, and demands the session's bytes.
func (s *session) replay(channel *rules.Channel, from, to int) {
	for i := from; i < to; i++ {
		if outputs := channel.Step(s.inputs[i]); !bytes.Equal(encoded(s.t, outputs), s.outputs[i]) {
			s.t.Fatalf("from input %d on, input %d (%s) gives other bytes: %v", from, i, journal.FormatInput(s.inputs[i]), outputs)
		}
	}
}

// replayWithSnapshots runs the session again, and at random points also runs the rest of it from a snapshot.
func (s *session) replayWithSnapshots() {
	station := s.chaos.record.station
	second := channelWith(s.t, station, s.config)
	for at := 0; at < len(s.inputs); {
		next := min(at+1+s.chaos.IntN(sessionLength/4), len(s.inputs))
		s.replay(second, at, next)
		at = next
		restored, err := rules.RestoreChannel(station, s.config, snapshotOf(s.t, second))
		if err != nil {
			s.t.Fatalf("after input %d: %v", at, err)
		}
		s.replay(restored, at, len(s.inputs))
		if !bytes.Equal(snapshotOf(s.t, restored), snapshotOf(s.t, s.channel)) {
			s.t.Fatalf("restored after input %d, the channel ends in another state", at)
		}
	}
}

func snapshotOf(t *testing.T, channel *rules.Channel) []byte {
	snapshot, err := channel.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	return snapshot
}

func TestRandomSessionsKeepThePrinciples(t *testing.T) {
	anywhere := map[string]int{}
	onEveryStation(t, publicStations, func(t *testing.T, station *facts.Station) {
		seen := map[string]int{}
		for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				s := runSession(t, station, rules.Config{}, seed)
				if seed%3 == 0 {
					s.replayWithSnapshots()
				}
				for what, count := range s.chaos.record.seen {
					seen[what] += count
					anywhere[what] += count
				}
			})
		}
		t.Log(seen)
		for _, what := range []string{"accepted route", "rejected route", "cleared", "arrival", "accepted cancel", "accepted confirm", "proceed-without-consent", "source-silent"} {
			if seen[what] < int(*seeds)/2 && !t.Failed() {
				t.Errorf("the sessions are too tame: %q came %d times", what, seen[what])
			}
		}
	})
	for _, what := range []string{"move", "held for the primary", "train-vanished", "pending reset", "accepted inspected"} {
		if anywhere[what] == 0 && !t.Failed() {
			t.Errorf("the sessions are too tame: %q never came", what)
		}
	}
}

// The checker knows no practice and no following. Under them it still holds the channel to the
// order of its outputs, to lost vehicles and barred points, and to the same bytes every time.
func TestRandomSessionsUnderOtherWaysOfWorking(t *testing.T) {
	lenient, err := rules.LoadPractice("testdata/lenient.yaml")
	if err != nil {
		t.Fatal(err)
	}
	onEveryStation(t, nil, func(t *testing.T, station *facts.Station) {
		for seed := *firstSeed; seed < *firstSeed+max(3, *seeds*3/4); seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				config := []rules.Config{{Follow: true, Practice: lenient}, {Follow: true}, {Practice: lenient}}[seed%3]
				s := runSession(t, station, config, seed)
				if seed%3 == 0 {
					s.replayWithSnapshots()
				}
			})
		}
	})
}

// shortestScenario drops inputs for as long as the checker still objects, and writes the rest as a transcript.
func shortestScenario(t *testing.T, station *facts.Station, config rules.Config, inputs []*messages.Input) string {
	play := func(inputs []*messages.Input) (transcript string, fails bool) {
		var text strings.Builder
		channel, record := channelWith(t, station, config), newChecker(station, config)
		for i, in := range inputs {
			if i > 0 && in.GetTimeUnixNano() > inputs[i-1].GetTimeUnixNano() {
				fmt.Fprintln(&text, "wait", time.Duration(in.GetTimeUnixNano()-inputs[i-1].GetTimeUnixNano()))
			}
			fmt.Fprintf(&text, "%.200s\n", journal.FormatInput(in))
			outputs, err := record.step(channel, in)
			for _, output := range outputs {
				fmt.Fprintf(&text, "#> %.200s\n", journal.FormatOutput(output))
			}
			if err != nil {
				return err.Error() + "\n" + text.String(), true
			}
		}
		return "", false
	}
	for _, size := range []int{128, 32, 8, 3, 2, 1, 1} {
		for end := len(inputs) - 1; end > 0; end -= size {
			shorter := slices.Delete(slices.Clone(inputs), max(0, end-size), end)
			if _, fails := play(shorter); fails {
				inputs = shorter
			}
		}
	}
	transcript, _ := play(inputs)
	return transcript
}
