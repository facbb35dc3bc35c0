package console

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/rules"
)

// seededRecording is eleven days of a real line, in which S4 once returns to red half a minute late.
func seededRecording(t *testing.T) *Recording {
	t.Helper()
	folder := os.Getenv("TAPPET_STATIONS")
	if folder == "" && os.Getenv("CI") != "true" {
		t.Skip("TAPPET_STATIONS does not name the public station files, beside which the recordings lie")
	}
	folder = filepath.Join(folder, "../recordings/recorder")
	rows, err := os.ReadFile(filepath.Join(folder, "days-01-11.csv"))
	daemontest.Check(t, err)
	seeded := regexp.MustCompile(`(?m)^(S4 \w+,2000-01-04T03):49:38`).ReplaceAll(rows, []byte("$1:50:08"))

	line, err := station.Load(filepath.Join(folder, "line.yaml"))
	daemontest.Check(t, err)
	relays, err := maps.Load("../../examples/maps/relay-recorder.yaml")
	daemontest.Check(t, err)
	log, err := maps.Open(bytes.NewReader(seeded), relays, maps.Options{Station: line})
	daemontest.Check(t, err)
	defer log.Close()
	config := rules.Config{Follow: true}
	channel, err := rules.NewChannel(line, config)
	daemontest.Check(t, err)
	recording, err := NewRecording(line, config, channel)
	daemontest.Check(t, err)
	_, err = (&journal.Player{Step: recording.Step}).Play(log.Reader)
	daemontest.Check(t, errors.Join(err, recording.Err()))
	return recording
}

func TestTwoClicksShowAFaultSeededInARealRecording(t *testing.T) {
	p := openTab(t, serve(t, Replay(Options{}, seededRecording(t))).URL)
	p.awaitText("#incident-severity", "all: 1\ndanger: 1")

	p.click("#incidents button")
	p.awaitText("#clock", "2000-01-04 03:49")
	p.awaitText("#selection", "Unsafe proceed aspect.*Signal S4.*TD is occupied.*What to do")
	p.awaitSome(part("S4", "proceed", "danger"))
	p.awaitSome(part("TD", "occupied"))
	p.awaitSome(highlighted("S4", "chosen"))
	p.awaitNone("#canvas .undefined")
	if *screenshots != "" {
		p.screenshot("recorder")
	}

	p.press("#selection", "S4")
	p.awaitText("#asd", "aspect is proceed")
}
