package swtbahn

import (
	"maps"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

var (
	fourPorts = map[string]facts.Port{"down1": facts.NorthWest, "up2": facts.SouthEast, "down2": facts.SouthWest, "up1": facts.NorthEast}
	portsOf   = map[facts.Kind]map[string]facts.Port{
		facts.KindInsulatedTrack: {"down": facts.West, "up": facts.East},
		facts.KindPoint:          {"stem": facts.Tip, "straight": facts.LeftLeg, "side": facts.RightLeg},
		facts.KindCrossing:       fourPorts,
		facts.KindDoubleSlip:     fourPorts,
	}
	signalKinds = map[string]facts.Kind{
		"entry": facts.KindMainSignal, "exit": facts.KindMainSignal, "block": facts.KindMainSignal,
		"halt": facts.KindMainSignal, "shunting": facts.KindShuntingSignal,
	}
)

// layout is the topology that a config describes.
type layout struct {
	*config
	// nodes has the segments and elements in use. A composite signal and its main part name one node.
	nodes map[string]*facts.Node
}

func buildLayout(c *config) (*layout, error) {
	l := &layout{c, map[string]*facts.Node{}}
	inLayout, slips := map[string]bool{}, map[string]bool{}
	for _, joint := range c.joints {
		for _, side := range joint {
			l.lookUp(side.name, signal, point, crossing, block)
			inLayout[side.name.text] = true
			slips[side.name.text] = slips[side.name.text] || fourPorts[strings.ToLower(side.port.text)] != 0
		}
	}
	for _, d := range c.declarations {
		if inLayout[d.name.text] && c.err == nil {
			l.add(d, slips[d.name.text])
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	l.joinAll()
	l.noteUnused()
	return l, c.err
}

func (l *layout) lookUp(name token, categories ...category) *declaration {
	d := l.byName[name.text]
	switch {
	case l.err != nil:
	case d == nil:
		l.failf(name, "unknown name %q%s", name.text, textfile.Suggest(name.text, slices.Collect(maps.Keys(l.byName))))
	case !slices.Contains(categories, d.category):
		l.failf(name, "%s is a %s, which cannot stand here", name.text, d.category)
	default:
		return d
	}
	return nil
}

func (l *layout) add(d *declaration, slip bool) {
	node := &facts.Node{Name: d.name.text}
	switch d.category {
	case signal:
		l.addSignal(d)
		return
	case block:
		node.Kind, node.Platform = facts.KindInsulatedTrack, d.platform
	case crossing:
		node.Kind = facts.KindCrossing
	default:
		node.Kind, node.LeftWord, node.RightWord = facts.KindPoint, "normal", "reverse"
		if slip {
			node.Kind = facts.KindDoubleSlip
		}
	}
	for _, part := range d.parts {
		s := l.lookUp(part, segment)
		if s == nil {
			return
		}
		if l.nodes[part.text] == nil {
			l.nodes[part.text] = l.draft.Add(&facts.Node{Name: part.text, Kind: facts.KindSection, Length: s.metres}, s.name.at)
		}
		node.Sections = append(node.Sections, l.nodes[part.text])
		node.Length = tidy(node.Length + s.metres)
	}
	l.nodes[node.Name] = l.draft.Add(node, d.name.at)
}

func holdsNoTrain(d *declaration) bool { return d.style == "distant" || d.style == "platformlight" }

// mainPart is the signal itself, or that part of a composite which can hold a train; nil if none can.
func (l *layout) mainPart(d *declaration) *declaration {
	if d.style != "composite" && !holdsNoTrain(d) {
		return d
	}
	for _, name := range d.parts {
		if part := l.lookUp(name, signal); part != nil && part.style != "composite" && !holdsNoTrain(part) {
			return part
		}
	}
	return nil
}

func (l *layout) addSignal(d *declaration) {
	main := l.mainPart(d)
	if main == nil || l.nodes[main.name.text] != nil {
		return
	}
	kind, known := signalKinds[main.style]
	if !known {
		kind = facts.KindMainSignal
		l.draft.Guessed(draft.Warning, "main signals, for signals of an unknown type", main.name.at)
	}
	l.nodes[main.name.text] = l.draft.Add(&facts.Node{Name: d.name.text, Kind: kind}, d.name.at)
}

// joinAll places the signals first: each faces out of its block, and the track beyond joins its back.
func (l *layout) joinAll() {
	for _, d := range l.declarations {
		if d.style != "composite" {
			continue
		}
		if main := l.mainPart(d); main != nil && l.nodes[main.name.text] != nil {
			l.nodes[d.name.text] = l.nodes[main.name.text]
		}
	}
	outermost := map[facts.Place]facts.Place{}
	outside := func(p facts.Place) facts.Place {
		if beyond, ok := outermost[p]; ok {
			return beyond
		}
		return p
	}
	standsAt := map[*facts.Node]facts.Place{}
	var tracks [][2]connector
	for _, joint := range l.joints {
		if l.byName[joint[1].name.text].category == signal {
			joint[0], joint[1] = joint[1], joint[0]
		}
		if l.byName[joint[0].name.text].category != signal {
			tracks = append(tracks, joint)
			continue
		}
		node, at := l.nodes[joint[0].name.text], l.place(joint[1])
		switch before, placed := standsAt[node]; {
		case l.err != nil || node == nil || before == at:
		case placed:
			l.failf(joint[0].name, "%s stands in two places", node.Name)
		default:
			facts.Join(outside(at), facts.Place{Node: node, Port: facts.Front})
			standsAt[node], outermost[at] = at, facts.Place{Node: node, Port: facts.Back}
		}
	}
	for _, joint := range tracks {
		if a, b := l.place(joint[0]), l.place(joint[1]); l.err == nil {
			l.join(joint, [2]facts.Place{outside(a), outside(b)})
		}
	}
	l.addBufferStops(outside)
}

func (l *layout) place(c connector) facts.Place {
	if l.lookUp(c.name, point, crossing, block) == nil {
		return facts.Place{}
	}
	node := l.nodes[c.name.text]
	port, known := portsOf[node.Kind][strings.ToLower(c.port.text)]
	if !known {
		ports := slices.Sorted(maps.Keys(portsOf[node.Kind]))
		l.failf(c.name, "unknown port %q: %s has %s%s", c.port.text, node.Name, strings.Join(ports, ", "), textfile.Suggest(c.port.text, ports))
	}
	return facts.Place{Node: node, Port: port}
}

func (l *layout) join(joint [2]connector, places [2]facts.Place) {
	for i, p := range places {
		if known := p.Node.Beyond(p.Port); places[0] == places[1] || known.Node != nil && known != places[1-i] {
			l.failf(joint[i].name, "%s.%s is joined twice", joint[i].name.text, joint[i].port.text)
		}
	}
	facts.Join(places[0], places[1])
}

// addBufferStops closes the blocks that lead nowhere: a model railway has no line beyond.
func (l *layout) addBufferStops(outside func(facts.Place) facts.Place) {
	for _, node := range l.draft.Station.Elements {
		if node.Kind != facts.KindInsulatedTrack {
			continue
		}
		for _, port := range []string{"down", "up"} {
			if loose := outside(facts.Place{Node: node, Port: portsOf[node.Kind][port]}); loose.Node.Beyond(loose.Port).Node == nil {
				end := l.draft.Add(&facts.Node{Name: node.Name + "-" + port, Kind: facts.KindTrackEnd}, l.draft.Where[node])
				facts.Join(loose, facts.Place{Node: end, Port: facts.Joint})
			}
		}
	}
}

func (l *layout) noteUnused() {
	for _, d := range l.declarations {
		switch {
		case l.nodes[d.name.text] != nil:
		case holdsNoTrain(d):
			l.draft.Skipped(draft.Info, "distant signals and platform lights", d.name.at)
		default:
			l.draft.Skipped(draft.Warning, string(d.category)+"s that have no place in the layout", d.name.at)
		}
	}
}
