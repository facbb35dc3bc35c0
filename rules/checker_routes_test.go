package rules_test

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/rules"
)

// routeRecord follows an accepted route. No output tells of a release, so it
// works out the earliest moment at which the manual allows each one.
type routeRecord struct {
	walk.Course
	command  string // its id
	number   int    // counts upwards
	sections []*facts.Node
	stage    map[*facts.Node]int // the place in sections of each element's own, or of the one before it
	// leftAlone are the overlap's trailing points that another overlap may keep the other way.
	leftAlone map[*facts.Node]bool

	refused    bool          // only the primary has accepted it, so far
	vetted     bool          // it has since been found to conflict with nothing
	onSight    bool          // its train may run onto what is occupied
	sightUntil time.Duration // when a move under a subsidiary signal may be given up; 0 for a route
	shown      bool          // a signal of it has shown a proceed aspect

	cleared bool   // it has had a signal's consent
	inside  bool   // a train has taken that consent, and the first section has not been free since
	entered bool   // and after that its first section was occupied
	barred  string // why it must have no consent

	occupancy []string        // of each section, as last seen
	early     []time.Duration // when each became occupied out of turn
	came      []time.Duration // when the train came into each section; 0 if it has not
	passed    []bool          // the train came into the next section while in this one
	released  int             // sections
	arrivedAt time.Duration
	cancelAt  time.Duration // when a cancel may release it
	takenOver bool          // the train may have run on into an exit route
	gone      bool          // all of it may be released
}

func (c *checker) newRouteRecord(route *facts.Route, command string) *routeRecord {
	course, _ := walk.CourseOf(route)
	r := &routeRecord{Course: course, command: command, sections: course.Path.Sections(), leftAlone: map[*facts.Node]bool{}}
	r.came, r.passed = make([]time.Duration, len(r.sections)), make([]bool, len(r.sections))
	c.seen["records"]++
	r.number, r.early = c.seen["records"], make([]time.Duration, len(r.sections))
	r.stage = map[*facts.Node]int{}
	for i, step := range course.Path {
		r.stage[step.Node] = len(course.Path[:i+1].Sections()) - 1
	}
	for _, section := range r.sections {
		r.occupancy = append(r.occupancy, c.counted(section))
	}
	for _, step := range course.Overlap {
		for _, other := range c.routes {
			opposed := slices.Contains(other.Overlap.Settings(), facts.Setting{Node: step.Node, Position: step.Position.Opposite()})
			if opposed && !step.Facing() && !step.Node.MovableFrog {
				r.leftAlone[step.Node] = true
			}
		}
	}
	return r
}

func (r *routeRecord) String() string {
	switch {
	case r.sightUntil != 0:
		return "the subsidiary signal for " + r.Route.Name
	case r.refused:
		return "the primary's " + r.Route.Name
	}
	return r.Route.Name
}

// touched tells whether something has come into the first section.
func (r *routeRecord) touched() bool { return len(r.came) > 0 && r.came[0] != 0 }

