package railml3

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// legs are a point's left and right leg.
type legs [2]layout.Terminal

func (l legs) swapped() legs { return legs{l[1], l[0]} }

func (r *reader) connectLegs(point *facts.Node, l legs) {
	r.layout.Connect(l[0], layout.Port(point, facts.LeftLeg))
	r.layout.Connect(l[1], layout.Port(point, facts.RightLeg))
}

// switchLegs orders two ends as a switchIS has them; false if it does not say.
func switchLegs(e *element, ends legs, n *network) (legs, bool) {
	leads := func(branch string, end layout.Terminal) bool {
		rel := n.relations[e.Child(branch).Attr("netRelationRef")]
		return e.Child(branch) != nil && slices.Contains(rel.ends[:], end)
	}
	return order(ends, func(l legs) bool {
		return leads("leftBranch", l[0]) && !leads("leftBranch", l[1]) || leads("rightBranch", l[1]) && !leads("rightBranch", l[0])
	})
}

// controlLegs orders two ends as a switchIL has them; false if it does not say.
func (r *reader) controlLegs(control *element, ends legs) (legs, bool) {
	leads := func(branch string, end layout.Terminal) bool {
		target := r.follow(control.Child(branch))
		return r.edges[target] == end.Edge || slices.ContainsFunc(target.All("linearLocation", "associatedNetElement"),
			func(part *element) bool { return part.Attr("netElementRef") == end.Edge.ID })
	}
	return order(ends, func(l legs) bool { return leads("branchLeft", l[0]) && leads("branchRight", l[1]) })
}

func order(ends legs, right func(legs) bool) (legs, bool) {
	if right(ends.swapped()) && !right(ends) {
		return ends.swapped(), true
	}
	return ends, right(ends) && !right(ends.swapped())
}

// addJunction makes a node of a switchIS or crossing. Without one, it is named after a relation.
func (r *reader) addJunction(kind facts.Kind, e *element, j *junction) *facts.Node {
	if e != nil {
		return r.add(kind, e)
	}
	r.draft.Guessed(draft.Warning, "points and crossings that only the net relations imply", j.at)
	id := j.passages[0].Attr("id")
	return r.layout.Add(kind, id, id, j.at)
}

func (j *junction) find(fits func(*element) bool) *element {
	if i := slices.IndexFunc(j.elements, fits); i >= 0 {
		return j.elements[i]
	}
	return nil
}

// buildPoints makes a point, or of a three-way switch two, the second on a leg of the first.
func (r *reader) buildPoints(j *junction, tip layout.Terminal, n *network) {
	exits := j.exits(tip)
	unused := func(e *element) bool { return e.Is("switchIS") && r.nodes[e] == nil }
	if len(exits) == 2 {
		r.buildPoint(j, j.find(unused), tip, legs(exits), n)
		return
	}
	// The first point parts one outer track from the rest.
	first := j.find(unused)
	named := func(e *element, branch string) int {
		rel := n.relations[e.Child(branch).Attr("netRelationRef")]
		return slices.IndexFunc(exits, func(end layout.Terminal) bool { return slices.Contains(rel.ends[:], end) })
	}
	second := j.find(func(e *element) bool { return unused(e) && e != first })
	outer, port, onward := max(named(first, "leftBranch"), 0), facts.LeftLeg, facts.RightLeg
	if second != nil && (outer == named(second, "leftBranch") || outer == named(second, "rightBranch")) {
		outer, port, onward = max(named(first, "rightBranch"), 0), onward, port
	}
	r.draft.Guessed(draft.Warning, "orders of the blades in three-way switches", j.at)
	point := r.addJunction(facts.KindPoint, first, j)
	r.layout.Connect(tip, layout.Port(point, facts.Tip))
	r.layout.Connect(exits[outer], layout.Port(point, port))
	r.buildPoint(j, second, layout.Port(point, onward), legs(slices.Delete(exits, outer, outer+1)), n)
}

func (r *reader) buildPoint(j *junction, e *element, tip layout.Terminal, ends legs, n *network) {
	point := r.addJunction(facts.KindPoint, e, j)
	built, isBuilt := switchLegs(e, ends, n)
	controlled, isControlled := r.controlLegs(r.control(e), ends)
	switch {
	case isBuilt && isControlled && built != controlled:
		r.draft.Report(draft.Error, "wrong-branch", r.control(e).At(), nil, "switch %s has left and right one way in its switchIS, which counts, and the other way in its switchIL", point.Name)
	case !isBuilt && isControlled:
		built = controlled
	case !isBuilt:
		r.draft.Guessed(draft.Warning, "left and right of switches that name no branches", cmp.Or(e.At(), j.at))
	}
	r.layout.Connect(tip, layout.Port(point, facts.Tip))
	r.connectLegs(point, built)
	r.noteBranchSpeeds(point, e)
}

// readDrives adds what the interlocking knows about points and derailers, once they are laid.
func (r *reader) readDrives() {
	for _, control := range slices.Concat(r.all("switchIL"), r.all("derailerIL")) {
		node := r.nodes[control]
		if node == nil || !node.Kind.Moves() {
			r.draft.Skipped(draft.Warning, "drives that refer to no switch or derailer of the station", control.At())
			continue
		}
		frogDrives, _ := xmltree.Number(control.Attr("numberOfFrogSwitchActuators"))
		node.MovableFrog = node.MovableFrog || frogDrives > 0
		for _, related := range control.All("relatedMovableElement") {
			r.couple(control, node, r.node(related))
		}
		for _, restriction := range control.All("hasPositionRestriction") {
			pair := cmp.Or(restriction.Child("relatedSwitchInPosition"), restriction.Child("relatedDerailerInPosition"))
			if partner := r.setting(pair).Node; partner == nil || partner != node.Coupled {
				r.draft.Skipped(draft.Warning, "restrictions on the positions of switches that are not coupled", restriction.At())
			}
		}
	}
}

// couple makes related elements move together, in the positions that open the track between them.
func (r *reader) couple(control *element, node, partner *facts.Node) {
	if partner != nil && (partner == node || node.Coupled == partner || r.slipMates[node] == partner) {
		return // the two drives of a slip are related, but move on their own
	}
	ok := partner != nil && partner.Kind.Moves()
	if ok {
		var own, other facts.Position
		if own, other, ok = layout.Facing(node, partner); ok {
			ok = layout.Couple(node, partner, own != other)
		}
	}
	if !ok {
		r.draft.Skipped(draft.Warning, "couplings of elements that do not lie leg to leg", control.At())
	}
}

var positions = map[string]facts.Position{
	"left": facts.Left, "right": facts.Right,
	"passableposition": facts.Left, "derailingposition": facts.Right,
}

// setting reads a pair of a switch or derailer and a position. Either may come out as zero.
func (r *reader) setting(pair *element) facts.Setting {
	reference := cmp.Or(pair.Child("refersToSwitch"), pair.Child("refersToDerailer"))
	position := positions[pair.Keyword("inPosition")]
	if pair.True("isNegated") {
		position = position.Opposite()
	}
	return facts.Setting{Node: r.node(reference), Position: position}
}
