package exclusion

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// The values of generated attributes. No is the one that strikes nothing out.
const (
	No       = "0"
	Yes      = "1"
	Through  = "through"
	Stopping = "stopping"
)

// Topic is what a generated attribute says.
type Topic string

// The topics. All are No or Yes, except that a locked point has the position that it is locked in.
const (
	RouteSet Topic = "set"
	Occupied Topic = "occupied"
	Blocked  Topic = "blocked"
	Locked   Topic = "locked"
)

// Sensor says where a generated attribute takes its value from: a route for RouteSet, and otherwise a node.
type Sensor struct {
	Topic Topic
	Node  *facts.Node
	Route *facts.Route
}

// Name is that of the route or node.
func (s Sensor) Name() string {
	if s.Route != nil {
		return s.Route.Name
	}
	return s.Node.Name
}

// Itinerary is the routes of a decision: one, or an entry and the exit that follows it.
type Itinerary struct {
	Routes []*facts.Route
	Track  *facts.Node // in front of the first route's goal, if there is one
}

// Generated is a system whose decisions are routes.
type Generated struct {
	System
	Itineraries  []Itinerary // one for each decision
	Signal, Call *Attribute
	Sensors      map[*Attribute]Sensor // of all other attributes
	Elements     int                   // along the routes of all decisions, and their overlaps and flanks
}

// generator gathers the patterns of each rule as it goes through the routes.
type generator struct {
	Generated
	none       string
	attributes map[string]*Attribute
	rules      map[string]*Rule
	groups     map[Topic][]*Rule
	asEntry    map[*facts.Route]bool
	asExit     map[*facts.Route]bool
	overlapsBy map[facts.Setting][]*facts.Route
	routes     []*facts.Route // all that a decision has
}

// Generate makes the exclusion rules for trains at one signal of a station, or at any signal if that is nil.
// Shunting routes are no decisions, but exclude others as any route does.
func Generate(station *facts.Station, signal *facts.Node) (*Generated, error) {
	g := &generator{
		none: "none", overlapsBy: indexOverlaps(station.Routes),
		attributes: map[string]*Attribute{}, rules: map[string]*Rule{}, groups: map[Topic][]*Rule{},
		asEntry: map[*facts.Route]bool{}, asExit: map[*facts.Route]bool{},
	}
	for slices.ContainsFunc(station.Routes, func(r *facts.Route) bool { return r.Name == g.none }) {
		g.none += "_"
	}
	g.Columns, g.Sensors = []string{"First", "Then"}, map[*Attribute]Sensor{}
	g.Signal, g.Call = &Attribute{Name: "Signal"}, &Attribute{Name: "Call", Values: []string{Through, Stopping}}
	g.Attributes = []*Attribute{g.Signal, g.Call}

	from := map[*facts.Node][]*facts.Route{}
	var starts []*facts.Node
	for _, route := range station.Routes {
		if route.Shunting {
			continue
		}
		if from[route.Start] == nil && (signal == nil || signal == route.Start) {
			starts = append(starts, route.Start)
		}
		from[route.Start] = append(from[route.Start], route)
	}
	if len(starts) == 0 {
		return nil, ErrNoRoutes
	}
	for _, start := range starts {
		g.Signal.Values = append(g.Signal.Values, start.Name)
	}
	for _, start := range starts {
		if err := g.decideAt(start, from); err != nil {
			return nil, err
		}
	}
	for _, route := range g.routes {
		if err := g.guard(route); err != nil {
			return nil, err
		}
	}
	for _, topic := range []Topic{trainTopic, RouteSet, Occupied, Blocked, Locked} {
		for _, rule := range g.groups[topic] {
			g.Rules = append(g.Rules, rule)
			if attribute := rule.When[0][0].Attribute; g.attributes[attribute.Name] != nil {
				delete(g.attributes, attribute.Name) // listed once
				g.Attributes = append(g.Attributes, attribute)
			}
		}
	}
	return &g.Generated, nil
}

// ErrNoRoutes means that there is nothing to choose from.
var ErrNoRoutes = errors.New("no train route starts there")

// trainTopic groups the rules about the train itself.
const trainTopic Topic = "train"

// decideAt lists the decisions at a signal, and strikes out those that are not for the train.
func (g *generator) decideAt(start *facts.Node, from map[*facts.Node][]*facts.Route) error {
	stopping := Term{Attribute: g.Call, Values: []string{Stopping}}
	var withoutPlatform []Pattern
	for _, entry := range from[start] {
		path, err := walk.Route(entry)
		if err != nil {
			return fmt.Errorf("route %s: %w", entry.Name, err)
		}
		track, platform := destination(path)
		for _, exit := range from[entry.Goal] {
			if !slices.Contains(g.excluding(exit), entry) {
				g.decide(Decision{entry.Name, exit.Name}, Itinerary{[]*facts.Route{entry, exit}, track})
				g.strike(trainTopic, "stops", stopping, Pattern{entry.Name, exit.Name})
			}
		}
		g.decide(Decision{entry.Name, g.none}, Itinerary{[]*facts.Route{entry}, track})
		if len(g.Signal.Values) > 1 {
			g.strike(trainTopic, "not-at-"+start.Name, Term{g.Signal, []string{start.Name}, true}, Pattern{entry.Name, Any})
		}
		if !platform {
			withoutPlatform = append(withoutPlatform, Pattern{entry.Name, g.none})
		}
	}
	if 0 < len(withoutPlatform) && len(withoutPlatform) < len(from[start]) { // otherwise the train has no platform to choose
		g.strike(trainTopic, "no-platform", stopping, withoutPlatform...)
	}
	return nil
}

func (g *generator) decide(decision Decision, itinerary Itinerary) {
	g.Decisions, g.Itineraries = append(g.Decisions, decision), append(g.Itineraries, itinerary)
	for i, route := range itinerary.Routes {
		if !g.asEntry[route] && !g.asExit[route] {
			g.routes = append(g.routes, route)
		}
		[]map[*facts.Route]bool{g.asEntry, g.asExit}[i][route] = true
	}
}

// destination is the last track of a path that has a platform or, if none has, the last with detection.
func destination(path walk.Path) (track *facts.Node, platform bool) {
	for _, step := range slices.Backward(path) {
		switch {
		case step.Node.Platform:
			return step.Node, true
		case track == nil && step.Node.Kind.IsTrack() && len(step.Node.Sections) > 0:
			track = step.Node
		}
	}
	return track, false
}

func (g *generator) strike(topic Topic, name string, when Term, patterns ...Pattern) {
	key := string(topic) + " " + name
	rule := g.rules[key]
	if rule == nil {
		rule = &Rule{Name: name, When: Condition{{when}}}
		g.rules[key], g.groups[topic] = rule, append(g.groups[topic], rule)
	}
	if n := len(rule.Strikes); n == 0 || !slices.Equal(rule.Strikes[n-1], patterns[len(patterns)-1]) {
		rule.Strikes = append(rule.Strikes, patterns...)
	}
}
