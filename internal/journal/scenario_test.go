package journal

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

var parsed = map[string]string{
	`ALL Clear # start`:                   `all_clear {}`,
	`status "Gleis 1" Occupied stale`:     `status {element: "Gleis 1" kazd: true occupancy {occupied: true}}`,
	`status „Gleis 1“ free occupied`:      `status {element: "Gleis 1" occupancy {free: true occupied: true}}`,
	`status W#1 moving`:                   `status {element: "W#1" position {}}`,
	`status W1 moving left`:               `status {element: "W1" position {left: true right: true}}`,
	`status W1 Normal locked`:             `status {element: "W1" position {word: "normal"} single_lock {locked: true}}`,
	`status W1 normal reverse`:            `status {element: "W1" position {word: "normal" left: true right: true}}`,
	`status W1 interlocked unblocked`:     `status {element: "W1" interlock {locked: true} interdiction {}}`,
	`status A stop shunt lamps-good`:      `status {element: "A" aspect {stop: true shunt: true} lamps {}}`,
	`status G overlap train-route`:        `status {element: "G" route_usage {overlap: true train_route: true}}`,
	`status A green speed=60 expect=line`: `status {element: "A" aspect {proceed: true green: true speed: 60 expect_speed: 0}}`,
	`status A double-yellow`:              `status {element: "A" aspect {proceed: true double_yellow: true}}`,
	`status X crossing-secured`:           `status {element: "X" road {secured: true}}`,
	`status B no-direction free`:          `status {element: "B" occupancy {free: true} direction {}}`,
	`status K key-out`:                    `status {element: "K" key {out: true}}`,
	`from east 7 status A dark`:           `source: "east" source_sequence: 7 status {element: "A" aspect {}}`,
	`heartbeat east 2`:                    `source: "east" source_sequence: 2 heartbeat {}`,
	`from east heartbeat`:                 `source: "east" heartbeat {}`,
	`primary accepted`:                    `source: "primary" primary_verdict {accepted: true}`,
	`primary rejected c1`:                 `source: "primary" primary_verdict {command_id: "c1"}`,
	`id c1 route A N1`:                    `id: "c1" command {verb: VERB_ROUTE start: "A" goal: "N1"}`,
	"release\u00a0A-N1":                   `command {verb: VERB_RELEASE route: "A-N1"}`,
	`asd "a\"b\nc\d"`:                     `command {verb: VERB_ASD element: "a\"b\nc\\d"}`,
	`throw W1 RIGHT`:                      `command {verb: VERB_THROW element: "W1" position: "right"}`,
	`fault disk full`:                     `fault {cause: "disk full"}`,
	`fault ended`:                         `fault {ended: true}`,
	`train T "towards" G2 towards G3`:     `command {verb: VERB_TRAIN train {name: "T" sections: ["towards", "G2"] towards: "G3"}}`,
	`train T`:                             `command {verb: VERB_TRAIN train {name: "T"}}`,
	`collisions if W1 left`:               `command {verb: VERB_COLLISIONS assumptions {element: "W1" state: "left"}}`,
	`offers A through`:                    `command {verb: VERB_OFFERS element: "A" call: CALL_THROUGH}`,
}

