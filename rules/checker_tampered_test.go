package rules_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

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
		var objection error
		for seed := uint64(4); objection == nil && seed <= 40; seed += 4 { // the tamest, in which most routes are cleared
			channel, g := tampered{openChannel(t, station, false), falsify}, newChaos(station, rules.Config{}, seed)
			for i := 0; objection == nil && i < sessionLength; i++ {
				_, objection = g.record.step(channel, g.next())
			}
		}
		if objection == nil || !regexp.MustCompile(want).MatchString(objection.Error()) {
			t.Errorf("got %v, want %s", objection, want)
		}
	}
}

// misled is a channel that hears other inputs than the checker does, and so behaves like one that lacks a rule.
type misled struct {
	*rules.Channel
	instead map[string]string // lines, with " + " between several
	line    *string           // that the checker hears
}

func (c misled) Step(in *messages.Input) (outputs []*messages.Output) {
	instead, differs := c.instead[*c.line]
	if !differs {
		return c.Channel.Step(in)
	}
	for line := range strings.SplitSeq(instead, " + ") {
		other := parsed(line)
		other.Id, other.Sequence, other.TimeUnixNano = in.GetId(), in.GetSequence(), in.GetTimeUnixNano()
		for _, output := range c.Channel.Step(other) {
			if reply := output.GetReply(); reply != nil && in.GetCommand() == nil {
				continue
			} else if reply != nil {
				reply.Verb, reply.Verdict = in.GetCommand().GetVerb(), messages.Verdict_VERDICT_ACCEPTED
			}
			outputs = append(outputs, output)
		}
	}
	return outputs
}

func TestTheCheckerKnowsEachPrinciple(t *testing.T) {
	loop, err := station.Load("testdata/stations/loop.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct{ lines, line, instead, want string }{
		{"status T1 occupied; wait 5s; status T1 free; route A-N1", "status T1 free", "all clear", "A has consent .* vanished in T1"},
		{"status P1 occupied; status P1 free; wait 2s; throw P1 right", "status P1 free", "all clear", "P1 has consent .* vanished in P1"},
		{"status P2 trailed; status P2 left; route A-N1", "status P2 left", "status P2 left + inspected P2", "P2 was trailed"},
		{"route F-M1; status M1 dark", "status M1 dark", "tick", `aspect of main-signal M1 is "dark"`},
		{"route F-M1; status M1 lamps-failed", "status M1 lamps-failed", "tick", "lamps of main-signal M1"},
		{"route A-N1; route F-M1; primary accepted", "primary accepted", "tick", "the primary's F-M1 has let go"},
		{"subsidiary A-N1; confirm A-N1; wait 1s", "wait 1s", "cancel A-N1", "the subsidiary signal for A-N1 has let go"},
		{"route A-N1; status A proceed; primary rejected", "primary rejected", "cancel A-N1", "A-N1 has let go"},
		{"route A-N1; status T0 occupied; cancel A-N1", "cancel A-N1", "cancel A-N1", "cancelled with a train inside"},
		{"status A proceed; wait 1500ms; status A stop; status A proceed lamps-good; wait 1500ms", "status A proceed", "tick", "3s in all, and there is no alarm"},
		{"lock P1; status P1 moving; acknowledge P1", "acknowledge P1", "acknowledge P1", "no alarm about it was sent"},
	} {
		objection := func(instead map[string]string) error {
			var line string
			channel, g := misled{openChannel(t, loop, false), instead, &line}, newChaos(loop, rules.Config{}, 1)
			for line = range strings.SplitSeq("all clear; "+test.lines, "; ") {
				text := line
				if span, waits := strings.CutPrefix(line, "wait "); waits {
					d, _ := time.ParseDuration(span)
					g.now, text = g.now+d, "tick"
				}
				if _, err := g.record.step(channel, g.stamp(parsed(text))); err != nil {
					return err
				}
			}
			return nil
		}
		if err := objection(nil); err != nil {
			t.Errorf("%s: the true channel is faulted: %v", test.lines, err)
		}
		if err := objection(map[string]string{test.line: test.instead}); err == nil || !regexp.MustCompile(test.want).MatchString(err.Error()) {
			t.Errorf("%s: got %v, want %s", test.lines, err, test.want)
		}
	}
}
