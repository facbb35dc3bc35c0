package daemon

import (
	"fmt"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/rules"
)

const practice = "practice: 1\nbob: 2s\n"

func TestChangeCarriesOverWhatStillHasAMeaning(t *testing.T) {
	for change, apply := range map[string]func(*lab){
		"station":  func(l *lab) { l.config.Stations = []*facts.Station{editedStation(l.t, exampleFile, "Dock", "Quay")} },
		"follow":   func(l *lab) { l.config.Rules.Follow = true },
		"practice": func(l *lab) { l.config.Rules.Practice = must(rules.LoadPractice(writeSecret(l.t, []byte(practice)))) },
		"time":     func(l *lab) { l.config.Rules.Times.Overlap = time.Hour },
	} {
		t.Run(change, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.restrict()
			Check(t, d.Close())
			l.publish("block T5") // acknowledged, and not processed
			apply(l)
			WantIn(t, fmt.Sprint(launch(t, l.config).Wait(Context(t))), change, "--accept-change")
			l.config.Settings.AcceptChange = true
			d = l.start()

			l.heard.Await("withdrawn B ; tappet undefined the station, the conditions or the rules were changed", "accepted block T5")
			o := overview(t, d)
			if wantInForce(t, o, "blocks [T4 T5] locks [W3] routes [B-N1]"); len(o.GetConsents()) > 0 || o.GetFaulted() {
				t.Fatalf("%v", o)
			}
			said := ""
			for _, line := range []string{"all clear", "status W5 right", "status W6 right", "status W7 right", "status W8 right", "status D1 right"} {
				said += l.Say(line)
			}
			WantIn(t, said, "consent B proceed B-N1")
			history := l.export()
			if history.Header.Follow != l.config.Rules.Follow || history.Header.PracticeHash != l.config.Rules.Practice.Hash() {
				t.Errorf("the log's header has follow %v and the practice %q", history.Header.Follow, history.Header.PracticeHash)
			}
			history.Practice = l.config.Rules.Practice
			history.Replay(t, l.config.Stations[0])

			crash(d)
			l.config.Settings.AcceptChange = false
			wantInForce(t, overview(t, l.start()), "blocks [T4 T5] locks [W3] routes [B-N1]")
		})
	}
}

func TestWhatCannotBeCarriedOverIsNamedAndWaitsForTheOperator(t *testing.T) {
	for name, stop := range stops {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			d := l.start()
			l.restrict()
			stop(d)
			l.config.Stations = []*facts.Station{editedStation(t, exampleFile, "T4", "Siding")}
			l.config.Settings.AcceptChange = true
			d = launch(t, l.config)
			awaitUnready(t, d, "not carried over: block T4")
			wantInForce(t, overview(t, d), "blocks [] locks [W3] routes [B-N1]")
			l.wantSafe("input-fault not carried over")

			Check(t, d.Close()) // another change must not pass for a decision
			l.config.Rules.Times.Overlap = time.Hour
			d = launch(t, l.config)
			awaitUnready(t, d, "not carried over: block T4")
			l.Say("block Siding", "accepted")
			l.acknowledge(d)
		})
	}
}

func TestUpgradeTogetherWithAChange(t *testing.T) {
	for _, fixture := range releaseFixtures {
		t.Run(fixture, func(t *testing.T) {
			config := onReleaseData(t, fixture)
			config.Stations[0] = editedStation(t, "testdata/release-1/aldwick.yaml", "Dock", "Quay")
			config.Rules = rules.Config{Times: rules.Times{Overlap: time.Hour}}
			refused := launch(t, config)
			WantIn(t, fmt.Sprint(refused.Wait(Context(t))), "the station differs", "overlap time", "--accept-change")
			Check(t, refused.Close())

			config.Settings.AcceptChange = true
			if o := awaitInForce(t, launch(t, config), releaseInForce); len(o.GetConsents()) > 0 {
				t.Errorf("%v", o)
			}
		})
	}
}

func TestChangeKeepsBarsAndLostVehicles(t *testing.T) {
	l := newLab(t)
	l.config.Rules.Times.Grace = time.Millisecond
	d := l.start()
	for _, line := range []string{"all clear", "status W4 trailed", "status W4 left", "status T2 occupied"} {
		l.Say(line)
	}
	time.Sleep(1100 * time.Millisecond) // or it was only a blip
	l.Say("status T2 free")
	l.heard.Await("train-vanished")
	crash(d)
	l.config.Stations = []*facts.Station{editedStation(t, exampleFile, "Dock", "Quay")}
	l.config.Settings.AcceptChange = true
	if o := overview(t, l.start()); fmt.Sprint(o.GetBars(), o.GetLostVehicles()) != "[W4] [T2]" {
		t.Fatalf("%v", o)
	}
	l.Say("status T2 free")
	l.Say("asd T2", "lost")
}
