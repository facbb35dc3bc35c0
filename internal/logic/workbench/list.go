package workbench

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic"
)

// ListReport is what a condition file declares.
type ListReport struct {
	Attributes   []AttributeReport    `json:"attributes"`
	Requirements []*logic.Requirement `json:"requirements"`
	Impossible   []*logic.Requirement `json:"impossible"`

	Document Document `json:"-"`
}

// AttributeReport is one attribute.
type AttributeReport struct {
	Name    string `json:"name"`
	Domain  string `json:"domain"`
	English string `json:"en,omitempty"`
	German  string `json:"de,omitempty"`
}

// List returns the attributes and requirements of a file or of one condition in it. A class, if given, filters the requirements.
func (b *Bench) List(s *Subject, class string) (*ListReport, error) {
	if class != "" && !slices.Contains(logic.Classes, class) {
		return nil, fmt.Errorf("the class is one of %q, not %q", logic.Classes, class)
	}
	r := &ListReport{Attributes: []AttributeReport{}, Requirements: []*logic.Requirement{}, Impossible: []*logic.Requirement{}}
	attributes, requirements := s.attributes, s.clauses
	if s.File != nil && s.whole {
		attributes, requirements = s.File.Attributes, s.File.Requirements
		r.Impossible = append(r.Impossible, s.File.Impossible...)
	}
	rows := [][]string{{"Attribute", "Values", "Meaning"}}
	for _, a := range b.explained(attributes) {
		r.Attributes = append(r.Attributes, AttributeReport{a.Name, a.Domain(), a.English, a.German})
		rows = append(rows, []string{a.Name, a.Domain(), a.Meaning(b.options.Meanings)})
	}
	r.Document.Sections = []Section{{Name: "Attributes", Rows: rows}}
	for _, q := range requirements {
		if class == "" || q.Class == class {
			r.Requirements = append(r.Requirements, q)
		}
	}
	r.describe("Requirement", r.Requirements, b.options.Meanings)
	r.describe("Impossible", r.Impossible, b.options.Meanings)
	return r, nil
}

func (r *ListReport) describe(title string, requirements []*logic.Requirement, language logic.Language) {
	if len(requirements) == 0 {
		return
	}
	rows := [][]string{{title, "Number", "Class", "Origin", "Formula"}}
	for _, q := range requirements {
		meaning := cmp.Or(q.English, q.German)
		if language == logic.German {
			meaning = cmp.Or(q.German, q.English)
		}
		row := []string{q.Name, q.Number, q.Class, q.Origin, q.Text}
		if language != "" {
			row = append(row, meaning)
		} else if q.Text == "" {
			row[4] = "(in words) " + meaning
		}
		rows = append(rows, row)
	}
	if language != "" {
		rows[0] = append(rows[0], "Meaning")
	}
	r.Document.Sections = append(r.Document.Sections, Section{Name: title, Rows: rows})
}
