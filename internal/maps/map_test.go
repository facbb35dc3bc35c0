package maps

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

func TestBadMaps(t *testing.T) {
	asset := func(keys string) string { return "map: 1\nassets:\n  - {" + keys + "}" }
	const track, signal = `match: "{element} TR", `, `match: "{element} {relay}", relays: [R, G], `
	good := asset(track + "states: {1: free}")
	for text, want := range map[string]string{
		"tappet: 1":                              "this is no map",
		"map: 2":                                 "has version",
		"map: 1":                                 "would read nothing",
		good + "\nskips: []":                     `map.yaml:4:1: unknown key "skips"; did you mean "skip"?`,
		good + "\ntime: {column: t, zone: Mars}": "is no time zone",
		good + "\ntime: {column: t, zone: Local}":             "is no time zone",
		good + "\ntime: {column: t, format: iso}":             "is no time format",
		good + "\nrows: {asset: a}":                           "names two columns",
		good + "\nwords: {up: 1, down: 1}":                    `"1" means "up" already`,
		good + "\nskip: " + strings.Repeat("x", 201):          "from 1 to 200 bytes",
		good + "\nskip: [" + strings.Repeat("x,", 1e3) + "]":  "limit of 1000 patterns",
		asset(track + "states: {1: ocupied}"):                 `did you mean "occupied"?`,
		asset(track + "states: {1: }"):                        "is no state",
		asset(track + "only: tracks, states: {1: free}"):      "takes sections, signals or points",
		asset(`match: {element}, states: {1: free}`):          "put a pattern in quotes",
		asset(`match: "{elment}", states: {1: free}`):         `did you mean "{element}"?`,
		asset(`match: "* TR", states: {1: free}`):             "the pattern needs {element}",
		asset(`match: "{element}{relay}", states: {1: free}`): `needs a list of "relays"`,
		asset(signal + "states: {Y: stop}"):                   `"y" is none of the relays`,
		asset(signal + "states: {R+G: stop, G + R: dark}"):    "stands twice",
	} {
		if _, err := Parse("map.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

func TestTranslateRestatesAndSaysWhatItDoesNotKnow(t *testing.T) {
	translator := mapOf(`assets: [{match: "sensor/{element}", states: {ACTIVE: occupied}}]` + "\nskip: [lamp/*]").NewTranslator(examples.Station())
	for range 2 {
		status, err := translator.Translate("sensor/T1", "active")
		if line := journal.FormatInput(&messages.Input{Body: &messages.Input_Status{Status: status}}); err != nil || line != "status T1 occupied" {
			t.Errorf("got %s, %v", line, err)
		}
	}
	for asset, want := range map[string]error{"lamp/1": ErrSkipped, "door/1": ErrUnknownAsset, "sensor/T99": ErrUnknownElement} {
		if _, err := translator.Translate(asset, "ACTIVE"); !errors.Is(err, want) {
			t.Errorf("%s: got %v", asset, err)
		}
	}
}

func FuzzMap(f *testing.F) {
	f.Add(must(os.ReadFile("../../examples/maps/relay-recorder.yaml")))
	f.Add(must(os.ReadFile("../../examples/recorder/map.yaml")))
	station, rows := examples.Station(), relayRows("1 A RGE up", "1 T1 TR down", "2 A DGE up", "2 W1 NWKR down")
	f.Fuzz(func(t *testing.T, text []byte) {
		m, err := Parse("map.yaml", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "map.yaml") {
				t.Errorf("%v names no place", err)
			}
			return
		}
		_, _, _ = read(m, rows, Options{Station: station}) // it must not panic
	})
}
