package console

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func TestRecentStepsWrapAndStartAfresh(t *testing.T) {
	channel, err := rules.NewChannel(examples.Station(), rules.Config{})
	daemontest.Check(t, err)
	var r recent
	const last = 2*keptSteps + 500
	for number := uint64(1); number <= last; number++ {
		var outputs []*messages.Output
		if number%100 == 0 {
			outputs = []*messages.Output{{}}
		}
		r.add(&messages.Input{Sequence: number}, outputs)
		if number%300 == 0 {
			r.checkpointIfDue(channel)
		}
	}
	numbers := func(steps []step) []uint64 { return mapped(steps, func(s step) uint64 { return s.number }) }
	if got := numbers(r.noteworthy(32_700, 33_100, 3)); !slices.Equal(got, []uint64{32_900, 33_000, 33_100}) {
		t.Errorf("the noteworthy steps are %v", got)
	}
	if _, steps, kept := r.upTo(32_402); !kept || !slices.Equal(numbers(steps), []uint64{32_401, 32_402}) {
		t.Errorf("from the checkpoint at 32,400 the steps are %v", numbers(steps))
	}
	for _, number := range []uint64{0, 5, last - keptSteps, last + 1} {
		if _, _, kept := r.upTo(number); kept {
			t.Errorf("step %d is said to be kept", number)
		}
	}
	r.add(&messages.Input{Sequence: 32_000}, nil)
	if _, _, kept := r.upTo(32_000); kept || r.position().era != 1 || len(r.noteworthy(0, last, 10)) > 0 {
		t.Error("the steps from before the daemon went back are still there")
	}
}

func TestBadRequestsGetAProblemAndChangeNothing(t *testing.T) {
	s := startSite(t, Options{Commands: true})
	for _, c := range []struct{ path, body, want string }{
		{"send", `{"line": "wait 5s"}`, "wait"},
		{"send", `{"line": "asd`, "unexpected EOF"},
		{"send", fmt.Sprintf(`{"line": %q}`, strings.Repeat("x", maxRequestBytes)), "limit of 8 MiB"},
		{"plan?station=Nowhere", "", `no station named "Nowhere"`},
		{"firings?step=99", "", "not known"},
		{"logic/check", `{}`, "no table"},
		{"logic/check", `{"grid": [[], [""]]}`, "no decision table"},
		{"logic/open", `{"file": {"name": "empty.csv"}}`, "empty"},
		{"logic/compare", `{"grid": [["", "R1"], ["a", "-"], ["b", "Y"]]}`, "both A and B"},
		{"logic/download", `{"grid": [["a"]], "format": "exe"}`, "no format"},
		{"logic/situation", `{"grid": [["", "R1"], ["a", "-"], ["b", "Y"]], "situation": ["maybe"]}`, "maybe"},
	} {
		if _, problem := call[any](t, s.server.URL+"/api/"+c.path, c.body); !strings.Contains(problem, c.want) {
			t.Errorf("%s %.60s: the problem is %q, want %q", c.path, c.body, problem, c.want)
		}
	}
	if at := s.daemon.Stations()[0].Status().Sequence; at != 0 {
		t.Errorf("the journal has %d inputs", at)
	}
}
