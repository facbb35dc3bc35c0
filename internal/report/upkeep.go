package report

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/plain"
)

// bobTime is the longest that a state of a track circuit lasts and is still a bob.
const bobTime = 5 * time.Second

// Maintenance is what the reports say of the equipment's health, in the station's order.
type Maintenance struct {
	Points       []*Point   `json:"points"`
	Bobbing      []*Bobbing `json:"bobbing"`
	Signals      []*Signal  `json:"signals"`
	UnusedRoutes []string   `json:"unused_routes"`
	Routes       int        `json:"routes"`
	SlowSeconds  float64    `json:"slow_seconds"`
}

// Point is a point's throws. One is timed from losing one end position to gaining the other.
type Point struct {
	Element string `json:"element"`
	Throws  int    `json:"throws"`
	Times   Series `json:"times"`
}

// Bobbing is a track circuit that changed and changed back within bobTime.
type Bobbing struct {
	Element string    `json:"element"`
	Drops   int       `json:"drops"` // occupied, with no train going on into a neighbour
	Picks   int       `json:"picks"` // free
	First   time.Time `json:"first"`
}

// Signal is how a signal returns to stop, from the moment that a train occupies the section behind it.
type Signal struct {
	Element string `json:"element"`
	Times   Series `json:"times"`
	Slow    int    `json:"slow"`
	Stayed  int    `json:"stayed"` // it still showed proceed when the train had left that section
}

// upkeep gathers Maintenance from the changes of the lanes.
type upkeep struct {
	lanes             *lanes
	slow              time.Duration
	routes            []*facts.Route
	watches           map[*lane]*watch
	used              map[string]bool
	movements, throws int
}

// watch is what is known and gathered for one lane.
type watch struct {
	*lane
	point   Point
	bobbing Bobbing
	signal  Signal

	guards     []*watch       // of a section: the signals that it lies behind
	neighbours []*lane        // of a section
	approach   *lane          // of a signal: the section in front, if there is one
	starts     []*facts.Route // of a signal
	passed     *int64         // of a signal: when a train passed, while it has not returned to stop
	lastEnd    string         // of a point: the end position that it had last
}

func newUpkeep(station *facts.Station, lanes *lanes, slow time.Duration) *upkeep {
	u := &upkeep{lanes: lanes, slow: slow, routes: station.Routes, watches: map[*lane]*watch{}, used: map[string]bool{}}
	for _, l := range lanes.all {
		name := l.node.Name
		u.watches[l] = &watch{lane: l, point: Point{Element: name}, bobbing: Bobbing{Element: name}, signal: Signal{Element: name}}
	}
	for _, l := range lanes.all {
		if !l.node.Kind.IsSignal() {
			continue
		}
		_, front := plain.Onward(l.node.Beyond(facts.Front))
		u.watches[l].approach = lanes.of[front]
		if _, behind := plain.Onward(l.node.Beyond(facts.Back)); behind != nil && behind != front {
			section := u.watches[lanes.of[behind]]
			section.guards = append(section.guards, u.watches[l])
		}
	}
	for _, route := range station.Routes {
		if start := u.watches[lanes.of[route.Start]]; start != nil {
			start.starts = append(start.starts, route)
		}
	}
	return u
}

func (u *upkeep) routeSet(name string) { u.used[name] = true }

func (u *upkeep) change(l *lane, before, after span) {
	switch w := u.watches[l]; {
	case l.node.Kind.IsSignal():
		u.changeAspect(w, before, after)
	case l.node.Kind.Moves():
		u.changePosition(w, before, after)
	default:
		u.changeOccupancy(w, before, after)
	}
}

func (u *upkeep) changePosition(w *watch, before, after span) {
	isEnd := func(s span) bool { return w.node.ParsePosition(s.word).IsEnd() }
	if isEnd(before) {
		w.lastEnd = before.word
	} else if before.word != moving {
		w.lastEnd = ""
	}
	if !isEnd(after) || w.lastEnd == "" || w.lastEnd == after.word {
		return
	}
	u.throws++
	if w.point.Throws++; before.word == moving {
		w.point.Times.add(after.from, time.Duration(after.from-before.from))
	}
}

func (u *upkeep) changeAspect(w *watch, before, after span) {
	if w.passed != nil && !after.permits {
		if took := time.Duration(after.from - *w.passed); after.word == stop {
			if w.signal.Times.add(after.from, took); took > u.slow {
				w.signal.Slow++
			}
		}
		w.passed = nil
	}
	if !after.permits || before.permits {
		return
	}
	for _, route := range w.starts {
		liesOtherwise := func(s facts.Setting) bool { return u.lanes.of[s.Node].now().word != s.Node.PositionWord(s.Position) }
		fits := w.node.Kind != facts.KindMainSignal || route.Shunting == (after.word == facts.Shunt.String())
		if fits && !slices.ContainsFunc(route.Decisions, liesOtherwise) {
			u.used[route.Name] = true
		}
	}
}

func (u *upkeep) changeOccupancy(w *watch, before, after span) {
	for _, signal := range w.guards {
		approached := signal.approach == nil || signal.approach.now().word != free
		switch {
		case after.word == occupied && before.word != occupied && signal.now().permits && approached:
			u.movements++
			signal.passed = &after.from
		case after.word == free && signal.passed != nil:
			signal.signal.Stayed, signal.passed = signal.signal.Stayed+1, nil
		}
	}
	// What lasted no time at all is a test's shorthand, and no measurement.
	if lasted := time.Duration(after.from - before.from); lasted == 0 || lasted > bobTime {
		return
	}
	switch {
	case before.word == free && after.word == occupied && len(w.spans) > 2:
		w.bobbing.Picks++
	case before.word == occupied && after.word == free && !u.wentOn(w, before.from):
		w.bobbing.Drops++
	default:
		return
	}
	if w.bobbing.First.IsZero() {
		w.bobbing.First = time.Unix(0, before.from).UTC()
	}
}

// wentOn tells whether a neighbour has become occupied since then, as it does when a short, fast train passes.
func (u *upkeep) wentOn(w *watch, since int64) bool {
	if w.neighbours == nil {
		for _, name := range u.lanes.places.Around(w.node.Name) {
			w.neighbours = append(w.neighbours, u.lanes.named(name)...)
		}
	}
	return slices.ContainsFunc(w.neighbours, func(l *lane) bool { return l.now().word == occupied && l.now().from >= since })
}

func (u *upkeep) finish() Maintenance {
	m := Maintenance{Points: []*Point{}, Bobbing: []*Bobbing{}, Signals: []*Signal{}, UnusedRoutes: []string{}, Routes: len(u.routes), SlowSeconds: u.slow.Seconds()}
	for _, l := range u.lanes.all {
		switch w := u.watches[l]; {
		case w.point.Throws > 0:
			w.point.Times.finish()
			m.Points = append(m.Points, &w.point)
		case w.bobbing.Drops+w.bobbing.Picks > 0:
			m.Bobbing = append(m.Bobbing, &w.bobbing)
		case w.signal.Times.Count+w.signal.Stayed > 0:
			w.signal.Times.finish()
			m.Signals = append(m.Signals, &w.signal)
		}
	}
	for _, route := range u.routes {
		if !u.used[route.Name] {
			m.UnusedRoutes = append(m.UnusedRoutes, route.Name)
		}
	}
	return m
}
