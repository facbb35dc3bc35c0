package rules_test

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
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
	channel *rules.Channel
	chaos   *chaos
	inputs  []*messages.Input
	outputs [][]byte
}

func runSession(t *testing.T, station *facts.Station, seed uint64) *session {
	s := &session{t: t, channel: openChannel(t, station, false), chaos: newChaos(station, seed)}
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
		s.t.Fatal(shortestScenario(s.t, s.chaos.record.station, s.inputs))
	}
	s.outputs = append(s.outputs, encoded(s.t, outputs))
}

// windDown removes every cause of an alarm. Each alarm that was raised must then have been cleared.
func (s *session) windDown() {
	record := s.chaos.record
	say := func(words ...string) { s.send(s.chaos.stamp(parsed(strings.Join(words, " ")))) }
	say("fault ended")
	say("all clear")
	for _, r := range slices.Clone(record.routes) {
		for _, verb := range []string{"cancel", "release", "confirm"} {
			say(verb, journal.Quote(r.Route.Name))
		}
	}
	for _, node := range slices.Concat(record.station.Elements, record.station.Sections) {
		if record.locked[node] {
			say("unlock", named(node))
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
	second := openChannel(s.t, station, false)
	for at := 0; at < len(s.inputs); {
		next := min(at+1+s.chaos.IntN(sessionLength/4), len(s.inputs))
		s.replay(second, at, next)
		at = next
		restored, err := rules.RestoreChannel(station, rules.Config{}, snapshotOf(s.t, second))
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
	onEveryStation(t, publicStations, func(t *testing.T, station *facts.Station) {
		seen := map[string]int{}
		for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				s := runSession(t, station, seed)
				if seed%3 == 0 {
					s.replayWithSnapshots()
				}
				for what, count := range s.chaos.record.seen {
					seen[what] += count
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
}

// tampered is a channel whose outputs are falsified.
type tampered struct {
	*rules.Channel
	falsify func(*messages.Output) []*messages.Output
}

func (c tampered) Step(in *messages.Input) (outputs []*messages.Output) {
	for _, output := range c.Channel.Step(in) {
		outputs = append(outputs, c.falsify(output)...)
	}
	return outputs
}

func TestTheCheckerNoticesFalseOutputs(t *testing.T) {
	station, err := stationgen.Station(stationgen.ElementsPerLoop)
	if err != nil {
		t.Fatal(err)
	}
	// repeat gives the outputs whose line matches a pattern so many times.
	repeat := func(pattern string, times int) func(*messages.Output) []*messages.Output {
		matches := regexp.MustCompile(pattern).MatchString
		return func(output *messages.Output) []*messages.Output {
			if matches(journal.FormatOutput(output)) {
				return slices.Repeat([]*messages.Output{output}, times)
			}
			return []*messages.Output{output}
		}
	}
	for want, falsify := range map[string]func(*messages.Output) []*messages.Output{
		`has consent to proceed, but .*occupied`:       repeat("^withdrawn .* not-free", 0),
		`has consent to proceed, but it was cancelled`: repeat("^withdrawn .* cancelled", 0),
		"has no verdict": repeat("^accepted cancel", 0),
		"second verdict": repeat("^rejected", 2),
		"out of turn":    repeat("^alarm", 2),
		"is accepted while": func(output *messages.Output) []*messages.Output {
			if reply := output.GetReply(); reply.GetVerb() == messages.Verb_VERB_ROUTE && strings.Contains(journal.FormatOutput(output), "held-by") {
				reply.Verdict = messages.Verdict_VERDICT_ACCEPTED
			}
			return []*messages.Output{output}
		},
	} {
		channel, g := tampered{openChannel(t, station, false), falsify}, newChaos(station, 1)
		var objection error
		for i := 0; objection == nil && i < 5*sessionLength; i++ {
			_, objection = g.record.step(channel, g.next())
		}
		if objection == nil || !regexp.MustCompile(want).MatchString(objection.Error()) {
			t.Errorf("got %v, want %s", objection, want)
		}
	}
}

// shortestScenario drops inputs for as long as the checker still objects, and writes the rest as a transcript.
func shortestScenario(t *testing.T, station *facts.Station, inputs []*messages.Input) string {
	play := func(inputs []*messages.Input) (transcript string, fails bool) {
		var text strings.Builder
		channel, record := openChannel(t, station, false), newChecker(station)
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
