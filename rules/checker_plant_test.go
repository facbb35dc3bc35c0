package rules_test

import (
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// The checker is written from the manual, and shares no logic with the rules. It
// keeps its own record from inputs and outputs. Where the manual leaves room it
// takes the permissive reading, so whatever it objects to is a fault.

var defaultTimes = rules.DefaultTimes()

// reported is the last word on one group of one node. The empty word is undefined.
type reported struct{ word, source string }

type nodeGroup struct {
	node  *facts.Node
	group string
}

// plantRecord is what the inputs have said about the plant.
type plantRecord struct {
	station         *facts.Station
	byName          map[string]*facts.Node
	covered         map[*facts.Node][]*facts.Node // by section
	reports         map[nodeGroup]reported
	stale           map[*facts.Node]bool
	locked, blocked map[*facts.Node]bool // by the operator
	sources         map[string]*sourceRecord
}

type sourceRecord struct {
	heard  time.Duration
	number uint64
	silent bool
}

func newPlantRecord(station *facts.Station) *plantRecord {
	p := &plantRecord{station: station, byName: station.NodesByName(), covered: map[*facts.Node][]*facts.Node{},
		reports: map[nodeGroup]reported{}, stale: map[*facts.Node]bool{}, locked: map[*facts.Node]bool{},
		blocked: map[*facts.Node]bool{}, sources: map[string]*sourceRecord{}}
	for _, element := range station.Elements {
		for _, section := range element.Sections {
			p.covered[section] = append(p.covered[section], element)
		}
	}
	return p
}

// allClear has every group, with its word in "all clear".
var allClear = map[string]string{"occupancy": "free", "usage": "unused", "interdiction": "unblocked", "position": "left",
	"lock": "unlocked", "interlock": "released", "aspect": "stop", "lamps": "lamps-good"}

func groupsOf(node *facts.Node) []string {
	switch kind := node.Kind; {
	case kind == facts.KindSection:
		return []string{"occupancy", "interdiction", "usage"}
	case kind.IsTrack():
		return []string{"interdiction"}
	case kind.Moves():
		return []string{"position", "lock", "interlock", "interdiction"}
	case kind == facts.KindCrossing:
		return []string{"lock", "interlock", "interdiction"}
	case kind.IsSignal():
		return []string{"aspect", "lamps", "lock"}
	}
	return nil
}

func (p *plantRecord) word(node *facts.Node, group string) string {
	for _, element := range p.covered[node] {
		if p.stale[element] && group == "occupancy" {
			return ""
		}
	}
	switch {
	case p.stale[node]:
		return ""
	case group == "lock" && p.locked[node]:
		return "locked"
	case group == "interdiction" && p.blocked[node]:
		return "blocked"
	}
	return p.reports[nodeGroup{node, group}].word
}

func (p *plantRecord) occupancy(section *facts.Node) string { return p.word(section, "occupancy") }

func (p *plantRecord) lies(s facts.Setting) bool {
	return p.word(s.Node, "position") == s.Position.String()
}

func (p *plantRecord) defined(node *facts.Node) bool {
	for _, group := range groupsOf(node) {
		if p.word(node, group) == "" {
			return false
		}
	}
	return true
}

func (p *plantRecord) forget(of func(source string) bool) {
	for key, report := range p.reports {
		if of(report.source) {
			delete(p.reports, key)
		}
	}
}

func (p *plantRecord) passTime(now time.Duration) {
	for name, source := range p.sources {
		if !source.silent && now >= source.heard+defaultTimes.Source {
			source.silent, source.number = true, 0
			p.forget(func(by string) bool { return by == name })
		}
	}
}

// hear follows a source's numbers, and tells whether the input is to be used.
func (p *plantRecord) hear(in *messages.Input, now time.Duration) bool {
	name, number := in.GetSource(), in.GetSourceSequence()
	if p.sources[name] == nil && name != "" && in.GetHeartbeat() != nil {
		p.sources[name] = &sourceRecord{}
	}
	source := p.sources[name]
	if source == nil {
		return true
	}
	source.heard, source.silent = now, false
	switch {
	case number == 0:
		return true
	case number != 1 && number <= source.number:
		return false
	case source.number != 0 && number > source.number+1:
		p.forget(func(by string) bool { return by == name })
	}
	source.number = number
	return true
}

func (p *plantRecord) reportAllClear(source string) {
	clear(p.stale)
	for _, nodes := range [][]*facts.Node{p.station.Elements, p.station.Sections} {
		for _, node := range nodes {
			for _, group := range groupsOf(node) {
				p.reports[nodeGroup{node, group}] = reported{allClear[group], source}
			}
		}
	}
}

// doubt forgets what an element has detected, after a report that could not be used.
func (p *plantRecord) doubt(node *facts.Node) {
	for _, group := range []string{"occupancy", "position", "aspect"} {
		delete(p.reports, nodeGroup{node, group})
	}
	for _, section := range node.Sections {
		delete(p.reports, nodeGroup{section, "occupancy"})
	}
}

// report takes in a notification that the channel did not refuse.
func (p *plantRecord) report(status *messages.Status, source string) {
	node := p.byName[status.GetElement()]
	if p.stale[node] = status.GetKazd(); status.GetKazd() {
		for _, group := range []string{"occupancy", "position", "aspect"} {
			delete(p.reports, nodeGroup{node, group})
		}
		for _, section := range node.Sections { // those that are the element in all but name
			if node.Kind.IsTrack() || len(node.Sections) == 1 && section.Name == node.Name {
				delete(p.reports, nodeGroup{section, "occupancy"})
			}
		}
		return
	}
	for group, word := range wordsOf(status, node) {
		targets := []*facts.Node{node}
		if (group == "occupancy" || group == "usage") && node.Kind != facts.KindSection {
			targets = node.Sections
		}
		if group == "interdiction" && len(node.Sections) == 1 && node.Sections[0].Name == node.Name {
			targets = append(targets, node.Sections[0])
		}
		for _, target := range targets {
			p.reports[nodeGroup{target, group}] = reported{word, source}
		}
	}
}

func wordsOf(s *messages.Status, node *facts.Node) map[string]string {
	words := map[string]string{}
	// oneOf is the word of the one bit that is set; with several, the group is undefined.
	oneOf := func(group, none string, bits map[string]bool) {
		words[group] = none
		count := 0
		for word, set := range bits {
			if set {
				words[group], count = word, count+1
			}
		}
		if count > 1 {
			words[group] = ""
		}
	}
	if b := s.GetOccupancy(); b != nil {
		oneOf("occupancy", "", map[string]bool{"free": b.Free, "occupied": b.Occupied})
	}
	if b := s.GetPosition(); b != nil {
		named := node.ParsePosition(b.Word)
		oneOf("position", "moving", map[string]bool{"left": b.Left || named == facts.Left, "right": b.Right || named == facts.Right, "trailed": b.Trailed})
	}
	if b := s.GetAspect(); b != nil {
		oneOf("aspect", "dark", map[string]bool{"stop": b.Stop && !b.Shunt && !b.Subsidiary, "proceed": b.Proceed, "shunt": b.Shunt, "subsidiary": b.Subsidiary})
	}
	if b := s.GetLamps(); b != nil {
		oneOf("lamps", "lamps-good", map[string]bool{"lamps-degraded": b.Degraded, "lamps-failed": b.Failed})
	}
	if b := s.GetSingleLock(); b != nil {
		oneOf("lock", "unlocked", map[string]bool{"locked": b.Locked})
	}
	if b := s.GetInterlock(); b != nil {
		oneOf("interlock", "released", map[string]bool{"reserved": b.Reserved, "interlocked": b.Locked})
	}
	if b := s.GetInterdiction(); b != nil {
		oneOf("interdiction", "unblocked", map[string]bool{"blocked": b.Blocked})
	}
	if b := s.GetRouteUsage(); b != nil {
		oneOf("usage", "unused", map[string]bool{"train-route": b.TrainRoute, "shunting-route": b.ShuntingRoute})
	}
	return words
}
