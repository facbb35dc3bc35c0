package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
)

func (r *CheckReport) describeTable(name string) {
	t, d := r.table, &r.Document
	complete, consistent := "complete", "consistent"
	if len(r.Missing) > 0 {
		complete = "incomplete"
	}
	if len(r.Contradictions) > 0 {
		consistent = "contradictory"
	}
	d.say("%s: %s over %s; %s and %s.", name, counted(len(t.Rules), "rule"), counted(len(t.Conditions), "condition"), complete, consistent)
	if len(r.Missing) > 0 {
		rows := [][]string{r.Conditions}
		for _, cells := range r.found.Missing.Cells {
			rows = append(rows, cellsRow(t.Conditions, cells))
		}
		d.Sections = append(d.Sections, Section{fmt.Sprintf("Missing: no rule covers %s.", counted(r.MissingSituations, "situation")), "Missing", rows})
	}
	r.describePairs("Contradictions", r.found.Conflicts, "Contradictions: rules decide "+counted(r.ContradictedSituations, "situation")+" differently.")
	r.describePairs("Overlaps", r.found.Overlaps, "Overlapping, with the same action: "+counted(r.found.Overlaps.Total, "pair")+" of rules.")
	r.describeRedundant("only impossible situations")
}

func (r *CheckReport) describePairs(name string, pairs logic.Pairs, sentence string) {
	if pairs.Total == 0 {
		return
	}
	t := r.table
	rows := [][]string{slices.Concat([]string{"Rules"}, r.Conditions, []string{"Actions"})}
	for _, p := range pairs.Listed {
		first, second := t.Rules[p.First], t.Rules[p.Second]
		actions := strings.Join(slices.Compact([]string{t.Decision(first), t.Decision(second)}), " / ")
		rows = append(rows, slices.Concat([]string{first.Name + " " + second.Name}, cellsRow(t.Conditions, p.Shared), []string{actions}))
	}
	r.Document.Sections = append(r.Document.Sections, Section{sentence, name, rows})
}

// describeRedundant prints byNothing for what is needless even alone.
func (r *CheckReport) describeRedundant(byNothing string) {
	if len(r.Redundant) == 0 {
		return
	}
	rows := [][]string{{"Rule", "Covered by"}}
	for _, redundant := range r.Redundant {
		by := strings.Join(redundant.By, " ")
		if by == "" {
			by = "(" + byNothing + ")"
		}
		rows = append(rows, []string{redundant.Rule, by})
	}
	r.Document.Sections = append(r.Document.Sections, Section{"Redundant: these can all go, and nothing changes.", "Redundant", rows})
}

func (r *CheckReport) describeClauses(name string) {
	if len(r.Conflicts) == 0 {
		r.Document.say("%s: consistent.", name)
	}
	for _, conflict := range r.Conflicts {
		r.Document.say("%s: contradictory; no situation satisfies %s.", name, strings.Join(conflict.Rules, " and "))
	}
	r.describeRedundant("it refuses nothing")
}

func (r *CheckReport) describeAdmissions() {
	if len(r.AdmitsImpossible) == 0 {
		return
	}
	rows := [][]string{{"Requirement", "Rules", "Impossible", "Example"}}
	for _, a := range r.AdmitsImpossible {
		rows = append(rows, []string{a.Requirement, strings.Join(a.Rules, " "), a.Impossible, a.Example})
	}
	r.Document.Sections = append(r.Document.Sections, Section{"Admitted, though declared impossible:", "Impossible", rows})
}
