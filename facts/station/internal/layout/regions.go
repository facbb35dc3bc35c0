package layout

import (
	"slices"
	"strconv"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// Region is all that lies between joints and track ends.
type Region struct {
	Nodes  []*facts.Node
	Bounds []Bound
}

// Bound is one way out of a region: a track end, or the joints at one spot.
type Bound struct {
	IDs     []string
	Name    string // of the first joint; "" at a mere track end
	Section string // what the joints call the section inside
	Beyond  *facts.Node
}

// Regions divides the laid nodes at the joints.
func (l *Layout) Regions() []*Region {
	var regions []*Region
	seen := map[*facts.Node]bool{}
	for _, first := range l.nodes {
		if _, isJoint := l.joints[first]; isJoint || seen[first] || !bearsWheels(first) {
			continue
		}
		seen[first] = true
		region := &Region{Nodes: []*facts.Node{first}}
		for i := 0; i < len(region.Nodes); i++ {
			for _, port := range region.Nodes[i].Kind.Ports() {
				bound := l.boundBeyond(region.Nodes[i], port)
				switch {
				case bound.IDs != nil:
					region.Bounds = append(region.Bounds, bound)
				case bound.Beyond != nil && !seen[bound.Beyond]:
					seen[bound.Beyond] = true
					region.Nodes = append(region.Nodes, bound.Beyond)
				}
			}
		}
		regions = append(regions, region)
	}
	return regions
}

// boundBeyond gathers what stands between a port and the next node that bears wheels.
func (l *Layout) boundBeyond(node *facts.Node, port facts.Port) Bound {
	var bound Bound
	for at := pastSignals(node.Beyond(port)); at.Node != nil; at = pastSignals(across(at)) {
		joint, isJoint := l.joints[at.Node]
		switch {
		case at.Node.Kind == facts.KindTrackEnd:
			bound.IDs = append(bound.IDs, at.Node.SourceID)
			return bound
		case !isJoint:
			bound.Beyond = at.Node
			return bound
		}
		inside := Start
		if at.Port == facts.East {
			inside = Finish
		}
		bound.IDs = append(bound.IDs, joint.ID)
		if bound.Name == "" {
			bound.Name = joint.Name
		}
		if bound.Section == "" {
			bound.Section = joint.Names[inside]
		}
	}
	return bound
}

// Assign puts a region into a section.
func (r *Region) Assign(section *facts.Node) {
	for _, node := range r.Nodes {
		node.Sections = append(node.Sections, section)
	}
}

// Detect makes a section of a region for which the file has none. It is named
// as its joints say, or else after its first point, or else after its joints.
func (l *Layout) Detect(region *Region) {
	region.Assign(l.Add(facts.KindSection, l.nameOf(region), "", l.where[region.Nodes[0]]))
}

func (l *Layout) nameOf(region *Region) string {
	var name string
	var joints []string
	votes := map[string]int{}
	for _, bound := range region.Bounds {
		if bound.Section != "" {
			if votes[bound.Section]++; votes[bound.Section] > votes[name] {
				name = bound.Section
			}
		}
		if bound.Name != "" {
			joints = append(joints, bound.Name)
		}
	}
	isJunction := func(node *facts.Node) bool { return len(node.Kind.Ports()) > 2 }
	switch junction := slices.IndexFunc(region.Nodes, isJunction); {
	case name != "":
		return name
	case junction >= 0:
		return region.Nodes[junction].Name
	case len(joints) > 1:
		return joints[0] + "-" + joints[1]
	case len(joints) == 1:
		return joints[0] + "-end"
	}
	return l.pieces[region.Nodes[0]].name()
}

func (p Piece) name() string {
	if p.Edge == nil {
		return ""
	}
	return p.Edge.Name
}

// DetectBetweenJoints makes a section of every region, if there are joints at all.
func (l *Layout) DetectBetweenJoints() {
	if len(l.joints) == 0 {
		return
	}
	l.DetectRest(l.Regions())
}

// DetectRest makes a section of each region that has none. A name that the joints
// give to three regions or more is a placeholder.
func (l *Layout) DetectRest(regions []*Region) {
	const mostBearers = 2
	bearers := map[string]int{}
	for _, region := range regions {
		bearers[l.nameOf(region)]++
	}
	for _, region := range regions {
		for i, bound := range region.Bounds {
			if bearers[bound.Section] > mostBearers {
				region.Bounds[i].Section = ""
			}
		}
		if len(region.Nodes[0].Sections) == 0 {
			l.Detect(region)
		}
	}
}

// DetectEach gives each element of a region a section of its own.
func (l *Layout) DetectEach(region *Region) {
	for _, node := range region.Nodes {
		name := node.Name
		if piece, isTrack := l.pieces[node]; isTrack {
			name = piece.name() + "/" + strconv.Itoa(slices.Index(piece.Edge.tracks, node)+1)
			if len(piece.Edge.tracks) == 1 {
				name = piece.name()
			}
		}
		node.Sections = []*facts.Node{l.Add(facts.KindSection, name, "", l.where[node])}
	}
}

// DiscardSections leaves the station without detection, so that sections are made up for it.
func (l *Layout) DiscardSections(what string) {
	for _, section := range l.sections {
		l.draft.Skipped(draft.Warning, what, l.where[section])
	}
	l.sections = nil
	for _, node := range l.nodes {
		node.Sections = nil
	}
}

func (l *Layout) removeJoints() {
	l.nodes = slices.DeleteFunc(l.nodes, func(node *facts.Node) bool {
		_, isJoint := l.joints[node]
		if isJoint {
			facts.Join(node.Beyond(facts.West), node.Beyond(facts.East))
		}
		return isJoint
	})
	clear(l.joints)
}
