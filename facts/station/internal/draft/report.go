package draft

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Severity is how much a finding or a note matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"   // the data is wrong or incomplete in a way that bears on safety
	Warning Severity = "warning" // an engineer should look
	Info    Severity = "info"    // does not bear on safety
)

// BrokenRoute is the kind of finding for a declared route that is left out.
// Load refuses a file that has one; the commands under "tappet station" go on.
const BrokenRoute = "broken-route"

// Finding is one fault in a file.
type Finding struct {
	Severity Severity
	Kind     string   // such as missing-conflict
	Routes   []string // names
	Message  string
	At       Location
	Nodes    []*facts.Node // at which a drawing marks it
}

// Report adds a finding, about any number of routes.
func (d *Draft) Report(severity Severity, kind string, at Location, routes []string, format string, args ...any) {
	d.Findings = append(d.Findings, Finding{severity, kind, routes, fmt.Sprintf(format, args...), at, nil})
}

// Mark names the nodes at which a drawing marks the last finding.
func (d *Draft) Mark(nodes ...*facts.Node) {
	last := &d.Findings[len(d.Findings)-1]
	for _, node := range nodes {
		if node != nil && !slices.Contains(last.Nodes, node) {
			last.Nodes = append(last.Nodes, node)
		}
	}
}

// Note counts the things of one kind that were skipped or guessed.
type Note struct {
	Severity Severity // Warning if it may bear on safety, or else Info
	Kind     string   // skipped or guessed
	What     string   // in the plural, such as "distant signals"
	Count    int
	First    Location
}

// Skipped counts one thing that the station leaves out.
func (d *Draft) Skipped(severity Severity, what string, at Location) {
	d.note(Note{severity, "skipped", what, 1, at})
}

// Guessed counts one thing that the file does not say, and that was made up.
func (d *Draft) Guessed(severity Severity, what string, at Location) {
	d.note(Note{severity, "guessed", what, 1, at})
}

func (d *Draft) note(note Note) {
	for i := range d.Notes {
		if known := &d.Notes[i]; known.Kind == note.Kind && known.What == note.What {
			known.Count++
			return
		}
	}
	d.Notes = append(d.Notes, note)
}
