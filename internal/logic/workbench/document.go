package workbench

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/sheet"
)

// Document is a report as people read it.
type Document struct {
	Sections []Section
	// Bare keeps the sentences out of spreadsheets, so that a decision table can be read back.
	Bare bool
}

// Section is a sentence, a grid, or a sentence about a grid.
type Section struct {
	Sentence string
	Name     string // of the grid, as a sheet
	Rows     [][]string
}

func (d *Document) say(format string, args ...any) {
	d.Sections = append(d.Sections, Section{Sentence: fmt.Sprintf(format, args...)})
}

// Sheets returns the document for a spreadsheet: the sentences first, then each grid.
func (d *Document) Sheets() []sheet.Sheet {
	summary := sheet.Sheet{Name: "Summary"}
	var grids []sheet.Sheet
	for _, section := range d.Sections {
		if section.Sentence != "" {
			summary.Rows = append(summary.Rows, []string{section.Sentence})
		}
		if section.Rows != nil {
			grids = append(grids, sheet.Sheet{Name: section.Name, Rows: section.Rows})
		}
	}
	if d.Bare {
		return grids[:1]
	}
	return append([]sheet.Sheet{summary}, grids...)
}

// Write prints the document.
func (d *Document) Write(w io.Writer, format sheet.Format) error {
	if format != sheet.Text && format != sheet.Markdown {
		return sheet.Write(w, format, d.Sheets()...)
	}
	var out strings.Builder
	for i, section := range d.Sections {
		if i > 0 && (format == sheet.Markdown || section.Rows != nil || d.Sections[i-1].Rows != nil) {
			out.WriteByte('\n')
		}
		if section.Sentence != "" {
			out.WriteString(sheet.Escape(format, section.Sentence) + "\n")
		}
		if section.Sentence != "" && section.Rows != nil && format == sheet.Markdown {
			out.WriteByte('\n')
		}
		if err := sheet.Write(&out, format, sheet.Sheet{Rows: section.Rows}); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// legend lists the meanings of the attributes, if they were asked for.
func (b *Bench) legend(attributes []*logic.Attribute) []Section {
	if b.options.Meanings == "" {
		return nil
	}
	rows := [][]string{{"Attribute", "Meaning"}}
	for _, a := range b.explained(attributes) {
		rows = append(rows, []string{a.Name, a.Meaning(b.options.Meanings)})
	}
	return []Section{{Name: "Meanings", Rows: rows}}
}

func cellsRow(attributes []*logic.Attribute, cells logic.Cells) []string {
	row := make([]string, len(attributes))
	for i, a := range attributes {
		row[i] = a.Cell(cells[i])
	}
	return row
}

// namedRules is how many rules a report names for one finding.
const namedRules = 20

// ruleNames ends with "…" if there are more than namedRules.
func ruleNames(rules []logic.Rule) []string {
	names := []string{}
	for i, r := range rules {
		if i == namedRules {
			return append(names, "…")
		}
		names = append(names, r.Name)
	}
	return names
}

func counted[N int | *big.Int](n N, noun string) string {
	if fmt.Sprint(n) == "1" {
		return "1 " + noun
	}
	return fmt.Sprintf("%v %ss", n, noun)
}
