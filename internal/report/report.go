// Package report answers "what went wrong, and why?" for a log: its incidents and alarms, and
// the figures that maintainers read a recorder for. It writes them for a terminal, as a page and as sheets.
package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/internal/plain"
)

// Report is what came of playing a log. Its JSON is that of "tappet report --json".
type Report struct {
	Station string    `json:"station"`
	Log     string    `json:"log"`
	From    time.Time `json:"from,omitzero"`
	Until   time.Time `json:"until,omitzero"`

	Inputs    int `json:"inputs"`
	Movements int `json:"movements"` // past a signal
	Throws    int `json:"throws"`

	// Unjudged lists the elements that never reported. No alarm can be raised on them.
	Unjudged []string `json:"unjudged"`
	// Notes say what was left out of the log, and how this run differs from the one that it recorded.
	Notes     []string    `json:"notes"`
	Recording *maps.Tally `json:"recording,omitempty"`

	Alarms        []*plain.Count `json:"alarms"`    // the worst first, then by time
	Incidents     []*Incident    `json:"incidents"` // likewise
	IncidentCount int            `json:"incident_count"`

	Maintenance Maintenance `json:"maintenance"`

	// Hint is a likely reason for false alarms.
	Hint string `json:"hint,omitempty"`
	// Command is the replay that plays the log as this report did.
	Command string `json:"-"`
	zone    *time.Location
}

// Incident is an incident with its pictures, if it has them.
type Incident struct {
	*plain.Incident
	still string // an svg element
	Chart *chart `json:"-"`
}

// AlarmCount is the number of alarms that were raised.
func (r *Report) AlarmCount() (n int) {
	for _, alarm := range r.Alarms {
		n += alarm.Count
	}
	return n
}

func (r *Report) sort() {
	slices.SortStableFunc(r.Alarms, func(a, b *plain.Count) int { return cmp.Compare(a.Severity, b.Severity) })
	slices.SortStableFunc(r.Incidents, func(a, b *Incident) int { return cmp.Compare(a.Severity, b.Severity) })
}
