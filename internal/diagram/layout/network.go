package layout

import (
	"math"

	"github.com/tappet-rail/tappet/facts"
)

// network is one connected part of a station.
type network struct {
	junctions []*junction
	chains    []*chain
}

// junction is a point, crossing, slip or track end. With no node it is a port
// that is joined to nothing, or the place where a plain ring was cut open.
type junction struct {
	index int
	node  *facts.Node
	ends  []chainEnd
	at    facts.Spot
}

// chain is the track between two junctions.
type chain struct {
	index int
	ends  [2]terminal
	steps []facts.Place // the elements on it, each with the port that faces ends[0]
	slots []slot
	// seniority is the place in the station's list of its first element. Authors
	// list main tracks first, so it settles which of two legs runs straight.
	seniority int

	course Course // from ends[0] to ends[1]
}

type terminal struct {
	junction *junction
	port     facts.Port
}

type chainEnd struct {
	chain *chain
	end   int
}

func (e chainEnd) near() terminal { return e.chain.ends[e.end] }
func (e chainEnd) far() terminal  { return e.chain.ends[1-e.end] }

// facesRight tells the side of a port on a junction that is not turned round.
func facesRight(port facts.Port) bool {
	switch port {
	case facts.LeftLeg, facts.RightLeg, facts.NorthEast, facts.SouthEast, facts.East:
		return true
	}
	return false
}

// liesAbove tells the upper of two ports on one side of a junction that is not turned round.
func liesAbove(port facts.Port) bool {
	return port == facts.LeftLeg || port == facts.NorthWest || port == facts.NorthEast
}

func isJunction(node *facts.Node) bool { return len(node.Kind.Ports()) != 2 }

func otherPort(at facts.Place) facts.Port {
	ports := at.Node.Kind.Ports()
	if ports[0] == at.Port {
		return ports[1]
	}
	return ports[0]
}

// tracer finds the networks of a station.
type tracer struct {
	listed    map[*facts.Node]int
	junctions map[*facts.Node]*junction
	passed    map[*facts.Node]bool
	traced    map[terminal]bool
	labelled  map[*facts.Node]bool
	lineside  lineside
	net       *network
}

func networksOf(station *facts.Station) []*network {
	t := tracer{
		listed:    map[*facts.Node]int{},
		junctions: map[*facts.Node]*junction{},
		passed:    map[*facts.Node]bool{},
		traced:    map[terminal]bool{},
		labelled:  plainSections(station),
		lineside:  linesideOf(station),
	}
	for i, node := range station.Elements {
		t.listed[node] = i
	}
	var networks []*network
	for _, node := range station.Elements {
		if isJunction(node) && t.junctions[node] == nil {
			networks = append(networks, t.networkAround(node))
		}
	}
	for _, node := range station.Elements {
		if !isJunction(node) && !t.passed[node] {
			networks = append(networks, t.plainNetwork(node))
		}
	}
	return networks
}

// plainSections are those with no junction in them. Only they need room for a label.
func plainSections(station *facts.Station) map[*facts.Node]bool {
	plain := map[*facts.Node]bool{}
	for _, section := range station.Sections {
		plain[section] = true
	}
	for _, node := range station.Elements {
		if isJunction(node) {
			for _, section := range node.Sections {
				plain[section] = false
			}
		}
	}
	return plain
}

func (t *tracer) networkAround(first *facts.Node) *network {
	t.net = &network{}
	t.junctionOf(first)
	for i := 0; i < len(t.net.junctions); i++ { // the list grows meanwhile
		j := t.net.junctions[i]
		if j.node == nil {
			continue
		}
		for _, port := range j.node.Kind.Ports() {
			if from := (terminal{j, port}); !t.traced[from] {
				t.trace(from, j.node.Beyond(port))
			}
		}
	}
	return t.net
}

// plainNetwork is a ring or a line with no junction at all.
func (t *tracer) plainNetwork(node *facts.Node) *network {
	t.net = &network{}
	first := facts.Place{Node: node, Port: node.Kind.Ports()[0]}
	for {
		before := first.Node.Beyond(first.Port)
		if before.Node == nil || before.Node == node {
			break
		}
		first = facts.Place{Node: before.Node, Port: otherPort(before)}
	}
	t.trace(terminal{t.junctionOf(nil), facts.East}, first)
	return t.net
}

func (t *tracer) junctionOf(node *facts.Node) *junction {
	if known := t.junctions[node]; known != nil && node != nil {
		return known
	}
	j := &junction{index: len(t.net.junctions), node: node}
	t.junctions[node] = j
	t.net.junctions = append(t.net.junctions, j)
	return j
}

func (t *tracer) trace(from terminal, at facts.Place) {
	c := &chain{index: len(t.net.chains), seniority: math.MaxInt}
	for at.Node != nil && !isJunction(at.Node) && !t.passed[at.Node] {
		t.passed[at.Node] = true
		c.steps = append(c.steps, at)
		c.seniority = min(c.seniority, t.listed[at.Node])
		at = at.Node.Beyond(otherPort(at))
	}
	var to terminal
	switch {
	case at.Node == nil:
		to = terminal{t.junctionOf(nil), facts.Joint}
	case isJunction(at.Node):
		to = terminal{t.junctionOf(at.Node), at.Port}
	default: // the ring has closed
		to = terminal{from.junction, facts.West}
	}
	c.ends = [2]terminal{from, to}
	c.slots = slotsOf(c.steps, t.labelled, t.lineside)
	for end, terminal := range c.ends {
		t.traced[terminal] = true
		terminal.junction.ends = append(terminal.junction.ends, chainEnd{c, end})
	}
	t.net.chains = append(t.net.chains, c)
}

// transform moves every spot of the network.
func (n *network) transform(move func(facts.Spot) facts.Spot) {
	for _, j := range n.junctions {
		j.at = move(j.at)
	}
	for _, c := range n.chains {
		for i, spot := range c.course {
			c.course[i] = move(spot)
		}
	}
}

// moveBelow puts the network's top left corner at (0, top), and returns its bottom.
func (n *network) moveBelow(top float64) float64 {
	left, highest, lowest := math.Inf(1), math.Inf(1), math.Inf(-1)
	for _, c := range n.chains {
		for _, spot := range c.course {
			left, highest, lowest = min(left, spot.X), min(highest, spot.Y), max(lowest, spot.Y)
		}
	}
	n.transform(func(s facts.Spot) facts.Spot { return facts.Spot{X: s.X - left, Y: s.Y - highest + top} })
	return top + lowest - highest
}
