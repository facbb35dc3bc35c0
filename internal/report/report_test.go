package report

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/internal/sheet"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func scenario(lines string) *journal.Reader {
	return must(journal.NewReader(strings.NewReader(strings.ReplaceAll(lines, "; ", "\n"))))
}

func reportOn(plant *facts.Station, config rules.Config, log *journal.Reader, pictures bool) *Report {
	defer log.Close()
	builder := NewBuilder(plant, must(rules.NewChannel(plant, config)), Options{Pictures: pictures, Follow: config.Follow, Slow: 2 * time.Second})
	must((&journal.Player{Step: builder.Step}).Play(log))
	return builder.Finish()
}

func screen(r *Report) string {
	var text strings.Builder
	_ = r.WriteText(&text, false) // it writes to memory
	return text.String()
}

const troubles = "all clear; status A proceed; wait 1h; status A stop; status W8 trailed; route P2-West2; wait 20s; " +
	"route S1-N3; primary rejected; wait 1h; status A proceed; wait 1m; status T12 occupied; wait 1m"

func TestCountsAreThoseOfAReplay(t *testing.T) {
	plant, want := examples.Station(), map[topic]int{}
	player := journal.Player{Step: must(rules.NewChannel(plant, rules.Config{})).Step, Stepped: func(_ *messages.Input, outputs []*messages.Output) error {
		for _, out := range outputs {
			if alarm := out.GetAlarm(); alarm != nil && !alarm.GetCleared() {
				want[topic{alarm.GetKind(), alarm.GetElement()}]++
			}
		}
		return nil
	}}
	summary := must(player.Play(scenario(troubles)))
	for _, pictures := range []bool{false, true} {
		r, got, inIncidents := reportOn(plant, rules.Config{}, scenario(troubles), pictures), map[topic]int{}, 0
		for _, alarm := range r.Alarms {
			got[topic{alarm.Kind, alarm.Element}] = alarm.Count
		}
		for _, incident := range r.Incidents {
			inIncidents += incident.AlarmCount()
		}
		if len(want) < 4 || !maps.Equal(got, want) || r.Inputs != summary.Inputs || inIncidents != r.AlarmCount() {
			t.Errorf("got %v in %d inputs, want %v in %d", got, r.Inputs, want, summary.Inputs)
		}
		if r.Alarms[0].Severity != plain.Danger || r.Alarms[len(r.Alarms)-1].Severity != plain.Nuisance {
			t.Error("the worst is not first")
		}
	}
}

func TestPicturesShowTheMomentOfTheAlarm(t *testing.T) {
	const story = "all clear; wait 1h; status L2 occupied; wait 13s; status A proceed; wait 5s; status A stop; wait 1h; status L2 free"
	incident := reportOn(examples.Station(), rules.Config{}, scenario(story), true).Incidents[0]
	if !strings.Contains(incident.still, "proceed alarm") {
		t.Error("the diagram does not show the signal at proceed")
	}
	var got []string
	for _, lane := range incident.Chart.Lanes {
		for _, bar := range lane.Bars {
			got = append(got, fmt.Sprintf("%s %s %.0f", lane.Name, bar.Word, bar.Width/chartWidth*60))
		}
	}
	if want := []string{"L2 free 15", "L2 occupied 45", "A stop 28", "A proceed 5", "A stop 27", "T12 free 60"}; !slices.Equal(got, want) {
		t.Errorf("the chart has %q", got)
	}
}

func TestARareIncidentIsNotCrowdedOut(t *testing.T) {
	story := "all clear; " + strings.Repeat("status A proceed; wait 3s; status A stop; wait 1h; ", maxIncidents+5) + "status W8 trailed"
	r := reportOn(examples.Station(), rules.Config{}, scenario(story), true)
	if last := r.Incidents[len(r.Incidents)-1]; len(r.Incidents) != maxIncidents+1 || r.IncidentCount != maxIncidents+6 || last.still == "" {
		t.Errorf("%d of %d incidents are kept", len(r.Incidents), r.IncidentCount)
	}
	if text := screen(r); !strings.Contains(text, "Point W8 was run through") || strings.Count(text, "\n") > 24 {
		t.Errorf("the screen is:\n%s", text)
	}
}

