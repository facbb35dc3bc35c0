// Package routetable lays out a station's routes for people and for scripts.
package routetable

import (
	"cmp"
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Row is one route. No list is nil, so that JSON has [] for an empty one.
type Row struct {
	ID       string `json:"id"`
	Name     string `json:"name"`
	Start    string `json:"start"`
	Goal     string `json:"goal"`
	Shunting bool   `json:"shunting"`
	Stretch
	Overlap   *Stretch `json:"overlap,omitempty"`
	Conflicts []string `json:"conflicts"`

	LevelCrossings []string `json:"level_crossings"`   // on the route and its overlap, or covered beyond them
	Secures        []string `json:"secures,omitempty"` // those of them that its consent needs secured
	KeyLocks       []string `json:"key_locks,omitempty"`
	Block          string   `json:"block,omitempty"`
}

// Stretch is what a route and an overlap both have.
type Stretch struct {
	Length   float64     `json:"length"` // metres; elements of unknown length count for nothing
	Sections []string    `json:"sections"`
	Points   []Element   `json:"points"`
	Flank    []Element   `json:"flank"`
	Speed    facts.Speed `json:"speed,omitempty"` // km/h
}

// Element is a point or a flank protection.
type Element struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	Position string   `json:"position,omitempty"`
	Space    []string `json:"space,omitempty"` // that must be free
}

// Rows lists the routes of a loaded station.
func Rows(s *facts.Station) []Row {
	rows := make([]Row, len(s.Routes))
	for i, r := range s.Routes {
		course, _ := walk.CourseOf(r) // loading has walked it
		rows[i] = Row{
			ID: cmp.Or(r.SourceID, r.Name), Name: r.Name, Start: r.Start.Name, Goal: r.Goal.Name, Shunting: r.Shunting,
			Stretch: stretch(course.Path, r.Flank), Conflicts: make([]string, len(r.Conflicts)),
		}
		rows[i].equip(r)
		if r.Overlap != nil {
			rows[i].Overlap = new(stretch(course.Overlap, r.Overlap.Flank))
			rows[i].Overlap.Speed = r.Overlap.Speed
		}
		for j, other := range r.Conflicts {
			rows[i].Conflicts[j] = other.Name
		}
	}
	return rows
}

func (row *Row) equip(r *facts.Route) {
	row.Speed, row.LevelCrossings = r.Speed, []string{}
	for _, crossed := range r.LevelCrossings {
		if row.LevelCrossings = append(row.LevelCrossings, crossed.Node.Name); crossed.Covered {
			row.Secures = append(row.Secures, crossed.Node.Name)
		}
	}
	for _, lock := range r.KeyLocks {
		row.KeyLocks = append(row.KeyLocks, lock.Name)
	}
	if r.Block != nil {
		row.Block = r.Block.Name
	}
}

func stretch(path walk.Path, flank []facts.Protection) Stretch {
	s := Stretch{Length: math.Round(path.Length()*1e4) / 1e4, Sections: []string{}, Points: []Element{}, Flank: []Element{}}
	for _, section := range path.Sections() {
		s.Sections = append(s.Sections, section.Name)
	}
	for _, setting := range path.Settings() {
		s.Points = append(s.Points, element(setting.Node, setting.Position))
	}
	for _, protection := range flank {
		by := element(protection.By, protection.Position)
		i := slices.IndexFunc(s.Flank, func(e Element) bool { return e.Name == by.Name && e.Position == by.Position })
		if i < 0 {
			i, s.Flank = len(s.Flank), append(s.Flank, by)
		}
		for _, section := range protection.Space {
			if !slices.Contains(s.Flank[i].Space, section.Name) {
				s.Flank[i].Space = append(s.Flank[i].Space, section.Name)
			}
		}
	}
	return s
}

func element(node *facts.Node, position facts.Position) Element {
	e := Element{ID: cmp.Or(node.SourceID, node.Name), Name: node.Name}
	if position.IsEnd() {
		e.Position = node.PositionWord(position)
	}
	return e
}
