package plain

import (
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// play runs scenario lines, parted by semicolons, on Aldwick.
func play(t *testing.T, scenario string, each func([]*messages.Output)) {
	t.Helper()
	channel, err := rules.NewChannel(examples.Station(), rules.Config{})
	if err == nil {
		err = journal.RunScenario(strings.NewReader("all clear\n"+strings.ReplaceAll(scenario, ";", "\n")), func(in *messages.Input) []*messages.Output {
			outputs := channel.Step(in)
			each(outputs)
			return outputs
		}, io.Discard)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryKindOfAlarmHasWords(t *testing.T) {
	page, err := os.ReadFile("../../docs/reference/alarms.md")
	if err != nil {
		t.Fatal(err)
	}
	channel, err := rules.NewChannel(examples.Station(), rules.Config{})
	if err != nil {
		t.Fatal(err)
	}
	var documented []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(string(page), -1) {
		documented = append(documented, row[1])
	}
	worded := slices.Sorted(maps.Keys(alarmKinds))
	for _, kind := range slices.Concat(documented, slices.Collect(maps.Keys(channel.Stats().Alarms))) {
		if !slices.Contains(worded, kind) {
			t.Errorf("alarmKinds lacks %s", kind)
		}
	}
	if len(documented) < 10 {
		t.Errorf("the manual's table gave only %q", documented)
	}
}

func TestWhatIsUnknownIsDangerousAndStillSaid(t *testing.T) {
	alarm := &messages.Alarm{Element: "B$1@", Kind: "bridge-open", Cause: "it is\nup"}
	const want = `DANGER: B$1@ has the alarm bridge-open: it is\nup. Hold trains here until the cause is known.`
	if got := Output(&messages.Output{Body: &messages.Output_Alarm{Alarm: alarm}}); got != want {
		t.Errorf("got %s", got)
	}
	if got := Finding(&messages.Finding{Element: "W1", Kind: "too-cold", State: "frozen", Rule: "Ours/7"}); got != "W1: too cold, frozen" {
		t.Errorf("got %s", got)
	}
}

func TestSentences(t *testing.T) {
	for scenario, want := range map[string]string{
		"route A-N2; route B-N3":                            "Refused route B-N3: route A-N2 is set against it, at W1 and ",
		"status W1 occupied; throw W1 right":                "Refused throw W1: W1 cannot move: it is not free (UMBP 3.2a)",
		"route P2-West2; status D1 right; throw W2 right":   "Refused throw W2: W2 cannot move: route P2-West2 locks it",
		"route P2-West2":                                    "D1 may move to right.",
		"route P2-West2; status D1 right":                   "P2 may show proceed for route P2-West2.",
		"status T1 stale; status W1 stale; check B-N1":      "is unknown (stale), and likewise ",
		"route A-N2; route B-N3; primary accepted; wait 5s": "DANGER: The primary accepted route B-N3, which Tappet had refused",
		"status W1 trailed":                                 "DANGER: Point W1 was run through. Have the point inspected",
		"status W11 left":                                   "Refused the report on W11: W11 is unknown: no such element",
	} {
		var said string
		play(t, scenario, func(outputs []*messages.Output) {
			for _, out := range outputs {
				said += Output(out) + "\n"
			}
		})
		if !strings.Contains(said, want) {
			t.Errorf("after %q:\n%swant %s", scenario, said, want)
		}
	}
}

func TestManyFindingsAreOneSentence(t *testing.T) {
	findings := []*messages.Finding{{Element: "T9", Kind: "blocked"}}
	for i := range 31 {
		kind := []string{"held-by-route", "locked-by-route"}[i%2]
		findings = append(findings, &messages.Finding{Element: fmt.Sprint("W", 3+i%13), Kind: kind, State: "lies left and held for A-B", Rule: "ZPZ/2.1"})
	}
	if got, want := Findings(findings), "route A-B is set against it, at W3 and 12 more (ZPZ 2.1); T9 is closed to trains"; got != want {
		t.Errorf("got %s", got)
	}
	pending := &messages.Reply{Verb: messages.Verb_VERB_SUBSIDIARY, Subject: "A-B", Verdict: messages.Verdict_VERDICT_PENDING, Findings: findings}
	if got := reply(pending); strings.Count(got, "; ") != 31 {
		t.Errorf("a question leaves out what the operator answers for: %s", got)
	}
}

func TestAlarmsWithOneCauseAreOneIncident(t *testing.T) {
	for name, c := range map[string]struct{ alarms, want string }{
		"a repeat":                 {"0 A x; 300 A x; 800 A x", "danger A:3"},
		"a repeat much later":      {"0 A x; 601 A x", "danger A:1, danger A:1"},
		"a neighbour":              {"0 T12 x; 2 A y; 3 W2 z", "danger T12:3"},
		"a neighbour much later":   {"0 T12 x; 61 A y", "danger T12:1, danger A:1"},
		"far apart":                {"0 A x; 0 F x", "danger A:1, danger F:1"},
		"a route and its point":    {"0 W2 x; 1 A-N2 y", "danger W2:2"},
		"one that is named":        {"0 A x into T13; 1 T13 y", "danger A:2"},
		"two that name one":        {"0 A x by T13; 1 B x by T13", "danger A:2"},
		"a train shows again":      {"0 L2 train-vanished; 20 W2 x", "danger L2:2"},
		"two sections apart":       {"0 L2 x; 20 W2 x", "danger L2:1, danger W2:1"},
		"the worst leads":          {"0 W1 point-timeout; 5 S3 passed-at-stop; 6 W1 trailed", "danger S3:3"},
		"what a failed link loses": {"0 east source-silent; 2 T1 lost-detection; 2 T13 lost-detection; 3 A x", "fault east:3, danger A:1"},
	} {
		incidents := NewIncidents(examples.Station())
		var all []*Incident
		for line := range strings.SplitSeq(c.alarms, ";") {
			words := strings.Fields(line)
			out := &messages.Output{Body: &messages.Output_Alarm{Alarm: &messages.Alarm{Element: words[1], Kind: words[2], Cause: strings.Join(words[3:], " ")}}}
			if _, err := fmt.Sscan(words[0]+"000000000", &out.TimeUnixNano); err != nil {
				t.Fatal(err)
			}
			all = append(all, incidents.Step([]*messages.Output{out})...)
		}
		var got []string
		for _, incident := range all {
			got = append(got, fmt.Sprintf("%s %s:%d", incident.Severity, incident.Element, incident.AlarmCount()))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %q, want %s", name, got, c.want)
		}
	}
}

func TestADangerousAcceptanceSaysWhyTappetRefused(t *testing.T) {
	incidents := NewIncidents(examples.Station())
	var all []*Incident
	play(t, "route A-N2; route B-N3; primary accepted; wait 3s", func(outputs []*messages.Output) { all = append(all, incidents.Step(outputs)...) })
	if len(all) != 1 || !strings.Contains(all[0].Sentence, "route A-N2 is set against it") || len(all[0].Rules) == 0 || all[0].Active != 1 {
		t.Fatalf("got %+v", all)
	}
}
