package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/internal/textfile"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	styleSheet string
)

// maxListed is how many incidents a page lists, beside those that have pictures.
const maxListed = 500

// page is what the template is given.
type page struct {
	*Report
	Style    template.CSS
	Listed   []*Incident
	Unlisted int
	Legend   []legendEntry
}

type legendEntry struct {
	Meaning string
	Markup  template.HTML
}

// WritePage writes one HTML file, which has no script and loads nothing.
func (r *Report) WritePage(w io.Writer) error {
	form, err := template.New("page").Funcs(template.FuncMap{
		"title":     plain.Title,
		"thousands": textfile.Thousands,
		"count":     textfile.Count,
		"join":      strings.Join,
		"stamp":     r.Stamp,
		"clock":     func(t time.Time) string { return t.In(r.zone).Format(time.TimeOnly) },
		"exactly":   r.exactly,
		"px":        func(x float64) string { return fmt.Sprintf("%.1f", x) },
		"seconds":   func(s float64) string { return fmt.Sprintf("%.2f s", s) },
		"plus":      func(a, b int) int { return a + b },
	}).Parse(pageText)
	if err != nil {
		return err
	}
	p := page{Report: r, Style: template.CSS(diagram.StyleSheet + styleSheet)}
	for _, incident := range r.Incidents {
		if incident.still != "" || len(p.Listed) < maxListed {
			p.Listed = append(p.Listed, incident)
		}
	}
	p.Unlisted = r.IncidentCount - len(p.Listed)
	for _, sample := range diagram.Legend() {
		p.Legend = append(p.Legend, legendEntry{sample.Meaning, template.HTML(sample.Markup)})
	}
	return form.Execute(w, p)
}

// Crowded tells a page that should lead with its table of alarms, which is then the shorter one.
func (p page) Crowded() bool { return len(p.Listed) > 15 }

// Still is the diagram at the incident's beginning, in which the diagram has escaped every name.
func (i *Incident) Still() template.HTML { return template.HTML(i.still) }

// Requirement is the rule that was broken, in words.
func (i *Incident) Requirement() string { return plain.Requirement(i.Kind) }

// Before is the sequence number of the last input before the incident.
func (i *Incident) Before() uint64 { return max(i.Sequence, 1) - 1 }

// Curve is the points of a small line chart of 120 by 24, from zero to the longest time.
func (s Series) Curve() string {
	if len(s.bins) < 2 || s.Max == 0 {
		return ""
	}
	var points []string
	for i, b := range s.bins {
		points = append(points, fmt.Sprintf("%.1f,%.1f", 1+118*float64(i)/float64(len(s.bins)-1), 23-22*b.sum/float64(b.count)/s.Max))
	}
	return strings.Join(points, " ")
}
