package railml3

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// readEquipment runs once the tracks are laid.
func (r *reader) readEquipment() error {
	for _, e := range r.all("levelCrossingIS") {
		r.readLevelCrossing(e)
	}
	for _, e := range slices.Concat(r.all("keyLockIS"), r.all("keyLockIL")) {
		if r.nodes[e] != nil {
			continue
		}
		lock := r.add(facts.KindKeyLock, e)
		if spots := r.spotsOf(e); len(spots) > 0 {
			r.layout.Stand(lock, spots[0].edge, spots[0].position, true)
		}
	}
	for _, e := range r.distants {
		s := r.spotsOf(e)[0]
		r.layout.StandDistant(r.add(facts.KindDistantSignal, e), s.edge, s.position, s.direction != "reverse")
	}
	for _, e := range r.all("signalIS") {
		if goal := r.nodes[e]; goal != nil && r.control(e).Keyword("function") == "blockinterface" {
			r.layout.Add(facts.KindLineBlock, goal.Name+"/block", e.Attr("id"), e.At()).Equipment.On = []*facts.Node{goal}
		}
	}
	return nil
}

func (r *reader) readLevelCrossing(e *element) {
	spots := r.spotsOf(e)
	if len(spots) == 0 {
		r.draft.Report(draft.Error, "broken-crossing", e.At(), nil, "level crossing %s is left out, since it %s", r.label(e), offTrack)
		r.markAt(e)
		return
	}
	crossing := r.add(facts.KindLevelCrossing, e)
	for _, s := range spots {
		r.layout.Cross(crossing, s.edge, layout.Span{From: s.position, To: s.position})
	}
	crossing.Equipment.LongestShut = xmltree.Duration(r.control(e).Attr("maximumClosedTime"))
	switch activation := e.Keyword("activation"); {
	case activation == "trainautomatic", activation == "trainmanual":
		crossing.Equipment.Control = facts.ByTrain
	case activation == "infrastructureautomatic", activation == "infrastructuremanual":
	case activation == "none", e.Child("protection").Keyword("hasActiveProtection") == "false":
		crossing.Equipment.Control = facts.Passive
	default:
		r.draft.Guessed(draft.Warning, "controls of level crossings with no activation: the signals of every route over them", e.At())
	}
}

// requireEquipment reads the key locks and level crossings that a routeRelation names.
func (r *reader) requireEquipment(relation *element, route *facts.Route) error {
	for _, required := range relation.All("requiredKeyLockState") {
		reference := required.Find("refersToKeyLock")
		switch lock := r.node(reference); {
		case lock == nil || lock.Kind != facts.KindKeyLock:
			return fmt.Errorf("needs %q, which is no key lock of the station", reference.Attr("ref"))
		case stateIn(required) != "locked":
			r.draft.Skipped(draft.Warning, "states of key locks that a route requires, other than locked", required.At())
		case !slices.Contains(route.KeyLocks, lock):
			route.KeyLocks = append(route.KeyLocks, lock)
		}
	}
	for _, required := range relation.All("requiredLevelCrossingState") {
		reference := required.Find("refersToLevelCrossing")
		switch crossing := r.node(reference); {
		case crossing == nil || crossing.Kind != facts.KindLevelCrossing:
			return fmt.Errorf("needs %q, which is no level crossing of the station", reference.Attr("ref"))
		case stateIn(required) == "open":
			r.draft.Skipped(draft.Warning, "level crossings that a route requires open", required.At())
		default:
			draft.Secure(route, crossing)
		}
	}
	return nil
}

func stateIn(required *element) (state string) {
	negated := map[string]string{"locked": "unlocked", "unlocked": "locked", "open": "closed", "closed": "open"}
	for _, pair := range required.Children() {
		if state = cmp.Or(state, pair.Keyword("inState")); pair.True("isNegated") {
			return negated[state]
		}
	}
	return state
}

// noteBranchSpeeds keeps the speed of a switch's slower branch. That of the other is the line's.
func (r *reader) noteBranchSpeeds(point *facts.Node, e *element) {
	speedOn := func(branch string) facts.Speed {
		return speedOf(e.Child(branch), "branchingSpeed").Lower(speedOf(e.Child(branch), "joiningSpeed"))
	}
	switch left, right := speedOn("leftBranch"), speedOn("rightBranch"); {
	case left == right:
	case left.Lower(right) == left:
		r.draft.Speeds[facts.Setting{Node: point, Position: facts.Left}] = left
	default:
		r.draft.Speeds[facts.Setting{Node: point, Position: facts.Right}] = right
	}
}

func speedOf(e *element, attribute string) facts.Speed {
	kmh, _ := xmltree.Number(e.Attr(attribute))
	return draft.Speed(kmh)
}

// readAspects gives a route the highest speed that any of its aspects lets a train pass at.
func (r *reader) readAspects(routes map[*element]*facts.Route) {
	highest := map[*facts.Route]facts.Speed{}
	for _, relation := range r.all("aspectRelation") {
		for _, reference := range relation.All("appliesToRoute") {
			route := routes[r.follow(reference)]
			highest[route] = max(highest[route], cmp.Or(speedOf(relation, "passingSpeed"), facts.LineSpeed))
		}
	}
	for _, route := range r.draft.Station.Routes {
		if highest[route] != facts.LineSpeed {
			route.Speed = highest[route]
		}
	}
}

// readStates bars routes from what is closed. Anything else that is out of use still counts, which is the safer reading.
func (r *reader) readStates() error {
	for _, state := range r.all("elementState") {
		value := state.Keyword("value")
		if value != "disabled" && value != "closed" && value != "dismantled" {
			continue
		}
		e := r.byID[state.Attr("refersToElement")]
		why := fmt.Sprintf("runs over %s, which is %s", r.label(e), value)
		switch node := r.nodes[e]; {
		case r.edges[e] != nil:
			r.layout.Close(r.edges[e], why)
		case e.Is("track"):
			for _, part := range e.All("linearLocation", "associatedNetElement") {
				if edge := r.edges[r.byID[part.Attr("netElementRef")]]; edge != nil {
					r.layout.Close(edge, why)
				}
			}
		case node != nil && (node.Kind.Moves() || node.Kind == facts.KindCrossing):
			r.draft.BarSetting(facts.Setting{Node: node}, why)
		default:
			r.draft.Skipped(draft.Warning, "states that put something other than track out of use; it counts as in use", state.At())
		}
	}
	return nil
}

// markAt has a drawing mark the last finding on the net element that e names.
func (r *reader) markAt(e *element) {
	location := e.Child("spotLocation")
	if edge := r.edges[r.byID[location.Attr("netElementRef")]]; edge != nil {
		position, _ := xmltree.Number(location.Attr("pos"))
		r.layout.MarkFinding(edge, position)
	}
}
