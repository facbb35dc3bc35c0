package planpro

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// signalKind is 0 for what cannot hold a train: distant signals, indicators and boards.
func signalKind(o *object) facts.Kind {
	switch art := keyword(o, "Signal_Art"); {
	case strings.HasPrefix(art, "haupt"), strings.HasPrefix(art, "mehrabschnitt"):
		return facts.KindMainSignal
	case art == "sperrsignal":
		return facts.KindShuntingSignal
	case art == "zugdeckungssignal":
		return facts.KindProtectionSignal
	case o.Child("Signal_Fiktiv") != nil:
		return facts.KindVirtualSignal
	}
	return 0
}

func isDistant(o *object) bool { return strings.HasPrefix(keyword(o, "Signal_Art"), "vorsignal") }

func nearerToTrack(a, b spot) int { return cmp.Compare(math.Abs(a.aside), math.Abs(b.aside)) }

// use is how a route's path touches the object that it starts or ends at.
type use struct {
	area   []stretch
	isGoal bool
}

// readSignals places the signals, and a virtual one for any other start or goal of a route.
func (r *reader) readSignals(routes []plannedRoute) {
	uses := map[*object]use{}
	var others []*object
	for _, route := range routes {
		area, _ := r.areaOf(route.path)
		for _, end := range []*object{route.goal, route.start} {
			if _, known := uses[end]; !known && end != nil && !end.Is("Signal") && r.nodes[end] == nil {
				others = append(others, end)
			}
			if _, known := uses[end]; !known || end == route.start {
				uses[end] = use{area, end != route.start}
			}
		}
	}
	for _, o := range append(slices.Clone(r.all("Signal")), others...) {
		used, isUsed := uses[o]
		kind := signalKind(o)
		if kind == 0 && isUsed {
			kind = facts.KindVirtualSignal
		}
		switch {
		case kind != 0:
			r.placeSignal(o, kind, used)
		case !isDistant(o):
			r.draft.Skipped(draft.Info, "boards and indicators", o.At())
		}
	}
}

func (r *reader) placeSignal(o *object, kind facts.Kind, used use) {
	spots := r.usableSpots(o)
	if len(spots) == 0 {
		r.draft.Report(draft.Error, "broken-signal", o.At(), nil, "signal %s is left out, since it %s", label(o, "signal"), offTrack)
		return
	}
	// A mast between two tracks is located on both. It governs the one that its routes run on.
	onRoute := func(s spot) int { return slices.IndexFunc(used.area, func(a stretch) bool { return a.edge == s.edge }) }
	s := slices.MinFunc(spots, func(a, b spot) int {
		return cmp.Or(min(onRoute(b), 0)-min(onRoute(a), 0), nearerToTrack(a, b))
	})
	if len(spots) > 1 && onRoute(s) < 0 {
		r.draft.Guessed(draft.Warning, "tracks of signals that are located on several: the nearest", o.At())
	}

	up := s.direction != "gegen"
	if directed := o.Is("Signal") && (s.direction == "in" || s.direction == "gegen"); !directed {
		if i := onRoute(s); i >= 0 {
			part := used.area[i]
			atTop := part.To-s.position < s.position-part.From
			if part.To-part.From < layout.Tolerance { // the path only touches this edge, at one end
				atTop = r.edges[s.edge].Nearer(s.position) == layout.Start
			}
			up = atTop == used.isGoal
		} else {
			r.draft.Guessed(draft.Warning, "directions of signals (Wirkrichtung)", o.At())
		}
	}
	signal := r.layout.Add(kind, cmp.Or(r.markerNames[o], label(o, "signal")), idOf(o), o.At())
	r.edges[s.edge].PutSignal(s.position, signal, up)
	r.nodes[o] = []*facts.Node{signal}
}
