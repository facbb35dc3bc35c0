package machine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/prove/machine"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func aldwick() *facts.Station { return must(station.Load("../../../examples/aldwick.yaml")) }

func parse(lines ...string) (inputs []*messages.Input) {
	for _, line := range lines {
		inputs = append(inputs, must(journal.ParseInput(line)))
	}
	return inputs
}

func walk(m *machine.Machine, inputs []*messages.Input) (at machine.State) {
	for _, input := range inputs {
		at = must(m.Step(at, input)).To
	}
	return at
}

func TestStatesThatDifferOnlyInHistoryAreOne(t *testing.T) {
	m := must(machine.New(aldwick(), rules.Config{}, nil))
	plain := walk(m, parse("route P1-West1"))
	for _, lines := range [][]string{
		{"check A-N2", "cancel B-N1", "route P1-West1", "route B-N1"}, // other tickets, and refusals
		{"route P1-West1", "lock W8", "unlock W8"},
	} {
		if got := walk(m, parse(lines...)); got != plain {
			t.Errorf("%q gives state %d, not %d", lines, got, plain)
		}
	}
	for _, lines := range [][]string{{"route P1-Limit"}, {"route P1-West1", "lock W8"}, {"route P1-West1", "status L3 occupied"}, nil} {
		if walk(m, parse(lines...)) == plain {
			t.Errorf("%q gives the state of the route alone", lines)
		}
	}
}

func TestAnUnknownRuleCannotBeTakenOut(t *testing.T) {
	if _, err := machine.New(aldwick(), rules.Config{}, []string{"noSuchRule"}); err == nil || !strings.Contains(err.Error(), "noSuchRule") {
		t.Errorf("got %v", err)
	}
}

// decisions leaves out alarms, the order within a step, and the wording.
func decisions(outputs []*messages.Output) (lines []string) {
	for _, output := range outputs {
		if line, _, _ := strings.Cut(journal.FormatOutput(output), " ;"); output.GetAlarm() == nil {
			lines = append(lines, line)
		}
	}
	slices.Sort(lines)
	return lines
}

// A follower takes the automaton along a run on an ordinary clock.
type follower struct {
	*machine.Machine
	at        machine.State
	deadlines []time.Duration
}

func (f *follower) take(edge *machine.Edge, now time.Duration) []*messages.Output {
	var deadlines []time.Duration
	for _, timer := range edge.Timers {
		if timer.Was >= 0 {
			deadlines = append(deadlines, f.deadlines[timer.Was])
		} else {
			deadlines = append(deadlines, now+timer.After)
		}
	}
	f.at, f.deadlines = edge.To, deadlines
	return edge.Outputs
}

func (f *follower) step(input *messages.Input, now time.Duration) (outputs []*messages.Output) {
	for len(f.deadlines) > 0 && slices.Min(f.deadlines) <= now {
		due := slices.Min(f.deadlines)
		outputs = append(outputs, f.take(must(f.Expire(f.at, slices.Index(f.deadlines, due))), due)...)
	}
	return append(outputs, f.take(must(f.Step(f.at, input)), now)...)
}

// The key forgets alarms, the age of facts and the length of timers, and a rewind re-derives facts. If any of
// that mattered to the rules, the automaton would answer otherwise than a channel that simply runs.
func TestTheAutomatonAnswersAsAChannelDoes(t *testing.T) {
	lines := []string{"status W2 left", "status W2 right", "status W2 moving", "throw W2 right", "throw W2 left", "lock A", "unlock A",
		"status W5 right", "status W6 right", "status W7 right", "status W8 left", "status W4 right", "status A proceed", "status A stop"}
	for _, route := range []string{"A-N2", "N2-East", "P2-West2"} {
		for _, verb := range []string{"route", "route", "cancel", "release", "subsidiary", "confirm"} {
			lines = append(lines, verb+" "+route)
		}
	}
	for _, section := range []string{"L2", "T12", "W2", "T2", "W4"} {
		lines = append(lines, "status "+section+" occupied", "status "+section+" free", "status "+section+" free")
	}
	inputs, s := parse(lines...), aldwick()
	m, consents := must(machine.New(s, rules.Config{}, nil)), 0
	// Several runs take turns on one automaton, so that nearly every step needs a rewind.
	type run struct {
		follower
		channel *rules.Channel
		now     time.Duration
		story   []string
	}
	runs, random := make([]*run, 4), rand.New(rand.NewPCG(1, 2))
	for step := range 2400 {
		if i := step % len(runs); runs[i] == nil || len(runs[i].story) == 50 {
			runs[i] = &run{follower: follower{Machine: m}, channel: must(rules.NewChannel(s, rules.Config{}))}
			runs[i].channel.Step(parse("all clear")[0])
		}
		r, choice := runs[step%len(runs)], random.IntN(len(inputs))
		wait := time.Duration(1 + random.Int64N(int64([]time.Duration{time.Second, 5 * time.Second, 3 * time.Minute}[random.IntN(3)])))
		r.now, r.story = r.now+wait, append(r.story, fmt.Sprintf("wait %v\n%s", wait, lines[choice]))
		want := decisions(r.channel.Step(&messages.Input{Body: inputs[choice].GetBody(), TimeUnixNano: int64(r.now)}))
		if got := decisions(r.step(inputs[choice], r.now)); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q after:\nall clear\n%s", got, want, strings.Join(r.story, "\n"))
		}
		if slices.ContainsFunc(want, func(line string) bool { return strings.HasPrefix(line, "consent") }) {
			consents++
		}
	}
	if consents < 30 {
		t.Errorf("only %d steps gave a consent", consents)
	}
}
