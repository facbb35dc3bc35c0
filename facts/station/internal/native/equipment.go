package native

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

var equipmentKeys = map[facts.Kind][]string{
	facts.KindLevelCrossing: {"over", "island", "control", "signals", "closing-time", "longest-shut"},
	facts.KindLineBlock:     {"to", "opposite", "one-way"},
	facts.KindKeyLock:       {"proves", "beside"},
	facts.KindDistantSignal: {"for", "beside"},
}

// readEquipment runs when every element has its node.
func (r *reader) readEquipment(node *facts.Node, name yamldoc.Value, f fields) {
	e := node.Equipment
	e.On = r.trackElements(f["beside"], nil, "")
	switch node.Kind {
	case facts.KindLevelCrossing:
		r.readLevelCrossing(e, name, f)
	case facts.KindLineBlock:
		e.On = r.trackElements(f["to"], isGoal, "a signal or a track end: the goal of the exits onto the line")
		e.OneWay = f["one-way"].Bool()
		needs(name, len(e.On), "to", "the goal of the exits onto its line")
		r.readOpposite(node, f["opposite"])
	case facts.KindKeyLock:
		e.Proves, _ = r.settings(f["proves"])
		for _, setting := range e.Proves {
			if other := setting.Node.KeyLock; other != nil {
				f["proves"].Failf("%s is already proved by %s", setting.Node.Name, other.Name)
			}
			setting.Node.KeyLock = node
		}
	case facts.KindDistantSignal:
		e.Signals = r.trackElements(f["for"], givesAuthority, "a main or protection signal")
		needs(name, len(e.Signals)+len(e.On), "for", "the signal that it announces")
		if len(e.Signals) > 1 {
			needs(name, len(e.On), "beside", "the track at which it stands, since it announces several signals")
		}
	}
}

func (r *reader) readLevelCrossing(e *facts.Equipment, name yamldoc.Value, f fields) {
	e.On = r.trackElements(f["over"], carriesWheels, "track, a point or a crossing")
	needs(name, len(e.On), "over", "the tracks that the road crosses")
	e.Signals = r.trackElements(f["signals"], startsRoutes, "a signal")
	e.ClosingTime, e.LongestShut = duration(f["closing-time"]), duration(f["longest-shut"])
	for _, item := range f["island"].List() {
		section := r.section(item)
		if section != nil && !slices.ContainsFunc(e.On, func(n *facts.Node) bool { return n != nil && slices.Contains(n.Sections, section) }) {
			item.Failf("%s is no section of the tracks that %s crosses", section.Name, name.Text())
		}
		e.Island = append(e.Island, section)
	}
	if word := f["control"]; !word.Missing() {
		controls := []facts.CrossingControl{facts.BySignal, facts.ByTrain, facts.Passive}
		i := slices.IndexFunc(controls, func(c facts.CrossingControl) bool { return c.String() == word.Keyword() })
		if i < 0 {
			word.Failf("unknown control %q; expected signal, train or none", word.Text())
			return
		}
		if e.Control = controls[i]; e.Control != facts.BySignal && len(e.Signals) > 0 {
			f["signals"].Failf("signals cover only a crossing whose control is signal")
		}
	}
}

func (r *reader) readOpposite(node *facts.Node, name yamldoc.Value) {
	if name.Missing() {
		return
	}
	switch other := r.equipment(name, facts.KindLineBlock); {
	case other == nil:
	case other == node:
		name.Failf("%s cannot be its own opposite end", node.Name)
	case node.Equipment.Opposite != nil && node.Equipment.Opposite != other:
		name.Failf("the opposite end of %s is already %s", node.Name, node.Equipment.Opposite.Name)
	case other.Equipment.Opposite != nil && other.Equipment.Opposite != node:
		name.Failf("the opposite end of %s is already %s", other.Name, other.Equipment.Opposite.Name)
	case node.Equipment.OneWay && other.Equipment.OneWay:
		name.Failf("%s and %s cannot both always hold the direction", node.Name, other.Name)
	default:
		node.Equipment.Opposite, other.Equipment.Opposite = other, node
	}
}

// equipment finds equipment of one kind.
func (r *reader) equipment(name yamldoc.Value, kind facts.Kind) *facts.Node {
	node := find(name, kind.String(), r.lineside)
	if node != nil && node.Kind != kind {
		name.Failf("%s is a %s, not a %s", node.Name, node.Kind, kind)
		return nil
	}
	return node
}

func (r *reader) trackElements(names yamldoc.Value, fits func(facts.Kind) bool, wanted string) []*facts.Node {
	var nodes []*facts.Node
	for _, name := range names.List() {
		node := r.element(name)
		if node != nil && fits != nil && !fits(node.Kind) {
			name.Failf("%s is a %s; expected %s", node.Name, node.Kind, wanted)
		}
		if !slices.Contains(nodes, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func carriesWheels(k facts.Kind) bool  { return k.IsTrack() || k.Moves() || k == facts.KindCrossing }
func startsRoutes(k facts.Kind) bool   { return k.IsSignal() || k == facts.KindVirtualSignal }
func isGoal(k facts.Kind) bool         { return startsRoutes(k) || k == facts.KindTrackEnd }
func givesAuthority(k facts.Kind) bool { return k.IsSignal() && k != facts.KindShuntingSignal }

func needs(name yamldoc.Value, given int, key, meaning string) {
	if given == 0 {
		name.Failf("%s needs the key %q: %s", name.Text(), key, meaning)
	}
}

// duration is 0 if it is missing.
func duration(v yamldoc.Value) time.Duration {
	if v.Missing() {
		return 0
	}
	d, err := time.ParseDuration(v.Keyword())
	if err != nil || d <= 0 {
		v.Failf("%q is not a time above zero, such as 45s or 2m", v.Text())
	}
	return d
}

// speed is 0 if it is missing.
func speed(v yamldoc.Value) facts.Speed {
	kmh := v.Number()
	if !v.Missing() && (kmh < 1 || kmh > float64(facts.MaxSpeed) || kmh != float64(int(kmh))) {
		v.Failf("a speed is a whole number of km/h, from 1 to %d", facts.MaxSpeed)
		return 0
	}
	return facts.Speed(kmh)
}

func aspectCount(v yamldoc.Value) int {
	count := v.Number()
	if !v.Missing() && count != 2 && count != 3 && count != 4 {
		v.Failf("a signal has 2, 3 or 4 aspects")
	}
	return int(count)
}

func equipmentText(node *facts.Node) string {
	e, m := node.Equipment, mapping{"kind: " + node.Kind.String()}
	nodes := func(key string, nodes []*facts.Node) { m.addIf(len(nodes) > 0, key, list(nodes, name)) }
	switch node.Kind {
	case facts.KindLevelCrossing:
		nodes("over", e.On)
		nodes("island", e.Island)
		m.addIf(e.Control != facts.BySignal, "control", e.Control.String())
		nodes("signals", e.Signals)
		m.addIf(e.ClosingTime != 0, "closing-time", e.ClosingTime.String())
		m.addIf(e.LongestShut != 0, "longest-shut", e.LongestShut.String())
	case facts.KindLineBlock:
		nodes("to", e.On)
		if e.Opposite != nil {
			m.add("opposite", name(e.Opposite))
		}
		m.addIf(e.OneWay, "one-way", "true")
	default:
		nodes("for", e.Signals)
		m.addIf(len(e.Proves) > 0, "proves", settingsText(e.Proves))
		nodes("beside", e.On)
	}
	return description(node, m).flow()
}