// follow notes what the sections now show, and releases what that allows.
func (c *checker) follow(r *routeRecord) {
	was := slices.Clone(r.occupancy)
	for i, section := range r.sections {
		r.occupancy[i] = c.counted(section)
		if !c.comesInto(r, i, was) {
			continue
		}
		r.came[i] = cmp.Or(r.came[i], c.now)
		if i > 0 {
			r.passed[i-1] = r.passed[i-1] || was[i-1] != "free" || r.occupancy[i-1] != "free"
			continue
		}
		taken := was[0] == "free" && c.consents[r.Route.Start.Name].GetRoute() == r.Route.Name && c.occupancy(section) == "occupied"
		if r.cleared && !r.entered && was[0] == "free" && c.occupancy(section) == "occupied" && !r.gone && r.sightUntil == 0 {
			r.cancelAt = 0 // the train comes in all the same
		}
		r.inside, r.entered = r.inside || taken && !r.gone, r.entered || r.cleared && c.occupancy(section) == "occupied" && was[0] == "free"
	}
	r.inside = r.inside && c.occupancy(r.sections[0]) != "free"
	r.shown = r.shown || slices.ContainsFunc(r.Cleared(), c.showsProceed)
	if r.sightUntil != 0 && c.now >= r.sightUntil {
		c.cancel(r, r.sightUntil)
	}
	last := len(r.sections) - 1
	for r.released < last && r.passed[r.released] && r.occupancy[r.released] == "free" {
		r.released++
	}
	if last >= 0 && r.came[last] != 0 && r.arrivedAt == 0 {
		if stood := r.came[last] + defaultTimes.Approach; r.released == last || c.now >= stood {
			r.arrivedAt = min(c.now, stood)
			if r.released == last && last > 0 && c.leftAt[r.sections[last-1]] != 0 { // a doubt about that report may have ended between two inputs
				r.arrivedAt = min(r.arrivedAt, max(r.came[last], c.leftAt[r.sections[last-1]]))
			}
			r.released = last + 1
			c.seen["arrival"]++
		}
	}
	r.takenOver = r.takenOver || c.runsOn(r)
	r.gone = r.gone || r.cancelAt != 0 && c.now >= r.cancelAt || r.arrivedAt != 0 && c.overlapMayGo(r)
}

// comesInto tells whether the route's train may now have come into a section.
func (c *checker) comesInto(r *routeRecord, i int, was []string) bool {
	now := r.occupancy[i]
	fresh := now == "occupied" && was[i] != now
	switch {
	case i == 0: // which may have failed, or have been occupied before
		return fresh || now != "free" && slices.ContainsFunc(r.Route.Approach(), func(s *facts.Node) bool { return c.leftAt[s] == c.now })
	case r.came[i-1] == 0:
		if fresh {
			r.early[i] = c.now
		}
		return false
	case now == "occupied" && r.early[i] != 0 && r.came[i-1] <= r.early[i]+defaultTimes.Grace: // the reports have overtaken each other
		return true
	}
	return fresh || c.leftAt[r.sections[i-1]] == c.now && (now == "" || now == "occupied" && r.onSight)
}

// replaceable tells whether the same route may be set in its place.
func (r *routeRecord) replaceable() bool { return r.refused || r.onSight }

func (c *checker) runsOn(r *routeRecord) bool {
	return r.touched() && r.came[len(r.came)-1] != 0 && slices.ContainsFunc(slices.Concat(c.routes, c.moves), func(exit *routeRecord) bool {
		return exit.Route.Start == r.Route.Goal && exit.touched()
	})
}

func (c *checker) overlapMayGo(r *routeRecord) bool {
	if r.Route.Overlap == nil || r.takenOver {
		return true
	}
	// A section that reaches from the route into the overlap has the train in it.
	return c.now >= r.arrivedAt+cmp.Or(r.Route.Overlap.Release, defaultTimes.Overlap) && !slices.ContainsFunc(r.Overlap.Sections(),
		func(s *facts.Node) bool { return c.occupancy(s) != "free" && !slices.Contains(r.sections, s) })
}

// cancel starts the approach locking, if a driver may have seen the signal clear.
func (c *checker) cancel(r *routeRecord, when time.Duration) {
	at, approach := when+defaultTimes.Approach, r.Route.Approach()
	free := len(approach) > 0 && !slices.ContainsFunc(approach, func(s *facts.Node) bool { return c.occupancy(s) != "free" })
	if (r.cancelAt == 0 || r.touched() || r.replaceable()) && free || !r.cleared && !r.shown && r.sightUntil == 0 {
		at = when
	}
	r.cancelAt = min(cmp.Or(r.cancelAt, at), at)
}

func (c *checker) takeCancel(name string) error {
	for _, r := range c.recordsOf(name) {
		if r.inside && !c.foreign {
			return fmt.Errorf("%s is cancelled with a train inside", name)
		}
		r.barred = "it was cancelled"
		c.cancel(r, c.now)
	}
	return nil
}

