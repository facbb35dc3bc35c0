package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/internal/sim/story"
	"github.com/tappet-rail/tappet/messages"
)

// triesToEnd is how often the operator does what the manual advises before an alarm counts as one that never ends.
const triesToEnd = 8

// attend is the script that deals with the alarms whose cause is over.
func (d *desk) attend() {
	tries := map[alarm]int{}
	for {
		d.Sleep(d.Between(15*time.Second, 45*time.Second))
		tried := map[alarm]int{}
		for _, a := range slices.Clone(d.judge.standing) {
			if tried[a] = tries[a]; d.judge.explains(a) || tried[a] > triesToEnd {
				continue
			}
			if tried[a] == triesToEnd {
				tried[a]++
				d.judge.outlasts(a)
				continue
			}
			node := d.nodes[a.element]
			if node == nil || d.putRight(node) {
				tried[a]++
			}
			d.onElement(messages.Verb_VERB_ACKNOWLEDGE, a.element)
		}
		tries = tried
	}
}

func (j *judge) outlasts(a alarm) {
	if !slices.Contains(j.standing, a) {
		return
	}
	j.report.FalseAlarms++
	problem := story.Problem{Title: "False alarm: it outlasts its cause.", Scene: j.placeOf(a.element).scene(j.heard[a] - 30*time.Second),
		Words: []string{"cleared", a.element, a.kind}, Missing: true, At: j.heard[a], Remedies: true}
	j.complain(sim.FalseAlarm, "alarm "+journal.Quote(a.element)+" "+a.kind+" outlasts its cause", problem)
}

// putRight has someone go and look. It tells Tappet that a point is sound, or that track is empty, only if that is so.
func (d *desk) putRight(node *facts.Node) bool {
	cells := d.cellsNamed(node.Name)
	for _, section := range node.Sections {
		cells = append(cells, d.circuits[section].cells...)
	}
	empty := func() bool {
		return !d.boundFor(cells, nil) && !slices.ContainsFunc(cells, func(c *cell) bool {
			return len(c.trains) > 0 || c.guards > 0 || c.circuit != nil && c.circuit.faulty || c.point != nil && c.point.faulty
		})
	}
	if !empty() {
		return false
	}
	if p := d.points[node]; p != nil && p.lies.IsEnd() {
		d.onElement(messages.Verb_VERB_INSPECTED, node.Name)
	}
	holdsVehicles := node.Kind == facts.KindSection || node.Kind.IsTrack() || node.Kind.Moves() || node.Kind == facts.KindCrossing ||
		node.Kind == facts.KindLineBlock && d.lineside.Of(node).Trains == 0
	if holdsVehicles && pending(d.onElement(messages.Verb_VERB_RESET, node.Name)) {
		if d.Sleep(d.Between(time.Second, 5*time.Second)); empty() && accepted(d.onElement(messages.Verb_VERB_CONFIRM, node.Name)) {
			d.report.Resets++
		}
	}
	return true
}

// lookInto goes over all that a route needs, when it gets no consent and no vehicle can be seen in its way.
func (d *desk) lookInto(row *primary.Row) {
	var nodes []*facts.Node
	for _, claim := range row.Claims {
		node := claim.Node
		if node.Kind == facts.KindSection || node.Kind.Moves() || len(node.Sections) == 0 && !node.Kind.IsSignal() {
			nodes = append(nodes, node)
		}
		for _, fouling := range node.Fouling {
			nodes = append(nodes, fouling.Section)
		}
	}
	if row.Block != nil {
		nodes = append(nodes, row.Block)
	}
	for _, node := range nodes {
		d.putRight(node)
	}
}
