package railml3

import (
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// relation is a netRelation between two tracks.
type relation struct {
	*element
	ends      [2]layout.Terminal
	navigable bool
}

// junction is the ends that meet at one place. Its shape follows from the
// relations, and the switches and crossings there add names, left and right.
type junction struct {
	ends     []layout.Terminal
	passages []relation // the navigable ones
	elements []*element // switchIS and crossing
	at       draft.Location
}

// exits lists where a train can go that comes from an end.
func (j *junction) exits(from layout.Terminal) []layout.Terminal {
	var exits []layout.Terminal
	for _, passage := range j.passages {
		if i := slices.Index(passage.ends[:], from); i >= 0 && !slices.Contains(exits, passage.ends[1-i]) {
			exits = append(exits, passage.ends[1-i])
		}
	}
	return exits
}

// network groups the ends of edges into junctions.
type network struct {
	relations map[string]relation
	parent    map[layout.Terminal]layout.Terminal
}

func (n *network) root(end layout.Terminal) layout.Terminal {
	for {
		parent, ok := n.parent[end]
		if !ok {
			return end
		}
		if grandparent, ok := n.parent[parent]; ok {
			n.parent[end] = grandparent
		}
		end = parent
	}
}

func (n *network) unite(a, b layout.Terminal) {
	if a, b = n.root(a), n.root(b); a != b {
		n.parent[a] = b
	}
}

func (r *reader) relations() ([]relation, error) {
	var relations []relation
	for _, e := range r.all("netRelation") {
		rel := relation{element: e, navigable: e.Keyword("navigability") != "none"}
		micro := true
		for i, letter := range []string{"A", "B"} {
			netElement := r.follow(e.Child("element" + letter))
			if !netElement.Is("netElement") {
				return nil, e.At().Errorf("element%s of netRelation %s is no netElement of the file", letter, e.Attr("id"))
			}
			micro = micro && r.edges[netElement] != nil
			side, ok := xmltree.Number(e.Attr("positionOn" + letter))
			if rel.ends[i] = r.edges[netElement].Terminal(layout.Side(side)); !ok || side != 0 && side != 1 {
				rel.ends[i].Edge = nil
			}
		}
		switch navigability := e.Keyword("navigability"); {
		case !micro:
			r.draft.Skipped(draft.Info, "relations above the micro level", e.At())
			continue
		case rel.ends[0].Edge == nil || rel.ends[1].Edge == nil || rel.ends[0] == rel.ends[1]:
			r.draft.Report(draft.Error, "broken-relation", e.At(), nil, "netRelation %s is left out: positionOnA and positionOnB must be 0 or 1, and name two ends", e.Attr("id"))
			continue
		case navigability == "ab":
			r.layout.OneWay(rel.ends[1], rel.ends[0], "runs against the one-way netRelation "+e.Attr("id"))
		case navigability == "ba":
			r.layout.OneWay(rel.ends[0], rel.ends[1], "runs against the one-way netRelation "+e.Attr("id"))
		}
		relations = append(relations, rel)
	}
	return relations, nil
}

// endsOf lists the ends at which a switch or crossing says that it lies.
func (r *reader) endsOf(e *element, n *network) []layout.Terminal {
	var ends []layout.Terminal
	for _, child := range e.Children() {
		for _, id := range []string{child.Attr("netRelationRef"), child.Attr("ref")} {
			if rel, known := n.relations[id]; known && id != "" {
				ends = append(ends, rel.ends[0])
			}
		}
	}
	if ends != nil {
		return ends
	}
	for _, s := range r.spotsOf(e) {
		side := s.edge.Nearer(s.position)
		if e.Is("switchIS") {
			return []layout.Terminal{s.edge.Terminal(side)}
		}
		if math.Abs(s.edge.Position(side)-s.position) <= layout.Tolerance {
			ends = append(ends, s.edge.Terminal(side))
		}
	}
	return ends
}

func (r *reader) readJunctions() error {
	relations, err := r.relations()
	if err != nil {
		return err
	}
	n := &network{relations: map[string]relation{}, parent: map[layout.Terminal]layout.Terminal{}}
	for _, rel := range relations {
		n.relations[rel.Attr("id")] = rel
		n.unite(rel.ends[0], rel.ends[1])
	}
	located := slices.Concat(r.all("switchIS"), r.all("crossing"))
	for _, e := range r.all("crossing") { // nothing else need say that its two tracks meet
		ends := r.endsOf(e, n)
		for _, end := range ends {
			n.unite(end, ends[0])
		}
	}

	var junctions []*junction
	byRoot, seen := map[layout.Terminal]*junction{}, map[layout.Terminal]bool{}
	for _, rel := range relations {
		root := n.root(rel.ends[0])
		if byRoot[root] == nil {
			byRoot[root] = &junction{at: rel.At()}
			junctions = append(junctions, byRoot[root])
		}
		j := byRoot[root]
		for _, end := range rel.ends {
			if rel.navigable && !seen[end] {
				j.ends, seen[end] = append(j.ends, end), true
			}
		}
		if rel.navigable {
			j.passages = append(j.passages, rel)
		}
	}
	for _, e := range located {
		if ends := r.endsOf(e, n); len(ends) > 0 && byRoot[n.root(ends[0])] != nil {
			j := byRoot[n.root(ends[0])]
			j.elements = append(j.elements, e)
		}
	}
	for _, j := range junctions {
		if err := r.build(j, n); err != nil {
			return err
		}
	}
	for _, e := range located {
		r.placeStray(e)
	}
	return nil
}

// placeStray deals with a switch or crossing that no junction took.
func (r *reader) placeStray(e *element) {
	switch spots := r.spotsOf(e); {
	case r.nodes[e] != nil:
	case e.Is("crossing") && len(spots) == 2:
		crossing := r.add(facts.KindCrossing, e)
		spots[0].edge.Put(spots[0].position, crossing, facts.NorthWest, facts.SouthEast)
		spots[1].edge.Put(spots[1].position, crossing, facts.SouthWest, facts.NorthEast)
	default:
		r.draft.Report(draft.Error, "broken-junction", e.At(), nil, "%s %s is left out, since the net relations have no such junction there", e.Name(), r.label(e))
	}
}

func (r *reader) build(j *junction, n *network) error {
	const mostEnds = 4
	if len(j.ends) > mostEnds {
		return j.at.Errorf("%d tracks meet in the junction of this netRelation, and at most %d can", len(j.ends), mostEnds)
	}
	var forks []layout.Terminal
	for _, end := range j.ends {
		if len(j.exits(end)) > 1 {
			forks = append(forks, end)
		}
	}
	switch shape := [2]int{len(j.ends), len(forks)}; shape {
	case [2]int{0, 0}:
	case [2]int{2, 0}:
		r.layout.Connect(j.ends[0], j.ends[1])
	case [2]int{3, 1}, [2]int{4, 1}:
		r.buildPoints(j, forks[0], n)
	case [2]int{4, 0}, [2]int{4, 2}, [2]int{4, 4}:
		return r.buildDiamond(j, forks, n)
	default:
		return j.errShape()
	}
	return nil
}

func (j *junction) errShape() error {
	return j.at.Errorf("the navigable relations in the junction of this netRelation make no switch, crossing or slip; is a navigability wrong?")
}