// holdings are the sections and points that a route must still hold.
type holdings struct {
	route, overlap []*facts.Node
	settings       []facts.Setting
}

func (c *checker) holdings(r *routeRecord) (h holdings) {
	if r.gone {
		return h
	}
	h.route = r.sections[r.released:]
	held := func(node *facts.Node) bool {
		return r.released == 0 || r.stage[node] >= r.released && r.arrivedAt == 0
	}
	for _, setting := range r.Path.Settings() {
		if held(setting.Node) {
			h.settings = append(h.settings, setting)
		}
	}
	if r.sightUntil != 0 {
		return h
	}
	flank := slices.DeleteFunc(slices.Clone(r.Route.Flank), func(p facts.Protection) bool { return r.arrivedAt != 0 || p.For != nil && !held(p.For) })
	if r.Route.Overlap != nil && !r.takenOver {
		h.overlap = slices.DeleteFunc(r.Overlap.Sections(), func(s *facts.Node) bool { return slices.Contains(r.sections, s) })
		h.settings = append(h.settings, slices.DeleteFunc(r.Overlap.Settings(), func(s facts.Setting) bool { return r.leftAlone[s.Node] })...)
		flank = append(flank, r.Route.Overlap.Flank...)
	}
	for _, protection := range flank {
		if protection.Position.IsEnd() {
			h.settings = append(h.settings, facts.Setting{Node: protection.By, Position: protection.Position})
		}
	}
	return h
}

// conflict says why two routes must not be held together, if they must not.
func (c *checker) conflict(older, newer *routeRecord) error {
	a, b := c.holdings(older), c.holdings(newer)
	shares := func(x, y []*facts.Node) bool {
		return slices.ContainsFunc(x, func(s *facts.Node) bool { return slices.Contains(y, s) })
	}
	follows := func(entry, exit *facts.Route) bool {
		return entry.Goal == exit.Start && !entry.Shunting && !exit.Shunting
	}
	why := ""
	switch {
	case older.gone:
	case shares(a.route, b.route):
		why = "they share a section"
	case shares(a.overlap, b.route) && !follows(older.Route, newer.Route), shares(b.overlap, a.route) && !follows(newer.Route, older.Route):
		why = "one runs over the other's overlap"
	case slices.ContainsFunc(a.settings, func(s facts.Setting) bool { return slices.Contains(b.settings, opposite(s)) }):
		why = "they need a point both ways"
	case slices.Contains(older.Route.Excludes, newer.Route):
		why = "the station declares that they exclude each other"
	case older.sightUntil == 0 && older.released == 0 && !older.takenOver && slices.Contains(older.Route.Conflicts, newer.Route):
		why = "the station lists them as conflicting"
	}
	if why != "" {
		return fmt.Errorf("%s is accepted while %s is held, though %s", newer, older, why)
	}
	return nil
}

func opposite(s facts.Setting) facts.Setting {
	return facts.Setting{Node: s.Node, Position: s.Position.Opposite()}
}

// checkHolds finds a release that came too early, even if no other route has made use of it yet.
func (c *checker) checkHolds(view rules.View) error {
	type hold struct {
		node  *facts.Node
		route *facts.Route
	}
	shown := map[hold]bool{}
	for _, element := range view.Elements {
		for _, h := range element.Holds {
			shown[hold{element.Node, h.Route}] = true
		}
	}
	for _, r := range slices.Concat(c.routes, c.moves) {
		h := c.holdings(r)
		nodes := slices.Concat(h.route, h.overlap)
		for _, setting := range h.settings {
			nodes = append(nodes, setting.Node)
		}
		for _, node := range nodes {
			if !shown[hold{node, r.Route}] {
				return fmt.Errorf("%s has let go of %s %s too early", r, node.Kind, node.Name)
			}
		}
	}
	return nil
}