func TestMaintenance(t *testing.T) {
	story := "all clear; "
	for i := range 100 { // W1 takes 3 s at first and 3.99 s at last. W4 only scatters.
		side := []string{"right", "left"}[i%2]
		story += fmt.Sprintf("status W1 moving; wait %dms; status W1 %s; ", 3000+10*i, side)
		story += fmt.Sprintf("status W4 moving; wait %ds; status W4 %s; wait 1h; ", 2+i%3, side)
	}
	story += "status W7 moving; wait 9s; status W7 left; " + // it came back
		"status T1 occupied; wait 1s; status T1 free; wait 1m; " +
		"status T2 occupied; wait 1m; status T2 free; wait 1s; status T2 occupied; wait 1m; " +
		"status A proceed; status L2 occupied; wait 9s; status T12 occupied; wait 3s; status A stop; status W2 occupied; wait 1s; status T12 free; wait 1m; " +
		"status B proceed; status L1 occupied; wait 9s; status T11 occupied; wait 1m; status T11 free"
	r := reportOn(examples.Station(), rules.Config{}, scenario(story), false)
	m := r.Maintenance
	var got []string
	for _, p := range m.Points {
		got = append(got, fmt.Sprintf("%s %d %.2f %.2f %s", p.Element, p.Throws, p.Times.Min, p.Times.Max, p.Times.Direction()))
	}
	for _, b := range m.Bobbing {
		got = append(got, fmt.Sprint(b.Element, " ", b.Drops, b.Picks))
	}
	for _, s := range m.Signals {
		got = append(got, fmt.Sprint(s.Element, " ", s.Times.Max, s.Slow, s.Stayed))
	}
	want := []string{"W1 100 3.00 3.99 slower by 0.99 s", "W4 100 2.00 4.00 steady", "T1 1 0", "T2 0 1", "A 3 1 0", "B 0 0 1"}
	if !slices.Equal(got, want) || r.Throws != 200 || r.Movements != 2 || math.Abs(m.Points[0].Times.Mean-3.495) > 1e-9 {
		t.Errorf("got %q, %s", got, r.Traffic())
	}
	if len(m.UnusedRoutes) != m.Routes-2 || slices.Contains(m.UnusedRoutes, "A-N2") || slices.Contains(m.UnusedRoutes, "B-N1") {
		t.Errorf("unused: %q", m.UnusedRoutes)
	}
}

// oddNames is a report on a station whose names look like markup and formulas.
func oddNames(pictures bool) (r *Report, signal string) {
	signal = `=1+1<img src=x onerror=alert(1)>&amp;`
	plant := must(station.Parse("odd.yaml", []byte(fmt.Sprintf(`{tappet: 1, name: "</title><script>alert(1)</script>",
elements: {West: open-end, "@T1": line, %[1]q: main-signal, "007": line, East: open-end},
links: [[West, "@T1", "%[1]s>", "007", East]]}`, signal))))
	return reportOn(plant, rules.Config{}, scenario(fmt.Sprintf("all clear; status %q proceed; wait 5s", signal)), pictures), signal
}

func TestNamesStayTextInSheets(t *testing.T) {
	r, signal := oddNames(false)
	var data bytes.Buffer
	check(t, sheet.Write(&data, sheet.XLSX, r.Sheets()...))
	book := must(excelize.OpenReader(&data))
	if must(book.GetCellValue("Alarms", "A2")) != signal || must(book.GetCellFormula("Alarms", "A2")) != "" {
		t.Error("the name is not text")
	}
	if must(book.GetCellValue("Alarms", "D2")) != "1" || must(book.GetCellType("Alarms", "D2")) != excelize.CellTypeUnset {
		t.Error("the count is not a number")
	}
	check(t, sheet.Write(&data, sheet.CSV, r.IncidentSheet()))
	if !strings.Contains(data.String(), `"'=1+1`) {
		t.Errorf("the CSV is %s", &data)
	}
}

func TestAnEmptyLogIsNotACleanOne(t *testing.T) {
	r := reportOn(examples.Station(), rules.Config{}, scenario(""), true)
	if text := screen(r); !strings.Contains(text, "the log is empty") || len(r.Unjudged) < 30 {
		t.Errorf("the screen is:\n%s", text)
	}
	check(t, r.WritePage(io.Discard))
}
