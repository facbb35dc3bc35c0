// Package draft is what the reader of each station format hands over.
//
// A reader builds nodes, joins them, and states the routes as its file does.
// Loading then does, for every format alike:
//
//   - cleans names, fills empty ones from SourceID or the kind, and makes them unique;
//   - gives each port that is not joined an open track end, with a note;
//   - makes up detection sections if Station.Sections is empty, with a note;
//   - walks every route and overlap; one that fails is left out and reported;
//   - keeps of Decisions those that are met facing, so a reader may give more;
//   - fills Protection.Space, and with it Protection.For, where Space is nil;
//   - derives routes if the file has none;
//   - gives each route its level crossings, its line block and the key locks of its hand points;
//   - fills Route.Conflicts and Route.Excludes, which a reader leaves empty.
package draft

import (
	"cmp"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// Limits, far above real use. A reader refuses what exceeds them as soon as it can tell.
const (
	MaxFileBytes     = 512 << 20
	MaxUnpackedBytes = 1 << 30
	MaxNesting       = 100
	MaxElements      = 500_000 // elements and sections together
	MaxRoutes        = 100_000
)

// Input is a file as it was saved: not decoded, and perhaps zipped.
type Input struct {
	Name string // for messages
	Data []byte
	// Beside reads another file of the same folder. It is nil if there is no folder.
	Beside func(name string) (Input, error)
}

// Format is a reader, and how its files are told by content.
type Format struct {
	Name string
	// Detect gets the first 64 KiB, decoded; those of a zip archive are raw.
	Detect func(head []byte) bool
	// Read's errors name the place, as Location.Errorf does.
	Read func(Input) (*Draft, error)
}

// Draft is a station as its file states it.
type Draft struct {
	Station *facts.Station
	Format  string // with its version, such as "PlanPro 1.10"

	Where  map[*facts.Node]Location
	Claims map[*facts.Route]*Claims

	// ListsConflicts says that the file means to list every conflict, so that
	// the audit reports those that are missing. Without it, Claims.Conflicts only add.
	ListsConflicts bool
	// ListsFlank says that the file plans flank protection, so that the audit
	// reports where it is missing.
	ListsFlank bool
	// HasRouteTable keeps routes from being derived although there are none.
	HasRouteTable bool
	// OverlapLength is for derived routes, in metres; nil if the file does not say.
	OverlapLength *float64

	// Markers are virtual signals at which trains must stop, so that derived routes end and begin there.
	Markers map[*facts.Node]bool
	// Speeds limit every train route that needs a position and states no speed of its own.
	Speeds map[facts.Setting]facts.Speed
	// Keys are the key locks on which every route over an element depends.
	Keys map[*facts.Node]*facts.Node
	Bars []Bar

	// Loading sets these two.
	Derived bool
	LeftOut []*facts.Route // that cannot be walked

	Notes    []Note
	Findings []Finding
}

// New starts an empty draft.
func New(format string) *Draft {
	return &Draft{
		Station: &facts.Station{},
		Format:  format,
		Where:   map[*facts.Node]Location{},
		Markers: map[*facts.Node]bool{},
		Speeds:  map[facts.Setting]facts.Speed{},
		Keys:    map[*facts.Node]*facts.Node{},
		Claims:  map[*facts.Route]*Claims{},
	}
}

// Add appends an element, a section or equipment to the station, and returns it.
func (d *Draft) Add(node *facts.Node, at Location) *facts.Node {
	switch {
	case node.Kind == facts.KindSection:
		d.Station.Sections = append(d.Station.Sections, node)
	case node.Kind.IsEquipment():
		node.Equipment = cmp.Or(node.Equipment, &facts.Equipment{})
		d.Station.Equipment = append(d.Station.Equipment, node)
	default:
		d.Station.Elements = append(d.Station.Elements, node)
	}
	d.Where[node] = at
	return node
}

// AddRoute appends a route, and returns its claims for the reader to fill.
func (d *Draft) AddRoute(route *facts.Route, at Location) *Claims {
	d.Station.Routes = append(d.Station.Routes, route)
	d.Claims[route] = &Claims{At: at}
	return d.Claims[route]
}

// Claims are what a file says about a route beyond what defines it. The audit
// holds them against the walk. A nil list claims nothing.
type Claims struct {
	At Location

	Sections []Listed // every section of the route
	Ordered  bool     // Sections are in running order

	Points    []Listed // with positions
	AllPoints bool     // Points should include those met trailing

	OverlapPoints []Listed

	Tracks  []Listed // every track of the route
	Signals []Listed // the start, and every signal that faces the train

	Conflicts []ListedRoute  // in this direction only
	Opposing  []*facts.Route // exits onto the same line from its other end; loading sets these

	// FlankAt has the place of the entry for each protecting node, if not At.
	FlankAt map[*facts.Node]Location
	// SearchFlank asks for the flank protection of route and overlap to be searched.
	SearchFlank bool
}

// Listed is a node that a file lists.
type Listed struct {
	Node     *facts.Node
	Position facts.Position
	At       Location
}

// ListedRoute is a route that a file lists.
type ListedRoute struct {
	Route    *facts.Route
	At       Location
	Intended bool // the file says that it needs no cause in the topology
}

// Location is a place in a file.
type Location = textfile.Location

// Detectable tells the kinds that may lie in a detection section.
func Detectable(kind facts.Kind) bool {
	return kind == facts.KindLineTrack || kind == facts.KindInsulatedTrack || kind == facts.KindCrossing || kind.Moves()
}