func fromText[M proto.Message](t *testing.T, m M, text string) M {
	t.Helper()
	if err := prototext.Unmarshal([]byte(text), m); err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLinesParse(t *testing.T) {
	for line, want := range parsed {
		got, err := ParseInput(line)
		if err != nil || !proto.Equal(got, fromText(t, &messages.Input{}, want)) {
			t.Errorf("%s: got %v, %v", line, got, err)
		}
	}
}

func TestBadLinesSayWhy(t *testing.T) {
	for line, want := range map[string]string{
		"rout A":                   `did you mean "route"?`,
		"asd Gleis 1":              "double quotes",
		`asd "Gleis 1`:             "not closed",
		"status W1":                "status ELEMENT WORD",
		"status W locked unlocked": "one bit",
		"status A speed=60":        "part of an aspect",
		"status A green speed=x":   "is no speed",
		"wait 5":                   "such as 5s",
		"wait 1 5s":                "such as 5s",
		"wait -1s":                 "such as 5s",
		"expect":                   "expect no WORD",
		"from a 1":                 "from SOURCE",
		"from a wait 1s":           "wait DURATION",
		"offers A sideways":        "through|stopping",
		"collisions if W1":         "ELEMENT STATE",
		"primary maybe":            "accepted|rejected",
	} {
		if _, err := ParseLine(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

func TestEveryVerbHasALine(t *testing.T) {
	for number := range messages.Verb_name {
		if verb := messages.Verb(number); number != 0 && usages[verb.Word()] == "" {
			t.Errorf("no line for %v", verb)
		}
	}
}

func FuzzLine(f *testing.F) {
	for line := range parsed {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, text string) {
		in, err := ParseInput(text)
		if err != nil {
			return
		}
		line := FormatInput(in)
		if len(line) > MaxLineBytes {
			return
		}
		again, err := ParseInput(line)
		if err != nil || !proto.Equal(in, again) || strings.ContainsAny(line, "\n\r\x1b") {
			t.Fatalf("%q printed as %q, which gives %v, %v", text, line, again, err)
		}
	})
}

func TestOutputLines(t *testing.T) {
	for text, want := range map[string]string{
		`reply {verb: VERB_ASD verdict: VERDICT_ANSWERED subject: "W1" sentences: "position is left"}`: `asd W1 ; position is left`,
		`reply {verb: VERB_CHECK verdict: VERDICT_REJECTED subject: "A-N1" sections: "G1"
			findings {element: "W1" kind: "held" state: "by B" attributes: "FWELb=Y" rule: "c"}}`: `rejected check A-N1 ; W1 held by B FWELb=Y (c)`,
		`reply {verb: VERB_COLLISIONS verdict: VERDICT_SAFE}`:      `safe`,
		`consent {element: "N 1" permits: "proceed" route: "R"}`:   `consent "N 1" proceed R`,
		`withdrawal {element: "x\nconsent A"}`:                     `withdrawn "x\nconsent A"`,
		`alarm {element: "A" kind: "k" cause: "a\nb \x1b[2J"}`:     `alarm A k a b \x1b[2J`,
		`alarm {element: "A" kind: "k" cause: "c" cleared: true} `: `cleared A k`,
	} {
		if got := FormatOutput(fromText(t, &messages.Output{}, text)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestExpect(t *testing.T) {
	outputs := []*messages.Output{
		fromText(t, &messages.Output{}, `withdrawal {element: "N 1" findings {element: "G10" kind: "not-free" rule: "free"}}`),
		fromText(t, &messages.Output{}, `alarm {element: "B" kind: "k" cause: "a train left Gleis 2, fast"}`),
	}
	for text, want := range map[string]bool{
		`expect withdrawn "N 1" G10 not-free`: true,
		`EXPECT Withdrawn free`:               true,
		`expect "Gleis 2"`:                    true,
		`expect G1`:                           false,
		`expect N`:                            false,
		`expect alarm A`:                      false,
		`expect withdrawn B`:                  false,
		`expect no withdrawn B`:               true,
		`expect no alarm`:                     false,
		`expect no`:                           false,
	} {
		if line, err := ParseLine(text); err != nil || line.Expect.Holds(outputs) != want {
			t.Errorf("%s: want %v (%v)", text, want, err)
		}
	}
}

func TestRunScenario(t *testing.T) {
	var last *messages.Input
	step := func(in *messages.Input) []*messages.Output {
		last = in
		return []*messages.Output{{Body: &messages.Output_Consent{Consent: &messages.Consent{Element: in.Kind()}}}}
	}
	var transcript strings.Builder
	err := RunScenario(strings.NewReader("\ufeffasd A\r\n\r\nexpect asd\r\nwait 1m 5 s\r\nexpect tick\r\nexpect asd"), step, &transcript)
	if want := "line 6: expect asd: failed; got\n    consent tick"; err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if transcript.String() != "consent asd\nconsent tick\n" || last.Sequence != 2 || last.TimeUnixNano != ScenarioStart.UnixNano()+65e9 {
		t.Errorf("got %q, %v", &transcript, last)
	}
}

func TestJoinArguments(t *testing.T) {
	for _, args := range [][]string{{`asd "Gleis 1"`}, {"asd", "Gleis 1"}, {"asd", `"Gleis 1"`}} {
		if got := JoinArguments(args); got != `asd "Gleis 1"` {
			t.Errorf("%q: got %s", args, got)
		}
	}
}
