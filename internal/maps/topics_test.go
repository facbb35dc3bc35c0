package maps

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

func TestTopicFilters(t *testing.T) {
	for patterns, want := range map[string]string{
		"track/sensor/{element}":                                 "[track/sensor/#]",
		"a/b/{element}/state,a/S{element},a/b/c/{element}":       "[a/#]",
		"/trains/track/*/{element},lab.1/x{element},b/{element}": "[/trains/track/# b/# lab.1/#]",
		"{element}/state":                                        "fixed first level",
		"track/+/{element}":                                      "no MQTT topic",
		"{element} TR":                                           "no MQTT topic",
		"tappet/Aldwick/{element}":                               "topics of Tappet",
		"$SYS/{element}":                                         "topics of Tappet",
	} {
		text := "map: 1\nassets:\n"
		for pattern := range strings.SplitSeq(patterns, ",") {
			text += fmt.Sprintf("  - {match: %q, states: {a: free}}\n", pattern)
		}
		m, err := Parse("m.yaml", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(m.TopicFilters()); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", patterns, got, want)
		}
	}
}

func TestJMRIMessages(t *testing.T) {
	m, err := Load("../../examples/maps/jmri-mqtt.yaml")
	if err != nil {
		t.Fatal(err)
	}
	translator := m.NewTranslator(examples.Station())
	for _, try := range []struct {
		topic, payload, want string
		err                  error
	}{
		{"track/sensor/T1", "ACTIVE", "status T1 occupied", nil},
		{"track/sensor/T1", "UNKNOWN", "status T1 free occupied", nil},
		{"track/sensor/T1", "", "status T1 free occupied", nil},
		{"track/turnout/W1", "INCONSISTENT", "status W1 moving", nil},
		{"track/turnout/W1", "left", `\"left\"`, ErrUnusable},
		{"track/turnout/W1", "\xff\x00", `xff`, ErrUnusable},
		{"track/signalmast/A", "Approach; Lit; Unheld", "status A proceed", nil},
		{"track/sensor/Doorbell", "ACTIVE", "", ErrUnknownElement},
		{"track/$state", "ready", "", nil},
		{"track/$state", "lost", "status W1 free occupied left right", nil},
		{"track/$state", "lost", "status A stop proceed", nil},
	} {
		statuses, err := translator.TranslateMessage(try.topic, try.payload)
		got := ""
		for _, status := range statuses {
			got += journal.FormatInput(&messages.Input{Body: &messages.Input_Status{Status: status}}) + "\n"
		}
		if !errors.Is(err, try.err) || !strings.Contains(got, try.want) || (got == "") != (try.want == "") {
			t.Errorf("%s %q: got %q, %v", try.topic, try.payload, got, err)
		}
	}
}
