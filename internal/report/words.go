package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// These sentences are shared by the terminal, the page and the sheets.

// Stamp writes a time in the report's zone.
func (r *Report) Stamp(t time.Time) string { return t.In(r.zone).Format(time.DateTime) }

// Period says what time the log covers.
func (r *Report) Period() string {
	if r.Inputs == 0 {
		return "no period: the log is empty"
	}
	return fmt.Sprintf("%s to %s %s (%s)", r.Stamp(r.From), r.Stamp(r.Until), r.zone, lasting(r.Until.Sub(r.From)))
}

func lasting(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d >= 2*day:
		return fmt.Sprintf("%d days %d h", d/day, d%day/time.Hour)
	case d >= time.Hour:
		return fmt.Sprintf("%d h %d min", d/time.Hour, d%time.Hour/time.Minute)
	case d >= time.Minute:
		return fmt.Sprintf("%d min %d s", d/time.Minute, d%time.Minute/time.Second)
	}
	return fmt.Sprintf("%.3g s", d.Seconds())
}

// Traffic counts the inputs and movements.
func (r *Report) Traffic() string {
	return fmt.Sprintf("%s, %s past a clear signal, %s", textfile.Count(r.Inputs, "input"), textfile.Count(r.Movements, "movement"), textfile.Count(r.Throws, "point throw"))
}

// Coverage says what stayed unjudged.
func (r *Report) Coverage() string { return plain.Unjudged(r.Unjudged) }

// Verdict counts the incidents and alarms.
func (r *Report) Verdict() string {
	if r.IncidentCount == 0 {
		return "No alarm was raised"
	}
	var parts []string
	for _, severity := range plain.Severities() {
		count := 0
		for _, alarm := range r.Alarms {
			if alarm.Severity == severity {
				count += alarm.Count
			}
		}
		if count > 0 {
			parts = append(parts, textfile.Thousands(count)+" "+severity.String())
		}
	}
	return fmt.Sprintf("%s, from %s: %s", textfile.Count(r.IncidentCount, "incident"), textfile.Count(r.AlarmCount(), "alarm"), strings.Join(parts, ", "))
}

// Concerns says in a line each what a maintainer should look at.
func (m *Maintenance) Concerns() []string {
	var slowing, bobbing, slow []string
	for _, point := range m.Points {
		if point.Times.Trend == "slower" {
			slowing = append(slowing, fmt.Sprintf("%s (by %.1f s, longest %.1f s)", point.Element, point.Times.Change, point.Times.Max))
		}
	}
	for _, section := range m.Bobbing {
		bobbing = append(bobbing, fmt.Sprintf("%s (%s)", section.Element, textfile.Count(section.Drops+section.Picks, "time")))
	}
	for _, signal := range m.Signals {
		if late := signal.Slow + signal.Stayed; late > 0 {
			slow = append(slow, fmt.Sprintf("%s (%s)", signal.Element, textfile.Count(late, "time")))
		}
	}
	var lines []string
	add := func(what string, names []string, most int) {
		if len(names) > 0 {
			lines = append(lines, what+": "+plain.List(names, most))
		}
	}
	add("Points that are getting slower", slowing, 2)
	add("Track circuits that bob", bobbing, 3)
	add("Signals slow to return to stop", slow, 3)
	add(fmt.Sprintf("Routes never used, %d of %d", len(m.UnusedRoutes), m.Routes), m.UnusedRoutes, 4)
	return lines
}

// Direction says the trend in words.
func (s Series) Direction() string {
	if s.Trend == "slower" || s.Trend == "faster" {
		return fmt.Sprintf("%s by %.2f s", s.Trend, max(s.Change, -s.Change))
	}
	return s.Trend
}
