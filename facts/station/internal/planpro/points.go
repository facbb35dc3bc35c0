package planpro

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
)

// What a W_Kr_Gsp_Komponente is.
type componentKind int

const (
	blades componentKind = iota
	crossingHalf
	derailerShoe
)

func (r *reader) elementFor(component *object) *object {
	return r.follow(component.Child("ID_W_Kr_Gsp_Element"), "W_Kr_Gsp_Element")
}

func (r *reader) unitOf(element *object) *object {
	return r.follow(element.Child("ID_W_Kr_Anlage"), "W_Kr_Anlage")
}

func (r *reader) components(kind componentKind) []*object {
	return slices.DeleteFunc(slices.Clone(r.all("W_Kr_Gsp_Komponente")), func(o *object) bool {
		element := r.elementFor(o)
		switch {
		case o.Child("Entgleisungsschuh") != nil, element.Child("Gleissperre_Element") != nil:
			return kind != derailerShoe
		case o.Child("Kreuzung") != nil, o.Child("Zungenpaar") == nil && isDiamond(keyword(r.unitOf(element), "W_Kr_Art")):
			return kind != crossingHalf
		}
		return kind != blades
	})
}

func isDiamond(art string) bool { return strings.HasSuffix(art, "kr") || art == "flachkreuzung" }

// locateBlades gives each junction the point object that stands there.
func (r *reader) locateBlades(t *topology) {
	const farthest = 10 // metres; the format puts the blades on the node
	for _, component := range r.components(blades) {
		j := r.nearest(t, component, farthest, func(j *junction) bool { return j.isPoint() && j.blades == nil })
		if j == nil {
			r.draft.Skipped(draft.Warning, "movable parts that lie at no junction, such as bridges (W_Kr_Gsp_Komponente)", component.At())
			continue
		}
		j.blades, j.element = component, r.elementFor(component)
	}
}

func (r *reader) addPoint(j *junction) *facts.Node {
	if j.element == nil {
		at := j.arms[0].edge.At()
		r.draft.Guessed(draft.Info, "names of points that are bare nodes", at)
		return r.layout.Add(facts.KindPoint, shortName("point", j.id), j.id, at)
	}
	point := r.addMoving(facts.KindPoint, j.element)
	frogDrives, _ := number(j.blades, "Herzstueck_Antriebe")
	point.MovableFrog = frogDrives > 0
	return point
}

func (r *reader) addMoving(kind facts.Kind, element *object) *facts.Node {
	node := r.layout.Add(kind, label(element, kind.String()), idOf(element), element.At())
	r.nodes[element], r.elementOf[node] = append(r.nodes[element], node), element
	r.barFixed(node, element)
	if workedByHand(element) {
		r.draft.Guessed(draft.Warning, "drives of points and derailers that are worked by hand or are out of use", element.At())
	}
	return node
}

// workedByHand tells an element that no interlocking drives.
func workedByHand(element *object) bool {
	drive := keyword(element, "W_Kr_Gsp_Stellart")
	return drive != "" && !strings.Contains(drive, "fern")
}

// coupleComponents couples the nodes that one drive moves.
func (r *reader) coupleComponents() {
	for _, element := range r.all("W_Kr_Gsp_Element") {
		nodes := r.nodes[element]
		if len(nodes) < 2 {
			continue
		}
		ofFirst, ofSecond, ok := layout.Facing(nodes[0], nodes[1])
		if nodes[0].Kind == facts.KindDerailer && nodes[1].Kind == facts.KindDerailer {
			ofFirst, ofSecond, ok = facts.Left, facts.Left, true
		}
		if !ok || !layout.Couple(nodes[0], nodes[1], ofFirst != ofSecond) || len(nodes) > 2 {
			r.draft.Skipped(draft.Warning, "couplings other than of two derailers or of a crossover", element.At())
		}
	}
}

func (r *reader) readDerailers() error {
	for _, shoe := range r.components(derailerShoe) {
		element, spots := cmp.Or(r.elementFor(shoe), shoe), r.usableSpots(shoe)
		if len(spots) == 0 {
			return shoe.At().Errorf("derailer %s %s", label(element, "derailer"), offTrack)
		}
		r.edges[spots[0].edge].Put(spots[0].position, r.addMoving(facts.KindDerailer, element), facts.West, facts.East)
	}
	return nil
}

const offTrack = "stands on no track: check its ID_TOP_Kante and Abstand"

func (r *reader) usableSpots(o *object) []spot {
	return slices.DeleteFunc(r.spotsOf(o), func(s spot) bool {
		return r.insideOf[s.edge] != nil || !r.edges[s.edge].Holds(s.position)
	})
}

// readCrossings makes one node of the two halves that a crossing has in a plan.
func (r *reader) readCrossings() error {
	made := map[*object]*facts.Node{}
	for _, half := range r.components(crossingHalf) {
		element := cmp.Or(r.elementFor(half), half)
		unit := cmp.Or(r.unitOf(element), element)
		if slices.ContainsFunc(r.spotsOf(half), func(s spot) bool { return r.insideOf[s.edge] != nil }) {
			continue // part of a double slip
		}
		if made[unit] == nil {
			spots := r.usableSpots(half)
			if len(spots) != 2 {
				return half.At().Errorf("crossing %s lies on %d edges, not on 2", label(element, "crossing"), len(spots))
			}
			made[unit] = r.layout.Add(facts.KindCrossing, label(element, "crossing"), idOf(unit), element.At())
			r.edges[spots[0].edge].Put(spots[0].position, made[unit], facts.NorthWest, facts.SouthEast)
			r.edges[spots[1].edge].Put(spots[1].position, made[unit], facts.SouthWest, facts.NorthEast)
		} else {
			made[unit].Name = commonName(made[unit].Name, nameOf(element))
		}
		if drives, _ := number(half, "Elektrischer_Antrieb_Anzahl"); drives > 0 {
			r.draft.Skipped(draft.Warning, "drives of crossings", half.At())
		}
		r.nodes[element] = []*facts.Node{made[unit]}
	}
	return nil
}

// commonName is 40W1 for 40W1A and 40W1B.
func commonName(a, b string) string {
	const halves = "ABCDabcd"
	if stem := strings.TrimRight(a, halves); stem != "" && stem == strings.TrimRight(b, halves) {
		return stem
	}
	return a
}
