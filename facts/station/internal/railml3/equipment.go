package railml3

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

const offTrack = "stands on no track: check netElementRef, pos and intrinsicCoord of its spotLocation"

// readEnds closes the loose ends of edges with buffer stops and open-ended borders.
func (r *reader) readEnds() error {
	for _, e := range slices.Concat(r.all("bufferStop"), r.all("border")) {
		open := e.Is("border")
		if open && !e.True("isOpenEnd") {
			continue
		}
		for _, s := range r.spotsOf(e) {
			side := s.edge.Nearer(s.position)
			if r.layout.Connected(s.edge.Terminal(side)) {
				side = 1 - side
			}
			if end := s.edge.Terminal(side); !r.layout.Connected(end) && r.nodes[e] == nil {
				r.nodes[e] = r.layout.End(end, r.label(e), e.Attr("id"), open, e.At())
			}
		}
		if r.nodes[e] == nil && !open {
			r.draft.Skipped(draft.Warning, "buffer stops that are not on a dead-end track", e.At())
		}
	}
	return nil
}

func (r *reader) readDerailers() error {
	for _, e := range r.all("derailerIS") {
		spots := r.spotsOf(e)
		if len(spots) == 0 {
			return e.At().Errorf("derailer %s %s", r.label(e), offTrack)
		}
		spots[0].edge.Put(spots[0].position, r.add(facts.KindDerailer, e), facts.West, facts.East)
	}
	return nil
}

func (r *reader) readPlatforms() error {
	for _, e := range slices.Concat(r.all("platform"), r.all("platformEdge")) {
		for _, part := range e.All("linearLocation", "associatedNetElement") {
			edge := r.edges[r.byID[part.Attr("netElementRef")]]
			if edge == nil {
				continue
			}
			span := layout.Span{To: edge.Length}
			from, hasFrom := xmltree.Number(part.Attr("posBegin"))
			if to, hasTo := xmltree.Number(part.Attr("posEnd")); hasFrom && hasTo {
				span = layout.Span{From: min(from, to), To: max(from, to)}
			}
			edge.MarkPlatform(span)
		}
	}
	return nil
}

// target is the infrastructure element that a route's entry or exit refers to, in however many steps.
func (r *reader) target(end *element) *element {
	const mostSteps = 3 // a destination point, a signalIL, a signalIS
	for range mostSteps {
		if end.Child("refersTo") != nil {
			end = r.follow(end.Child("refersTo"))
		}
	}
	return end
}

func (r *reader) readSignals() error {
	starts, goals := map[*element]bool{}, map[*element]bool{}
	var others []*element
	for _, route := range r.all("route") {
		start, goal := r.target(route.Child("routeEntry")), r.target(route.Child("routeExit"))
		for _, end := range slices.Compact([]*element{goal, start}) {
			if !starts[end] && !goals[end] && !end.Is("signalIS") && r.nodes[end] == nil && len(r.spotsOf(end)) > 0 {
				others = append(others, end)
			}
		}
		starts[start], goals[goal] = true, true
	}
	for _, e := range r.all("signalIS") {
		kind, skipped := r.signalKind(e)
		switch {
		case starts[e] && (kind == 0 || kind == facts.KindDistantSignal || kind == facts.KindVirtualSignal && !isVirtual(e)):
			kind = facts.KindMainSignal
		case goals[e] && (kind == 0 || kind == facts.KindDistantSignal):
			kind = facts.KindVirtualSignal
		case kind == 0:
			r.draft.Skipped(skipped.severity, skipped.what, e.At())
			continue
		}
		spots := r.spotsOf(e)
		if len(spots) == 0 {
			r.draft.Report(draft.Error, "broken-signal", e.At(), nil, "signal %s is left out, since it %s", r.label(e), offTrack)
			r.markAt(e)
			continue
		}
		s := spots[0]
		if s.direction != "normal" && s.direction != "reverse" {
			r.draft.Guessed(draft.Warning, "directions of signals: normal", e.At())
		}
		if kind == facts.KindDistantSignal {
			r.distants = append(r.distants, e)
			continue
		}
		signal := r.add(kind, e)
		s.edge.PutSignal(s.position, signal, s.direction != "reverse")
		function := r.control(e).Keyword("function")
		r.draft.Markers[signal] = kind == facts.KindVirtualSignal && (e.Child("isEtcsSignal") != nil || function != "" && !strings.HasSuffix(function, "interface"))
	}
	for _, e := range others { // such as a border or a detector
		s := r.spotsOf(e)[0]
		s.edge.PutSignal(s.position, r.add(facts.KindVirtualSignal, e), s.direction != "reverse")
	}
	return nil
}

type omission struct {
	severity draft.Severity
	what     string
}

func isVirtual(signal *element) bool {
	return signal.Child("signalConstruction").Keyword("type") == "virtual"
}

// signalKind is 0, with the reason, for what has no place in a station.
func (r *reader) signalKind(e *element) (facts.Kind, omission) {
	control, movement := r.control(e), e.Child("isTrainMovementSignal")
	switch cmp.Or(control.Keyword("function"), movement.Keyword("type")) {
	case "distant", "repeater":
		return facts.KindDistantSignal, omission{}
	case "shunting":
		return facts.KindShuntingSignal, omission{}
	case "barrage":
		return facts.KindProtectionSignal, omission{}
	case "blockinterface", "lineinterface":
		return facts.KindVirtualSignal, omission{}
	}
	isBoard := movement == nil && e.Child("isEtcsSignal") == nil && slices.ContainsFunc(e.Children(), func(child *element) bool {
		return len(child.Name()) > 2 && child.Name()[:2] == "is" && !child.Is("isValid")
	})
	switch {
	case isVirtual(e), control.True("isVirtual") && control.Attr("function") == "":
		return facts.KindVirtualSignal, omission{}
	case isBoard && control.Attr("function") == "":
		return 0, omission{draft.Info, "boards and indicators"}
	case control == nil && len(r.all("signalIL")) > 0:
		return 0, omission{draft.Warning, "signals that the interlocking does not know (no signalIL)"}
	case control.Attr("function") == "" && movement.Attr("type") == "":
		r.draft.Guessed(draft.Warning, "main signals, where a signal has no function", e.At())
	}
	return facts.KindMainSignal, omission{}
}
