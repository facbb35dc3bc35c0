package railml2

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// located is an element at a position of its track.
type located struct {
	*xmltree.Element
	track    track
	position float64
}

// readEquipment runs once the tracks are laid.
func (r *reader) readEquipment() {
	for _, e := range r.lineside {
		switch {
		case e.Is("levelCrossing"):
			r.readLevelCrossing(e)
		case e.Is("lock"):
			r.layout.Stand(r.add(facts.KindKeyLock, e.Element), e.track.Edge, e.position, true)
		default:
			r.layout.StandDistant(r.add(facts.KindDistantSignal, e.Element), e.track.Edge, e.position, e.Keyword("dir") == "up")
		}
	}
	for _, e := range r.locked {
		r.readLockRef(e)
	}
}

// readLevelCrossing makes one crossing of the elements that a road has on each of its tracks, if they bear one name.
func (r *reader) readLevelCrossing(e located) {
	const sameRoad = 50 // metres of mileage
	mileage, measured := xmltree.Number(e.Attr("absPos"))
	i := slices.IndexFunc(r.roads[e.Attr("name")], func(other located) bool {
		otherMileage, _ := xmltree.Number(other.Attr("absPos"))
		return measured && e.Attr("name") != "" && other.track != e.track && max(mileage-otherMileage, otherMileage-mileage) < sameRoad
	})
	var crossing *facts.Node
	if i >= 0 {
		crossing = r.nodes[r.roads[e.Attr("name")][i].Element]
	} else {
		crossing = r.add(facts.KindLevelCrossing, e.Element)
		r.roads[e.Attr("name")] = append(r.roads[e.Attr("name")], e)
		if protection := e.Keyword("protection"); protection == "none" || protection == "unprotected" {
			crossing.Equipment.Control = facts.Passive
		} else {
			r.draft.Guessed(draft.Warning, "controls of level crossings: the signals of every route over them", e.At())
		}
	}
	r.layout.Cross(crossing, e.track.Edge, layout.Span{From: e.position, To: e.position})
}

// readLockRef makes a lock prove a hand point's normal position. Where there is a drive
// or no such position, as at a derailer, routes that need the element need the key.
func (r *reader) readLockRef(e *xmltree.Element) {
	node, lock := r.nodes[e], r.node(e.Attr("lockRef"))
	if lock == nil || lock.Kind != facts.KindKeyLock {
		r.draft.Report(draft.Error, "broken-lock", e.At(), nil, "%s has the lockRef %q, which is no lock of the file", node.Name, e.Attr("lockRef"))
		return
	}
	normal := r.positionOf(e, e.Keyword("normalPosition"))
	if e.True("remoteOperated") || !layout.Prove(lock, facts.Setting{Node: node, Position: normal}) {
		r.draft.Keys[node] = lock
	}
}

// positionOf reads a course through a switch. It is undefined for anything else, since the way decides there.
func (r *reader) positionOf(e *xmltree.Element, course string) facts.Position {
	switch node := r.nodes[e]; {
	case node == nil || node.Kind != facts.KindPoint || len(e.All("connection")) != 1:
	case course == "straight":
		return r.through[node]
	case course == "left":
		return facts.Left
	case course == "right":
		return facts.Right
	}
	return facts.PositionUndefined
}

// outOfUse is the state in which an element is not to be used; "" if there is none.
func outOfUse(e *xmltree.Element) string {
	for _, state := range e.All("states", "state") {
		if status := state.Keyword("status"); status == "disabled" || status == "closed" {
			return status
		} else if state.True("disabled") {
			return "disabled"
		}
	}
	return ""
}

// readState bars routes from what is closed. Anything else that is out of use still counts, which is the safer reading.
func (r *reader) readState(t track, e *xmltree.Element) {
	state := outOfUse(e)
	why := fmt.Sprintf("runs over %s, which is %s", r.nameOf(e), state)
	switch node := r.nodes[e]; {
	case state == "":
	case e.Is("track"):
		r.layout.Close(t.Edge, why)
	case node != nil && (e.Is("switch") || e.Is("crossing")):
		r.draft.BarSetting(facts.Setting{Node: node}, why)
	case node != nil || r.spot[e.Attr("id")].Element == e:
		r.draft.Skipped(draft.Warning, "states that put something other than track out of use; it counts as in use", e.At())
	}
}
