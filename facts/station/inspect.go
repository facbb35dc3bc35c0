package station

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/audit"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// Options say how routes are derived. The zero value is what [Load] does.
type Options struct {
	// Derive replaces the file's routes by derived ones.
	Derive bool
	// OverlapLength is in metres, and 0 gives no overlaps. If nil, it is the file's, or else 200.
	OverlapLength *float64
	// MaxRoutes ends the derivation with an error. If 0, it is 20,000.
	MaxRoutes int
}

// Report is a station and all that there is to say about its file.
type Report struct {
	Station  *facts.Station // without the routes that cannot be walked
	Format   string
	Derived  bool      // the routes are not the file's
	Findings []Finding // errors first
	Notes    []Note
}

// Severity is how much a finding or a note matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"   // the data is wrong or incomplete in a way that bears on safety
	Warning Severity = "warning" // an engineer should look
	Info    Severity = "info"    // does not bear on safety
)

// Location is a place in a file. Line and Column count from 1, and are 0 if unknown.
type Location struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

func (l Location) String() string { return draft.Location(l).String() }

// Finding is one fault in a file. docs/guides/stations.md lists the kinds.
type Finding struct {
	Severity Severity `json:"severity"`
	Kind     string   `json:"kind"`
	Routes   []string `json:"routes,omitempty"`
	Message  string   `json:"message"`
	At       Location `json:"at"`
	// Elements name the elements, sections or equipment at which a drawing marks the fault.
	Elements []string `json:"elements,omitempty"`
}

// Note counts the things of one sort that were skipped or guessed.
type Note struct {
	Severity Severity `json:"severity"`
	Kind     string   `json:"kind"` // skipped or guessed
	What     string   `json:"what"`
	Count    int      `json:"count"`
	First    Location `json:"first"`
}

// Inspect loads a station and audits its file. It fails only if the file cannot be read as a station at all.
func Inspect(path string, options Options) (*Report, error) {
	in, err := open(path)
	if err != nil {
		return nil, err
	}
	d, err := read(in, options)
	if err != nil {
		return nil, err
	}
	audit.Run(d)
	return newReport(d), nil
}

func newReport(d *draft.Draft) *Report {
	r := &Report{Station: d.Station, Format: d.Format, Derived: d.Derived}
	for _, f := range d.Findings {
		finding := Finding{Severity(f.Severity), f.Kind, f.Routes, f.Message, Location(f.At), nil}
		for _, node := range f.Nodes {
			finding.Elements = append(finding.Elements, node.Name)
		}
		r.Findings = append(r.Findings, finding)
	}
	order := []Severity{Error, Warning, Info}
	slices.SortStableFunc(r.Findings, func(a, b Finding) int { return slices.Index(order, a.Severity) - slices.Index(order, b.Severity) })
	for _, n := range d.Notes {
		r.Notes = append(r.Notes, Note{Severity(n.Severity), n.Kind, n.What, n.Count, Location(n.First)})
	}
	return r
}

// Count is the number of findings of one severity.
func (r *Report) Count(severity Severity) int {
	count := 0
	for _, finding := range r.Findings {
		if finding.Severity == severity {
			count++
		}
	}
	return count
}

// Incomplete is the error that [Load] gives if declared routes were left out, and otherwise nil.
func (r *Report) Incomplete() error {
	broken := slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Kind != draft.BrokenRoute })
	switch len(broken) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("%s: %s", broken[0].At, broken[0].Message)
	}
	return fmt.Errorf("%s: %s ('tappet station check' lists all %d broken routes)", broken[0].At, broken[0].Message, len(broken))
}
