package maps

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// Tally is what became of a recording's rows.
type Tally struct {
	Rows       int `json:"rows"`
	Restated   int `json:"restated"`     // states that were the same as before
	OutOfOrder int `json:"out_of_order"` // places where the time runs against the file's order
	BadRows    int `json:"bad_rows"`

	Skipped         Unused `json:"skipped"`
	UnknownAssets   Unused `json:"unknown_assets"`
	UnknownElements Unused `json:"unknown_elements"`

	disorderLine uint32
	hint         string // for the first unknown element
}

// Unused is the states that gave no input for one reason.
type Unused struct {
	States int      `json:"states"`
	Names  []string `json:"names"` // of assets or elements; for those that are skipped, the patterns
}

func (t *Tally) sum(translator *Translator) {
	for _, a := range translator.assets {
		switch {
		case a.rows == 0:
		case a.unused == ErrSkipped: //nolint:errorlint // never wrapped here
			i := slices.IndexFunc(translator.m.skip, func(p *pattern) bool { return p.MatchString(a.name) })
			t.Skipped.add(translator.m.skip[i].text, a.rows)
		case a.unused == ErrUnknownAsset: //nolint:errorlint // never wrapped here
			t.UnknownAssets.add(a.name, a.rows)
		case a.unused != nil:
			t.UnknownElements.add(a.element, a.rows)
		}
	}
	for _, unused := range []*Unused{&t.Skipped, &t.UnknownAssets, &t.UnknownElements} {
		slices.Sort(unused.Names)
		unused.Names = append([]string{}, slices.Compact(unused.Names)...)
	}
	if names := t.UnknownElements.Names; len(names) > 0 {
		t.hint = textfile.Suggest(names[0], slices.Collect(maps.Keys(translator.nodes)))
	}
}

func (u *Unused) add(name string, states int) {
	u.States, u.Names = u.States+states, append(u.Names, name)
}

// Notes says in a line each what was not used, and why.
func (t Tally) Notes() []string {
	var notes []string
	note := func(unused Unused, why, hint string) {
		if unused.States > 0 {
			notes = append(notes, fmt.Sprintf("%s %s: %s%s", textfile.Count(unused.States, "state"), why, quotedList(unused.Names), hint))
		}
	}
	note(t.Skipped, "left out, as the map says", "")
	note(t.UnknownAssets, "left out, of assets that the map does not know", "")
	note(t.UnknownElements, "left out, of elements that the station does not have", strings.Replace(t.hint, "; ", "; for the first, ", 1))
	foreign := func(name string) bool { return utf8.RuneCountInString(name) != len(name) }
	if slices.ContainsFunc(slices.Concat(t.UnknownAssets.Names, t.UnknownElements.Names), foreign) {
		notes = append(notes, `if those names look garbled, give the map the file's "encoding", such as windows-1251`)
	}
	if t.OutOfOrder > 0 {
		notes = append(notes, fmt.Sprintf("the rows were sorted: their times are out of order at %s, first at line %d", textfile.Count(t.OutOfOrder, "place"), t.disorderLine))
	}
	if t.BadRows > 0 {
		notes = append(notes, textfile.Count(t.BadRows, "bad row")+" left out")
	}
	return notes
}
