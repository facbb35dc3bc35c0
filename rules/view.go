package rules

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/alarms"
	"github.com/tappet-rail/tappet/rules/internal/routes"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Stats are a channel's figures, for metrics.
type Stats struct {
	Facts        int
	WorkingFacts int               // those beyond the station's own
	Firings      map[string]uint64 // by rule, since the channel was made or restored
	Routes       map[string]int    // by state
	Alarms       map[string]int    // active, by kind
	Supervised   []string          // sources
	Faulted      bool              // an input or internal fault is in force
}

// Queries keep Stats from reading every fact.
var (
	everyRoute  = engine.NewQuery("set routes", func(*vocabulary.SetRoute) struct{} { return struct{}{} })
	everySource = engine.NewQuery("supervised sources", func(*vocabulary.Source) struct{} { return struct{}{} })
)

// Stats reports every rule, state and kind, also those at zero. Its cost does not grow with the station.
func (c *Channel) Stats() Stats {
	held := c.session.Len() + c.adviser.Session.Len()
	stats := Stats{Facts: held, WorkingFacts: held - c.permanent,
		Firings: c.countFirings(), Routes: map[string]int{}, Alarms: map[string]int{}}
	for _, state := range routes.States {
		stats.Routes[state] = 0
	}
	for _, route := range everyRoute.All(c.session, struct{}{}) {
		stats.Routes[route.State()]++
	}
	for _, kind := range alarms.Kinds() {
		stats.Alarms[kind] = 0
	}
	for about := range c.ledger.alarms {
		stats.Alarms[about.Kind]++
	}
	for _, s := range everySource.All(c.session, struct{}{}) {
		stats.Supervised = append(stats.Supervised, s.Name)
	}
	slices.Sort(stats.Supervised)
	stats.Faulted = stats.Alarms[vocabulary.InputFaultAlarm]+stats.Alarms[vocabulary.InternalFault] > 0
	return stats
}

// countFirings counts by rule, in both working memories and in those that faults have ended.
func (c *Channel) countFirings() map[string]uint64 {
	total := map[string]uint64{}
	for i, count := range vocabulary.AddFirings(c.session.Firings(), c.firings) {
		total[c.bases.decidingNames()[i]] += count
	}
	for i, count := range c.adviser.Firings() {
		total[c.bases.advisingNames()[i]] += count
	}
	return total
}

// View is a copy of a channel's state, for display.
type View struct {
	Elements []ElementView // the station's elements in order, then its sections, then its equipment
	Routes   []RouteView   // in the order in which they were set
	Consents []*messages.Consent
	Alarms   []*messages.Alarm
	Pending  []*messages.Reply // waiting for confirmation
}

// ElementView is one element or section.
type ElementView struct {
	Node  *facts.Node
	State facts.State
	Holds []Hold
	// Presumed says that it counts as occupied although it does not report so: a vehicle may be lost there.
	Presumed bool
	// Barred says why a point awaits inspection; it is empty if it does not.
	Barred string
	// Unjudged says that it has never reported what it detects or shows.
	Unjudged bool
	// Blocked and Locked are the operator's own. State has them together with what the field reports.
	Blocked, Locked bool
	// Excused are the groups that a followed primary has never reported, and need not: recorders tell no locks or blocks.
	Excused facts.Groups
}

// Hold is a set route's hold on an element.
type Hold struct {
	Route    *facts.Route
	Role     facts.Role
	Position facts.Position
	Locked   bool
}

// RouteView is a set route. Its state is reserved, locked, entered, arrived or cancelling.
type RouteView struct {
	Route *facts.Route
	State string
	// Holder is by whose decision it is held: tappet, primary (alone) or operator (under a subsidiary signal).
	Holder string
}

// View copies the state. Its cost grows with the station.
func (c *Channel) View() View {
	view := View{Consents: c.ledger.consentsInForce(), Alarms: c.ledger.activeAlarms(), Pending: c.ledger.pendingReplies()}
	routes := everyRoute.All(c.session, struct{}{})
	for _, route := range slices.SortedFunc(slices.Values(routes), func(a, b *vocabulary.SetRoute) int { return cmp.Compare(a.Command, b.Command) }) {
		view.Routes = append(view.Routes, RouteView{route.Route, route.State(), holderNames[route.Holder]})
	}
	holds := map[facts.Element][]Hold{}
	for _, held := range engine.All[*vocabulary.Claim](c.session) {
		if held.Role != facts.RoleFlankSpace {
			holds[held.Element] = append(holds[held.Element], Hold{held.Route.Route, held.Role, held.Position, held.Route.Locked})
		}
	}
	view.Elements = make([]ElementView, len(c.desk.Elements))
	for i, element := range c.desk.Elements {
		record := element.Record()
		view.Elements[i] = ElementView{element.Node(), element.State(), holds[element], record.Presumed, record.Barred, unjudged(element), record.Blocked, record.Locked, 0}
		if c.config.Follow {
			view.Elements[i].Excused = element.Node().Kind.Groups() &^ facts.DetectionGroups &^ record.Heard
		}
	}
	return view
}

var holderNames = [...]string{vocabulary.ByTappet: "tappet", vocabulary.ByPrimary: "primary", vocabulary.ByOperator: "operator"}

// Unjudged names the sections, points, signals and equipment that have never reported their occupancy,
// position or aspect. No consent rests on them, and no alarm is raised for their silence.
func (c *Channel) Unjudged() (names []string) {
	for _, element := range c.desk.Elements {
		if unjudged(element) {
			names = append(names, vocabulary.NameOf(element))
		}
	}
	return distinct(names)
}

func unjudged(element facts.Element) bool {
	if e := element.Node().Equipment; e != nil && e.Control == facts.Passive {
		return false // it has nothing to report
	}
	return element.Node().Kind.Groups()&facts.DetectionGroups&^element.Record().Heard != 0
}
