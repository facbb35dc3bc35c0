package logic

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/internal/sheet"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// ReadSheet is ReadTable for one sheet of a workbook. With no sheet named it takes the first that holds a table.
func (f *File) ReadSheet(name, wanted string, data []byte) (*Table, error) {
	s, all, err := chooseSheet(name, wanted, data)
	if err != nil {
		return nil, err
	}
	t, err := f.TableFromGrid(s.Rows)
	switch {
	case err != nil && len(all) > 1 && wanted == "":
		return nil, fmt.Errorf("%s: sheet %q: %w; %s", name, s.Name, err, sheetHint(name, all, s.Name))
	case err != nil && len(all) > 1:
		return nil, fmt.Errorf("%s: sheet %q: %w", name, s.Name, err)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", name, err)
	case wanted == "" && len(all) > 1:
		t.Notes = append(t.Notes, fmt.Sprintf("of %d sheets, only %q is read; %s", len(all), s.Name, sheetHint(name, all, s.Name)))
	}
	t.layout.source = s
	return t, nil
}

// TableCells returns the cells that ReadTable would read, even if they are no sound table yet.
func TableCells(name string, data []byte) ([][]string, error) {
	s, _, err := chooseSheet(name, "", data)
	return s.Rows, err
}

// chooseSheet passes over covers and lists of revisions, but never over a table for having a fault.
func chooseSheet(name, wanted string, data []byte) (chosen sheet.Sheet, names []string, err error) {
	if len(data) > MaxFileSize {
		return chosen, nil, fmt.Errorf("%s: %w", name, tooLarge("more than the limit of %d bytes", MaxFileSize))
	}
	sheets, err := sheet.Read(data)
	if err != nil {
		return chosen, nil, fmt.Errorf("%s: %w", name, err)
	}
	for i, s := range sheets {
		names = append(names, s.Name)
		sheets[i].Rows, sheets[i].Merged = unmerged(s), nil
	}
	if i := slices.Index(names, wanted); i >= 0 {
		return sheets[i], names, nil
	} else if wanted != "" {
		return chosen, nil, fmt.Errorf("%s has no sheet %q%s", name, wanted, textfile.Suggest(wanted, names))
	}
	var grids []sheet.Sheet
	for _, s := range sheets {
		l, err := findLayout(s.Rows)
		if errors.Is(err, errNoTable) {
			continue
		} else if l == nil || l.looksLikeRules() { // reading it will report a fault in the layout
			return s, names, nil
		}
		grids = append(grids, s)
	}
	if len(grids) > 1 {
		return chosen, nil, fmt.Errorf("%s: no sheet has the look of a decision table; %s", name, sheetHint(name, names, ""))
	}
	return append(grids, sheets[0])[0], names, nil
}

func sheetHint(file string, sheets []string, read string) string {
	var quoted []string
	for _, name := range sheets {
		quoted = append(quoted, strconv.Quote(name))
	}
	other := sheets[max(0, slices.IndexFunc(sheets, func(name string) bool { return name != read }))]
	return fmt.Sprintf("the sheets are %s; choose one with FILE:SHEET, as in %s:%s", strings.Join(quoted, ", "), filepath.Base(file), other)
}

var legendHead = regexp.MustCompile(`(?i)^(symbol|entry|key|legende?|zeichen)$`)

// looksLikeRules tells a decision table from any other list: by its marks, its rules' names, or its entries.
func (l *layout) looksLikeRules() bool {
	var names []string
	for _, rule := range l.rules {
		names = append(names, l.at(rule, l.names))
	}
	yesNoLines := 0
	for _, attribute := range l.attributes {
		if l.isDecision(attribute) || domainMark.MatchString(l.at(l.heads, attribute)) {
			return true
		}
		if mostly(l.entries(attribute), isEntry) {
			yesNoLines++
		}
	}
	if mostly(names, isNumberedRule) { // a revision may be called R1 too
		return !l.rulePerRow || yesNoLines > 0 || ruleHead.MatchString(l.at(l.heads, l.names))
	}
	isLegend := legendHead.MatchString(l.at(l.heads, l.attributes[0]))
	return !isLegend && len(l.rules) > 1 && yesNoLines > 1 && 2*yesNoLines >= len(l.attributes)
}
