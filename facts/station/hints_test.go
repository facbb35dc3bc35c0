package station_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

func loadWithHints(t *testing.T, hints string) (*facts.Station, error) {
	t.Helper()
	folder := t.TempDir()
	for name, text := range map[string][]byte{"a.yaml": examples.StationYAML(), "a.diagram.yaml": []byte(hints)} {
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return station.Load(filepath.Join(folder, "a.yaml"))
}

func TestHintsAreReadBesideAFileAndSavedInIt(t *testing.T) {
	const hints = "diagram:\n  left-to-right: [[W1, W8]]\n  top-to-bottom: [[T3, T2, T1], [L1, L3]]\n  in-line: [[T2, T4]]\n  rows: 2\n  coordinates: false\n"
	loaded, err := loadWithHints(t, strings.Replace(hints, "[[W1, W8]]", "[W1, W8]", 1))
	if err != nil {
		t.Fatal(err)
	}
	if station.Hash(loaded) != station.Hash(examples.Station()) {
		t.Error("hints change the hash")
	}
	for range 2 {
		var saved bytes.Buffer
		if err := station.Save(&saved, loaded); err != nil || !strings.HasSuffix(saved.String(), hints) {
			t.Fatalf("saved %s and got %v", &saved, err)
		}
		if loaded, err = station.Parse("saved.yaml", saved.Bytes()); err != nil {
			t.Fatal(err)
		}
	}
}

func TestABadHintIsNamed(t *testing.T) {
	for hints, want := range map[string]string{
		"diagram:\n  in-line: [T1, Dok]": `a.diagram.yaml:2:17: unknown element or section "Dok"`,
		"diagram: {in-line: T1}":         "two names or more",
		"diagram: {rows: 1.5}":           "whole number",
		"diagram: {inline: [T1, T2]}":    `"in-line"`,
		"rows: 2":                        "diagram",
	} {
		if _, err := loadWithHints(t, hints); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", hints, err, want)
		}
	}
}
