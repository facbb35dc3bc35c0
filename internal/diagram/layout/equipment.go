package layout

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

const (
	roadWidth = 30 // the room for a level crossing
	// farthestMain bounds the search from a distant signal for its main signal, in elements.
	farthestMain = 500
)

// lineside maps a track to the level crossings and distant signals that need room on it.
type lineside map[*facts.Node][]*facts.Node

func linesideOf(station *facts.Station) lineside {
	along := lineside{}
	for _, node := range station.Equipment {
		if node.Kind != facts.KindLevelCrossing && node.Kind != facts.KindDistantSignal {
			continue
		}
		for _, host := range node.Equipment.On {
			if host.Kind.IsTrack() {
				along[host] = append(along[host], node)
			}
		}
	}
	return along
}

// fit puts equipment among the slots of a track. It stands between two pieces of the track, so that no joint falls on it.
func (l lineside) fit(track []slot) []slot {
	for _, node := range l[track[0].Node] {
		room := slot{Place: track[0].Place, equipment: node, showy: true, width: max(roadWidth, LabelWidth(node.Name)+labelPadding)}
		host := max(slices.IndexFunc(track, func(s slot) bool { return slices.Contains(node.Equipment.Island, s.section) }), 0)
		stubFirst := true
		if node.Kind == facts.KindDistantSignal {
			room.width = signalRoom(node)
			if room.backwards = !reaches(room.Place, node.Equipment.Signals); room.backwards {
				host, stubFirst = len(track)-1, false
			}
		}
		stub := slot{Place: room.Place, section: track[host].section, width: shortestPiece}
		if stubFirst {
			track = slices.Insert(track, host, stub, room)
		} else {
			track = append(track, room, stub)
		}
	}
	return track
}

// reaches tells whether a train at a place may come to the front of one of the signals.
func reaches(from facts.Place, signals []*facts.Node) bool {
	found := []facts.Place{from}
	for i := 0; i < min(len(found), farthestMain); i++ {
		at := found[i]
		if at.Port == facts.Front && slices.Contains(signals, at.Node) {
			return true
		}
		for _, passage := range at.Node.Kind.Passages(at.Port) {
			if next := at.Node.Beyond(passage.Out); next.Node != nil && !slices.Contains(found, next) {
				found = append(found, next)
			}
		}
	}
	return false
}

func equipmentMark(course Course, s slot) Mark {
	if s.equipment.Kind == facts.KindDistantSignal {
		if s.Place = (facts.Place{Node: s.equipment, Port: facts.Front}); s.backwards {
			s.Port = facts.Back
		}
		return signalMark(course, s)
	}
	at, heading := course.At((s.from + s.to) / 2)
	return Mark{s.equipment, at, heading}
}

// markOtherEquipment marks what has no slot at the element to which it belongs.
func (p *Plan) markOtherEquipment(station *facts.Station) {
	places := map[*facts.Node]Mark{}
	for _, stroke := range p.Strokes {
		at, heading := stroke.Course.At(stroke.Course.Length() / 2)
		places[stroke.Node] = Mark{At: at, Heading: heading}
	}
	rails := p.Strokes
	for _, mark := range p.Marks {
		places[mark.Node] = mark
	}
	for _, node := range station.Equipment {
		if _, marked := places[node]; marked {
			continue
		}
		hosts := slices.Concat(node.Equipment.On, node.Equipment.Signals)
		for _, proved := range node.Equipment.Proves {
			hosts = append(hosts, proved.Node)
		}
		mark := Mark{Heading: facts.Spot{X: 1}} // with no host, in the corner
		if i := slices.IndexFunc(hosts, func(host *facts.Node) bool { return places[host] != Mark{} }); i >= 0 {
			mark = places[hosts[i]]
			// A road would hide the middle of a point.
			if leg := slices.IndexFunc(rails, func(s Stroke) bool { return s.Node == hosts[i] && s.Port != 0 }); leg >= 0 && node.Kind == facts.KindLevelCrossing {
				mark.At, mark.Heading = rails[leg].Course.At(legLength)
			}
		}
		mark.Node = node
		p.Marks = append(p.Marks, mark)
	}
}
