package story

import (
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// noise has nothing to do with the west end of Aldwick.
const noise = `
heartbeat field
throw W7 right
status W7 right
block T4
wait 2s
throw W7 left
status W7 left
unblock T4
`

func record(t *testing.T, scenario string) (*Recorder, func() journal.Step) {
	t.Helper()
	fresh := func() journal.Step {
		channel, err := rules.NewChannel(examples.Station(), rules.Config{Times: rules.Times{Source: time.Hour}})
		if err != nil {
			t.Fatal(err)
		}
		return channel.Step
	}
	recorder, step := NewRecorder(fresh), fresh()
	err := journal.RunScenario(strings.NewReader(scenario), func(in *messages.Input) []*messages.Output {
		outputs := step(in)
		recorder.Note(time.Duration(in.GetTimeUnixNano()-journal.ScenarioStart.UnixNano()), &messages.Input{Source: in.GetSource(), Body: in.GetBody()}, outputs)
		return outputs
	}, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	return recorder, fresh
}

// withoutWaits also checks that the scenario plays, and that only its expect line fails.
func withoutWaits(t *testing.T, scenario string, fresh func() journal.Step) string {
	t.Helper()
	var failure *journal.Failure
	if err := journal.RunScenario(strings.NewReader(scenario), fresh(), io.Discard); !errors.As(err, &failure) {
		t.Errorf("the expect line must fail, and got %v:\n%s", err, scenario)
	}
	var kept []string
	for line := range strings.Lines(scenario) {
		if !strings.HasPrefix(line, "wait") {
			kept = append(kept, strings.TrimSpace(line))
		}
	}
	return strings.Join(kept, "; ")
}

func TestTheSceneAndItsCausesStay(t *testing.T) {
	recorder, fresh := record(t, "all clear"+strings.Repeat(noise, 20)+
		"route P2-West2\nstatus D1 right\nstatus P2 proceed"+noise+"status T12 occupied\nwait 2s\nexpect alarm P2")
	got := recorder.Scenario(Problem{Title: "P2", Words: []string{"alarm", "P2"}, At: 44 * time.Second, Scene: Scene{"P2": 40 * time.Second}})
	// The alarm alone would need only the aspect. But the aspect answered a consent, so that must stay, and then its withdrawal.
	want := "# P2; all clear; route P2-West2; status D1 right; status P2 proceed; status T12 occupied; expect no alarm P2"
	if got = withoutWaits(t, got, fresh); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAMissingOutputIsExpectedAtTheEnd(t *testing.T) {
	recorder, fresh := record(t, "all clear"+strings.Repeat(noise, 20)+"status L1 occupied"+noise)
	got := recorder.Scenario(Problem{Title: "L1", Words: []string{"alarm", "L1"}, Missing: true, At: 40 * time.Second, Scene: Scene{"L1": 40 * time.Second}})
	if got, want := withoutWaits(t, got, fresh), "# L1; all clear; status L1 occupied; expect alarm L1"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestACauseFromLongAgoIsFound(t *testing.T) {
	recorder, fresh := record(t, "all clear\nroute P2-West2\nwait 3h"+noise+"route A-N2\nexpect rejected")
	got := recorder.Scenario(Problem{Title: "old", Words: []string{"rejected", "A-N2"}, At: 3*time.Hour + 2*time.Second})
	if got, want := withoutWaits(t, got, fresh), "# old; all clear; route P2-West2; route A-N2; expect no rejected A-N2"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
