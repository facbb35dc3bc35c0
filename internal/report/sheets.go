package report

import (
	"strconv"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// IncidentSheet has a row for each alarm of each incident. It is the one table that a CSV holds.
func (r *Report) IncidentSheet() sheet.Sheet {
	s := newSheet("Incidents", "Incident", "Time", "Severity", "Kind", "Element", "Count", "What happened", "Rule or clause", "What to do")
	for _, i := range r.Incidents {
		for _, a := range i.Alarms {
			s.Rows = append(s.Rows, []string{strconv.Itoa(i.Number), r.exactly(a.First), a.Severity.String(), a.Kind, a.Element, strconv.Itoa(a.Count),
				i.Sentence, strings.TrimSpace(i.Requirement() + " " + strings.Join(i.Rules, ", ")), i.Advice})
		}
	}
	s.Numbers = []int{0, 5}
	return s
}

// Sheets is the whole report as a workbook.
func (r *Report) Sheets() []sheet.Sheet {
	summary := newSheet("Summary", "Station", r.Station)
	summary.Rows = append(summary.Rows, []string{"Log", r.Log}, []string{"Period", r.Period()}, []string{"Traffic", r.Traffic()},
		[]string{"Verdict", r.Verdict()}, []string{"Unjudged", r.Coverage()})
	for _, note := range r.Notes {
		summary.Rows = append(summary.Rows, []string{"Note", note})
	}
	alarms := newSheet("Alarms", "Element", "Kind", "Severity", "Count", "First")
	for _, a := range r.Alarms {
		alarms.Rows = append(alarms.Rows, []string{a.Element, a.Kind, a.Severity.String(), strconv.Itoa(a.Count), r.exactly(a.First)})
	}
	times := []string{"Timed", "Mean, s", "Shortest, s", "Longest, s", "Change, s", "Trend"}
	points := newSheet("Points", append([]string{"Point", "Throws"}, times...)...)
	for _, p := range r.Maintenance.Points {
		points.Rows = append(points.Rows, append([]string{p.Element, strconv.Itoa(p.Throws)}, p.Times.cells()...))
	}
	signals := newSheet("Signals", append([]string{"Signal", "Slow", "Stayed clear"}, times...)...)
	for _, s := range r.Maintenance.Signals {
		signals.Rows = append(signals.Rows, append([]string{s.Element, strconv.Itoa(s.Slow), strconv.Itoa(s.Stayed)}, s.Times.cells()...))
	}
	bobbing := newSheet("Track circuits", "Section", "Brief drops", "Brief picks", "First")
	for _, b := range r.Maintenance.Bobbing {
		bobbing.Rows = append(bobbing.Rows, []string{b.Element, strconv.Itoa(b.Drops), strconv.Itoa(b.Picks), r.exactly(b.First)})
	}
	alarms.Numbers, points.Numbers, signals.Numbers, bobbing.Numbers = []int{3}, []int{1, 2, 3, 4, 5, 6}, []int{1, 2, 3, 4, 5, 6, 7}, []int{1, 2}
	return []sheet.Sheet{summary, r.IncidentSheet(), alarms, points, signals, bobbing,
		listSheet("Unused routes", "Route", r.Maintenance.UnusedRoutes), listSheet("Unjudged", "Element", r.Unjudged)}
}

func newSheet(name string, header ...string) sheet.Sheet {
	return sheet.Sheet{Name: name, Rows: [][]string{header}}
}

func listSheet(name, header string, names []string) sheet.Sheet {
	s := newSheet(name, header)
	for _, name := range names {
		s.Rows = append(s.Rows, []string{name})
	}
	return s
}

func (r *Report) exactly(t time.Time) string { return t.In(r.zone).Format(time.DateTime + ".000") }

func (s Series) cells() []string {
	cells := []string{strconv.Itoa(s.Count), "", "", "", "", s.Trend}
	for i, seconds := range []float64{s.Mean, s.Min, s.Max, s.Change} {
		if s.Count > 0 && (i < 3 || s.Trend != "") {
			cells[i+1] = strconv.FormatFloat(seconds, 'f', 3, 64)
		}
	}
	return cells
}
