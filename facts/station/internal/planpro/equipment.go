package planpro

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

func (r *reader) addEquipment(kind facts.Kind, name string, o *object) *facts.Node {
	node := r.layout.Add(kind, name, idOf(o), o.At())
	r.equipment[o] = node
	return node
}

func (r *reader) readDistants() {
	for _, o := range r.all("Signal") {
		if !isDistant(o) || r.nodes[o] != nil {
			continue
		}
		spots := r.usableSpots(o)
		if len(spots) == 0 {
			r.draft.Report(draft.Error, "broken-signal", o.At(), nil, "signal %s is left out, since it %s", label(o, "signal"), offTrack)
			continue
		}
		s := slices.MinFunc(spots, nearerToTrack)
		r.layout.StandDistant(r.addEquipment(facts.KindDistantSignal, label(o, "distant"), o), r.edges[s.edge], s.position, s.direction != "gegen")
	}
}

// readLevelCrossings lays each road over its danger areas, or if it has none, over the places at which it stands.
func (r *reader) readLevelCrossings() {
	areas := r.referring("BUE_Gleisbezogener_Gefahrraum", "ID_BUE_Anlage", "BUE_Anlage")
	switchings := r.referring("BUE_Einschaltung_Zuordnung", "ID_BUE_Gleisbez_Gefahrraum", "BUE_Gleisbezogener_Gefahrraum")
	for _, o := range r.all("BUE_Anlage") {
		var road []stretch
		var activations []*object
		for _, area := range areas[o] {
			parts, _ := r.areaOf(area)
			road = append(road, parts...)
			for _, assignment := range switchings[area] {
				activations = append(activations, r.follow(assignment.Child("ID_BUE_Einschaltung"), "BUE_Einschaltung"))
			}
		}
		if road == nil {
			for _, s := range r.usableSpots(o) {
				road = append(road, stretch{s.edge, layout.Span{From: s.position, To: s.position}})
			}
		}
		if road == nil {
			r.draft.Report(draft.Error, "broken-crossing", o.At(), nil, "level crossing %s is left out, since it %s", label(o, "crossing"), offTrack)
			continue
		}
		crossing := r.addEquipment(facts.KindLevelCrossing, label(o, "level-crossing"), o)
		for _, part := range road {
			r.layout.Cross(crossing, r.edges[part.edge], part.Span)
			for _, point := range r.insideOf[part.edge] {
				crossing.Equipment.On = appendNew(crossing.Equipment.On, point)
			}
		}
		r.readControl(crossing, o, slices.DeleteFunc(activations, func(a *object) bool { return a == nil }))
	}
}

// readControl takes a crossing for one that signals cover unless the plan says otherwise.
func (r *reader) readControl(crossing *facts.Node, o *object, activations []*object) {
	e, coveredByAll := crossing.Equipment, false
	covering := r.referring("BUE_Deckendes_Signal_Zuordnung", "ID_BUE_Einschaltung", "BUE_Einschaltung")
	byTrain, bySignalOnly := len(activations) > 0, true
	for _, activation := range activations {
		r.equipment[activation] = crossing
		if supervision := keyword(activation, "BUE_Funktionsueberwachung"); supervision != "hp" && supervision != "" {
			bySignalOnly = false
			continue
		}
		byTrain, coveredByAll = false, coveredByAll || covering[activation] == nil
		for _, assignment := range covering[activation] {
			signal := r.node(r.follow(assignment.Child("ID_Signal"), "Signal"))
			e.Signals, coveredByAll = appendNew(e.Signals, signal), coveredByAll || signal == nil
		}
	}
	switch {
	case byTrain:
		e.Control = facts.ByTrain
	case len(activations) == 0 && hasOnlySigns(keyword(o, "BUE_Sicherungsart")):
		e.Control = facts.Passive
	case len(activations) == 0 || coveredByAll:
		e.Signals = nil
		r.draft.Guessed(draft.Warning, "covering signals of level crossings: those of every route over them", o.At())
	case bySignalOnly: // nothing else would close it for a train route from a signal that is not listed
		for _, track := range e.On {
			r.alwaysCovered[track] = append(r.alwaysCovered[track], crossing)
		}
	}
}

// hasOnlySigns tells protection by whistle (P) or by a clear view (Ü).
func hasOnlySigns(protection string) bool {
	first, _, _ := strings.Cut(strings.ReplaceAll(protection, " ", "_"), "_")
	return first == "p" || first == "ue" || first == "ü"
}

func appendNew(nodes []*facts.Node, node *facts.Node) []*facts.Node {
	if node == nil || slices.Contains(nodes, node) {
		return nodes
	}
	return append(nodes, node)
}

// readBlocks keeps the ends onto which a route of the plan leads. The others belong to the neighbours.
func (r *reader) readBlocks(planned []plannedRoute) {
	isGoal := map[*object]bool{}
	for _, p := range planned {
		isGoal[p.goal] = isGoal[p.goal] || !p.shunting
	}
	for _, o := range r.all("Block_Element") {
		signal := r.follow(o.Child("ID_Signal"), "Signal")
		switch goal := r.node(signal); {
		case goal == nil:
			r.draft.Skipped(draft.Warning, "ends of line blocks that name no signal of the plan (Block_Element)", o.At())
		case !isGoal[signal] && len(planned) > 0:
			r.draft.Skipped(draft.Info, "ends of line blocks onto which no route leads (Block_Element)", o.At())
		default:
			e := r.addEquipment(facts.KindLineBlock, goal.Name+"/block", o).Equipment
			e.On, e.OneWay = []*facts.Node{goal}, xmltree.IsTrue(keyword(o, "Erlaubnis_Staendig_Vorhanden"))
		}
	}
	for _, o := range r.all("Block_Anlage") {
		a, b := r.equipment[r.follow(o.Child("ID_Block_Element_A"), "Block_Element")], r.equipment[r.follow(o.Child("ID_Block_Element_B"), "Block_Element")]
		if a == nil || b == nil || a == b || a.Equipment.Opposite != nil || b.Equipment.Opposite != nil {
			continue
		}
		a.Equipment.Opposite, b.Equipment.Opposite = b, a
		if a.Equipment.OneWay && b.Equipment.OneWay {
			a.Equipment.OneWay, b.Equipment.OneWay = false, false
			r.draft.Report(draft.Error, "broken-block", o.At(), nil, "%s and %s both always hold the direction; Tappet waits for their reports", a.Name, b.Name)
			r.draft.Mark(a, b)
		}
	}
}
