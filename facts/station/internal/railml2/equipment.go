package railml2

import (
	"fmt"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

func (r *reader) readSignal(t track, e *xmltree.Element) {
	kind := facts.KindMainSignal
	switch signalType := e.Keyword("type"); {
	case signalType == "main", signalType == "combined":
	case signalType == "shunting":
		kind = facts.KindShuntingSignal
	case signalType == "distant", signalType == "repeater":
		kind = facts.KindDistantSignal
	case r.routeEnds[e.Attr("id")] && e.Keyword("switchable") == "false":
		kind = facts.KindVirtualSignal
	case signalType != "":
		r.draft.Skipped(draft.Warning, "signals of a type that the standard does not have", e.At())
		return
	case e.Attr("function") == "" && (isBoard(e) || e.Keyword("switchable") == "false"):
		r.draft.Skipped(draft.Info, "boards and indicators", e.At())
		return
	default:
		r.draft.Guessed(draft.Warning, "main signals, where a signal has no type", e.At())
	}
	// A main signal without lamps is a marker board, at which trains stop all the same.
	marker := kind == facts.KindMainSignal && e.True("virtual")
	if e.True("virtual") && kind != facts.KindDistantSignal {
		kind = facts.KindVirtualSignal
	}
	position, err := t.positionOf(e)
	direction := e.Keyword("dir")
	if direction != "up" && direction != "down" {
		err = fmt.Errorf("its dir is %q and not up or down", direction)
	}
	if err != nil {
		r.leaveOut(t, e, "broken-signal", err)
		return
	}
	if kind == facts.KindDistantSignal {
		r.placeLater(located{e, t, position})
		return
	}
	signal := r.add(kind, e)
	r.draft.Markers[signal] = marker
	t.PutSignal(position, signal, direction == "up")
}

// isBoard tells by the children that say what a panel shows.
func isBoard(signal *xmltree.Element) bool {
	for _, panel := range []string{"speed", "milepost", "catenary", "trainRadio", "levelCrossing", "line", "braking"} {
		if signal.Child(panel) != nil {
			return true
		}
	}
	return false
}

func (r *reader) readDerailer(t track, position float64, e *xmltree.Element) error {
	t.Put(position, r.add(facts.KindDerailer, e), facts.West, facts.East)
	return nil
}

// readJoint takes a border that has a direction to name the track circuit that it looks into.
func (r *reader) readJoint(e located) {
	joint := layout.Joint{ID: e.Attr("id"), Name: r.nameOf(e.Element)}
	if e.Is("trackCircuitBorder") {
		switch e.Keyword("dir") {
		case "down":
			joint.Names[layout.Start] = e.Attr("name")
		case "up":
			joint.Names[layout.Finish] = e.Attr("name")
		}
	}
	e.track.PutJoint(e.position, joint)
}
