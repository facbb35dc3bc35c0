package rules_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/rules"
)

func ts2File(t *testing.T, name string) string {
	t.Helper()
	if os.Getenv("TAPPET_STATIONS") == "" && os.Getenv("CI") == "" {
		t.Skip("TAPPET_STATIONS does not name the public stations, beside which the recordings lie")
	}
	return filepath.Join(os.Getenv("TAPPET_STATIONS"), "..", "recordings", "ts2", name)
}

// alarmsOfTS2 counts the alarms of a recording by element and kind.
func alarmsOfTS2(t *testing.T, layout, recording string, config rules.Config) map[string]int {
	t.Helper()
	plant, err := station.Load(ts2File(t, layout+".yaml"))
	if err != nil {
		t.Fatal(err)
	}
	channel, err := rules.NewChannel(plant, config)
	if err != nil {
		t.Fatal(err)
	}
	log, err := journal.Open(ts2File(t, layout+"-"+recording+".scenario"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	alarms := map[string]int{}
	for {
		record, err := log.Next()
		if errors.Is(err, io.EOF) {
			return alarms
		} else if err != nil {
			t.Fatal(err)
		}
		if record.Input == nil {
			continue
		}
		for _, output := range channel.Step(record.Input) {
			if alarm := output.GetAlarm(); alarm != nil && !alarm.GetCleared() {
				alarms[alarm.GetElement()+" "+alarm.GetKind()]++
			}
		}
	}
}

// gretzPractice declares the signals by their types.
func gretzPractice(t *testing.T) *rules.Practice {
	t.Helper()
	file, err := os.Open(ts2File(t, "gretz-signals.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	ofType := func(prefixes ...string) string {
		var names []string
		for _, row := range rows {
			if strings.HasPrefix(row[1], prefixes[0]) || strings.HasPrefix(row[1], prefixes[1]) {
				names = append(names, row[0])
			}
		}
		return strings.Join(names, ", ")
	}
	block, path := ofType("FR_BAL_S", "FR_BAPR_S"), filepath.Join(t.TempDir(), "gretz.yaml")
	text := fmt.Sprintf("announce-only: [%s]\nautomatic: [%s]\npermissive: [S173, %s]\nlate-replacement: {'*': last-vehicle, S360: 2m}\n", ofType("FR_BAPR_A", "FR_BAPR_R"), block, block)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	practice, err := rules.LoadPractice(path)
	if err != nil {
		t.Fatal(err)
	}
	return practice
}

func TestRecordingsOfTS2(t *testing.T) {
	for recording, config := range map[string]rules.Config{"status": {Follow: true}, "commands": {}} {
		if alarms := alarmsOfTS2(t, "drain", recording, config); len(alarms) > 0 {
			t.Errorf("drain-%s: %v", recording, alarms)
		}
	}
	if alarms := alarmsOfTS2(t, "drain", "status", rules.Config{}); len(alarms) == 0 {
		t.Error("without following, signals that clear unasked are no alarm")
	}

	// The manual's page on following explains each.
	want := map[string]int{
		"W79 moved-while-occupied": 1, "W108 moved-while-occupied": 1,
		"S73 proceed-without-consent": 1, "S101 proceed-without-consent": 1, "G92 train-vanished": 1,
		"S383 proceed-without-consent": 3, "S333 proceed-without-consent": 2, "S447 proceed-without-consent": 1, "S353 proceed-without-consent": 1,
	}
	config := rules.Config{Follow: true, Practice: gretzPractice(t)}
	if got := alarmsOfTS2(t, "gretz", "status", config); !maps.Equal(got, want) {
		t.Errorf("gretz-status: %v", got)
	}
	want["R166 primary-rejected"], want["R209 primary-rejected"] = 1, 1
	if got := alarmsOfTS2(t, "gretz", "commands", config); !maps.Equal(got, want) {
		t.Errorf("gretz-commands: %v", got)
	}
}
