package finish

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// settleEquipment fills in what a file need not say: a crossing's island, and the place of a distant signal or key lock.
func settleEquipment(s *facts.Station) {
	for _, node := range s.Equipment {
		e := node.Equipment
		switch {
		case node.Kind == facts.KindLevelCrossing:
			for _, track := range e.On {
				if !slices.ContainsFunc(track.Sections, func(section *facts.Node) bool { return slices.Contains(e.Island, section) }) {
					e.Island = append(e.Island, track.Sections...)
				}
			}
		case len(e.On) > 0:
		case len(e.Proves) > 0:
			e.On = []*facts.Node{e.Proves[0].Node}
		case len(e.Signals) > 0:
			e.On = []*facts.Node{trackBefore(e.Signals[0])}
		}
	}
}

// trackBefore passes over the signals that stand at the same place.
func trackBefore(signal *facts.Node) *facts.Node {
	at := signal.Beyond(facts.Front)
	for at.Node != signal && (at.Port == facts.Front || at.Port == facts.Back) {
		at = at.Node.Beyond(at.Node.Kind.Passages(at.Port)[0].Out)
	}
	return at.Node
}

// equipRoutes gives each route the equipment that it depends on. Exits onto one line from its two ends exclude each other.
func equipRoutes(d *draft.Draft, courses []walk.Course) {
	standsAt := map[*facts.Node][]*facts.Node{}
	for _, node := range d.Station.Equipment {
		for _, element := range node.Equipment.On {
			standsAt[element] = append(standsAt[element], node)
		}
	}
	if len(d.Station.Equipment)+len(d.Speeds) == 0 {
		return
	}
	exits := map[*facts.Node][]*facts.Route{}
	for _, course := range courses {
		route := course.Route
		route.LevelCrossings, route.KeyLocks = crossingsOn(course, standsAt), keyLocksOf(course, d.Keys)
		if route.Speed == 0 && !route.Shunting {
			for _, setting := range course.Path.Settings() {
				route.Speed = route.Speed.Lower(d.Speeds[setting])
			}
		}
		if route.Block = blockOf(course, standsAt); route.Block != nil {
			exits[route.Block] = append(exits[route.Block], route)
			for _, opposing := range exits[route.Block.Equipment.Opposite] {
				claims := d.Claims[route]
				claims.Opposing = append(claims.Opposing, opposing)
			}
		}
	}
}

func crossingsOn(course walk.Course, standsAt map[*facts.Node][]*facts.Node) (crossed []facts.Crossed) {
	declared, cleared := course.Route.LevelCrossings, course.Cleared()
	among := func(list []facts.Crossed, node *facts.Node) bool {
		return slices.ContainsFunc(list, func(c facts.Crossed) bool { return c.Node == node })
	}
	whole := course.Whole()
	for i, step := range slices.Concat(whole, lineBeyond(course)) {
		for _, node := range standsAt[step.Node] {
			if node.Kind != facts.KindLevelCrossing || among(crossed, node) {
				continue
			}
			e, inOverlap := node.Equipment, i >= len(course.Path)
			listed := slices.ContainsFunc(cleared, func(signal *facts.Node) bool { return slices.Contains(e.Signals, signal) })
			covered := among(declared, node) || e.Control == facts.BySignal && (listed || len(e.Signals) == 0 && (!inOverlap || i >= len(whole)))
			if covered || i < len(whole) {
				crossed = append(crossed, facts.Crossed{Node: node, InOverlap: inOverlap, Beyond: i >= len(whole), Covered: covered})
			}
		}
	}
	for _, c := range declared {
		if !among(crossed, c.Node) {
			crossed = append(crossed, facts.Crossed{Node: c.Node, InOverlap: true, Beyond: true, Covered: true})
		}
	}
	return crossed
}

// lineBeyond is the track on which a train runs on from a virtual goal, with no other signal to stop it.
func lineBeyond(course walk.Course) (line walk.Path) {
	const mostSteps = 1000 // also ends the walk round a ring
	route := course.Route
	if route.Shunting || route.Overlap != nil || route.Goal.Kind != facts.KindVirtualSignal {
		return nil
	}
	for at := route.Goal.Beyond(facts.Back); len(line) < mostSteps; at = line[len(line)-1].Next() {
		ways := walk.Steps(at)
		if len(ways) != 1 || at.Node.Kind == facts.KindMainSignal && at.Port == facts.Front {
			break
		}
		line = append(line, ways[0])
	}
	return line
}

// keyLocksOf adds to the declared locks those that prove a point which the route needs in the proved position.
func keyLocksOf(course walk.Course, keys map[*facts.Node]*facts.Node) []*facts.Node {
	locks := slices.Clone(course.Route.KeyLocks)
	needed := course.Whole().Settings()
	for _, protection := range course.Flank() {
		needed = append(needed, facts.Setting{Node: protection.By, Position: protection.Position})
	}
	for _, setting := range needed {
		lock := setting.Node.KeyLock
		if lock == nil || !slices.Contains(lock.Equipment.Proves, setting) {
			lock = keys[setting.Node]
		}
		if lock != nil && !slices.Contains(locks, lock) {
			locks = append(locks, lock)
		}
	}
	return locks
}

// blockOf finds the line onto which a train route leads. The route may end at the block's signal, or run past it.
func blockOf(course walk.Course, standsAt map[*facts.Node][]*facts.Node) *facts.Node {
	if course.Route.Shunting {
		return nil
	}
	for _, step := range course.Path {
		for _, node := range standsAt[step.Node] {
			if node.Kind == facts.KindLineBlock && step.In != facts.Back {
				return node
			}
		}
	}
	return nil
}
