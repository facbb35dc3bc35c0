package railml3

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// diamond is the four ends of a crossing or slip. near[i] leads straight to far[i].
// A single slip's curve joins near[0] and far[1].
type diamond struct{ near, far legs }

func (r *reader) buildDiamond(j *junction, forks []layout.Terminal, n *network) error {
	whole := j.find(func(e *element) bool {
		return e.Keyword("type") != "switchcrossingpart" && e.Is("switchIS") == (len(forks) > 0)
	})
	d, ok := diamondOf(j, forks)
	if !ok {
		return j.errShape()
	}
	kind := map[int]facts.Kind{0: facts.KindCrossing, 2: facts.KindSingleSlip, 4: facts.KindDoubleSlip}[len(forks)]
	drives := r.drivesOf(j, whole)
	switch {
	case kind == facts.KindDoubleSlip && len(drives) == 2:
		r.buildDoubleSlip(j, d, drives, n)
	case kind == facts.KindSingleSlip && len(drives) == 2:
		r.buildSingleSlip(j, d, drives, n)
	default:
		if kind == facts.KindDoubleSlip {
			d = r.straightened(d, j, whole, n)
		}
		node := r.addJunction(kind, whole, j)
		r.connectDiamond(node, d)
		for _, drive := range drives {
			r.nodes[drive.control], r.nodes[drive.part] = node, node
		}
	}
	delete(r.nodes, nil)
	return nil
}

func (r *reader) connectDiamond(node *facts.Node, d diamond) {
	r.layout.Connect(d.near[0], layout.Port(node, facts.NorthWest))
	r.layout.Connect(d.far[0], layout.Port(node, facts.SouthEast))
	r.layout.Connect(d.near[1], layout.Port(node, facts.SouthWest))
	r.layout.Connect(d.far[1], layout.Port(node, facts.NorthEast))
}

func diamondOf(j *junction, forks []layout.Terminal) (d diamond, ok bool) {
	except := func(ends []layout.Terminal, taken ...layout.Terminal) []layout.Terminal {
		return slices.DeleteFunc(slices.Clone(ends), func(end layout.Terminal) bool { return slices.Contains(taken, end) })
	}
	if slices.ContainsFunc(forks, func(fork layout.Terminal) bool { return len(j.exits(fork)) != 2 }) {
		return d, false
	}
	d.near[0] = slices.Concat(forks, j.ends)[0]
	exits := j.exits(d.near[0])
	if len(forks) == 2 {
		if exits = except(exits, forks[1]); len(exits) != 1 {
			return d, false
		}
		exits = append(exits, forks[1])
	}
	d.far[0] = exits[0]
	rest := except(j.ends, append(exits, d.near[0])...)
	d.near[1], d.far[1] = rest[0], slices.Concat(exits, rest[1:])[1]
	return d, slices.Contains(j.exits(d.near[1]), d.far[1])
}

// straightened tells the straight tracks of a double slip from its curves.
func (r *reader) straightened(d diamond, j *junction, slip *element, n *network) diamond {
	for _, branch := range slices.Concat(slip.All("straightBranch"), slip.All("turningBranch")) {
		if rel, known := n.relations[branch.Attr("netRelationRef")]; known {
			joins := func(i int) bool {
				return slices.Contains(rel.ends[:], d.near[i]) && slices.Contains(rel.ends[:], d.far[i])
			}
			if (joins(0) || joins(1)) != branch.Is("straightBranch") {
				d.far = d.far.swapped()
			}
			return d
		}
	}
	r.draft.Guessed(draft.Warning, "straight tracks of double slips that name no branches", cmp.Or(slip.At(), j.at))
	return d
}

// drive is one pair of blades of a slip: a part of it in the infrastructure, a switchIL, or both.
type drive struct{ slip, part, control *element }

