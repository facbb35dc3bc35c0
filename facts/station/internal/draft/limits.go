package draft

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Bar is something that a file forbids routes to do. Loading derives no such
// route, and leaves out a declared one with an error.
type Bar struct {
	Why  string // follows "route NAME"
	Bars func(walk.Path) bool
}

// BarSetting keeps routes from using a node in a position, or with none, at all.
func (d *Draft) BarSetting(setting facts.Setting, why string) {
	d.Bars = append(d.Bars, Bar{why, func(path walk.Path) bool {
		return slices.ContainsFunc(path, func(step walk.Step) bool {
			return step.Node == setting.Node && (!setting.Position.IsEnd() || step.Position == setting.Position)
		})
	}})
}

// Exclude keeps two routes apart whatever the topology says.
func (d *Draft) Exclude(a, b *facts.Route, at Location) {
	if a != b {
		d.Claims[a].Conflicts = append(d.Claims[a].Conflicts, ListedRoute{Route: b, At: at, Intended: true})
	}
}

// Speed makes a speed of a file's figure in km/h. It is 0 for one that can be no speed.
func Speed(kmh float64) facts.Speed {
	if kmh < 1 || kmh > float64(facts.MaxSpeed) {
		return 0
	}
	return facts.Speed(kmh)
}

// Secure makes a route's consent need a level crossing secured, wherever that lies.
func Secure(route *facts.Route, crossing *facts.Node) {
	route.LevelCrossings = append(route.LevelCrossings, facts.Crossed{Node: crossing, Covered: true})
}