func (r *reader) drivesOf(j *junction, slip *element) []drive {
	var drives []drive
	for _, e := range j.elements {
		if e.Is("switchIS") && e.Keyword("type") == "switchcrossingpart" {
			drives = append(drives, drive{slip, e, r.control(e)})
		}
	}
	if drives == nil && slip != nil {
		for _, control := range r.controls[slip] {
			drives = append(drives, drive{slip, nil, control})
		}
	}
	return drives
}

// legsOf orders two ends as a drive has them; false if they are not its legs.
func (r *reader) legsOf(d drive, ends legs, n *network) (legs, bool) {
	if ordered, ok := switchLegs(d.part, ends, n); ok {
		both := slices.Concat(branchEnds(d.part, "leftBranch", n), branchEnds(d.part, "rightBranch", n))
		if slices.Contains(both, ends[0]) && slices.Contains(both, ends[1]) {
			return ordered, true
		}
	}
	return r.controlLegs(d.control, ends)
}

func branchEnds(e *element, branch string, n *network) []layout.Terminal {
	ends := n.relations[e.Child(branch).Attr("netRelationRef")].ends
	return ends[:]
}

// addDrives makes a point of each drive, and gives each side the one that has its ends for legs.
func (r *reader) addDrives(j *junction, drives []drive, sides [2]legs, n *network) (points [2]*facts.Node, ordered [2]legs) {
	fits := func(d drive, side legs) bool { _, ok := r.legsOf(d, side, n); return ok }
	sideOf := [2]int{0, 1}
	if fits(drives[0], sides[1]) || fits(drives[1], sides[0]) {
		sideOf = [2]int{1, 0}
	}
	for i, d := range drives {
		side, source := sideOf[i], cmp.Or(d.part, d.slip)
		name := cmp.Or(nameOf(d.part), nameOf(d.control))
		if name == "" || name == cmp.Or(nameOf(drives[1-i].part), nameOf(drives[1-i].control)) {
			name = r.label(cmp.Or(d.slip, d.part)) + []string{"a", "b"}[i]
		}
		points[side] = r.layout.Add(facts.KindPoint, name, source.Attr("id"), source.At())
		r.nodes[d.slip], r.nodes[d.part], r.nodes[d.control] = points[side], points[side], points[side]
		var ok bool
		if ordered[side], ok = r.legsOf(d, sides[side], n); !ok {
			r.draft.Guessed(draft.Warning, "left and right of switches that name no branches", j.at)
		}
	}
	r.slipMates[points[0]], r.slipMates[points[1]] = points[1], points[0]
	return points, ordered
}

// buildDoubleSlip makes two points, tip to tip.
func (r *reader) buildDoubleSlip(j *junction, d diamond, drives []drive, n *network) {
	points, ordered := r.addDrives(j, drives, [2]legs{d.near, d.far}, n)
	r.layout.Connect(layout.Port(points[0], facts.Tip), layout.Port(points[1], facts.Tip))
	r.connectLegs(points[0], ordered[0])
	r.connectLegs(points[1], ordered[1])
}

// buildSingleSlip makes two points whose curves join and whose other legs cross.
// Tip to tip they would open a fourth way, which a single slip lacks.
func (r *reader) buildSingleSlip(j *junction, d diamond, drives []drive, n *network) {
	points, ordered := r.addDrives(j, drives, [2]legs{d.far, d.near}, n)
	tips, straight := legs{d.near[0], d.far[1]}, legs{d.far[0], d.near[1]}
	var curve, across legs
	for i, point := range points {
		r.layout.Connect(tips[i], layout.Port(point, facts.Tip))
		across[i], curve[i] = layout.Port(point, facts.LeftLeg), layout.Port(point, facts.RightLeg)
		if ordered[i][0] != straight[i] {
			across[i], curve[i] = curve[i], across[i]
		}
	}
	r.layout.Connect(curve[0], curve[1])
	slip := cmp.Or(drives[0].slip, drives[0].part)
	crossing := r.layout.Add(facts.KindCrossing, r.label(slip)+"/crossing", slip.Attr("id"), slip.At())
	r.connectDiamond(crossing, diamond{legs{across[0], d.near[1]}, legs{d.far[0], across[1]}})
}
