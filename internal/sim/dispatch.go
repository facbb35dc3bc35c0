package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

const unreachable = math.MaxInt32

// plan is what the dispatcher knows of the routes.
type plan struct {
	from    map[*facts.Node][]*primary.Row // by start signal
	out     map[*facts.Node]int            // how many routes a signal is from a way out
	after   map[*primary.Row][2]run        // how a short train can go on at the goal: ahead, and back
	entries []*facts.Node                  // the open ends that lead to a signal with routes
	berths  []run                          // the track in front of each signal with routes

	longestTrain float64 // fits two berths in three
}

func (w *world) makePlan() {
	p := &w.plan
	*p = plan{from: map[*facts.Node][]*primary.Row{}, out: map[*facts.Node]int{}, after: map[*primary.Row][2]run{}}
	for _, row := range w.primary.Table {
		if len(row.Sections) == 0 {
			continue // its signal never clears
		}
		p.from[row.Start] = append(p.from[row.Start], row)
		pieces := w.layout.pieces(row.Way...)
		last := pieces[len(pieces)-1]
		p.after[row] = [2]run{w.layout.runAfter(last), w.layout.runAfter(last.reversed())}
	}
	for _, node := range w.station.Elements {
		if entry := w.layout.runFrom(node.Beyond(facts.Joint)); node.Open && len(p.from[entry.signal()]) > 0 {
			p.entries = append(p.entries, node)
		}
		if len(p.from[node]) > 0 {
			behind := w.layout.runFrom(node.Beyond(facts.Front)).pieces
			if i := slices.IndexFunc(behind, func(p piece) bool { return p.reversed().holdsTrains() }); i >= 0 {
				behind = behind[:i]
			}
			p.berths = append(p.berths, run{reversed(behind), facts.Place{Node: node, Port: facts.Front}})
		}
	}
	holdsATrain := func(berth run) bool { return lengthOf(berth.pieces) > shortestTrain+1 }
	if len(p.entries) == 0 && !slices.ContainsFunc(p.berths, holdsATrain) && w.layout.shortest < shortestTrain {
		w.layout.shortest = 2 * shortestTrain // or no train could start anywhere
		w.makePlan()
		return
	}
	p.longestTrain = longestFor(p.berths)
	for improved := true; improved; {
		improved = false
		for _, row := range w.primary.Table {
			steps := w.stepsOutBy(row)
			if known, found := p.out[row.Start]; steps != unreachable && (!found || steps+1 < known) {
				p.out[row.Start], improved = steps+1, true
			}
		}
	}
}

func longestFor(berths []run) float64 {
	lengths := []float64{longestTrain}
	for _, berth := range berths {
		if length := lengthOf(berth.pieces); length > shortestTrain {
			lengths = append(lengths, length-1)
		}
	}
	slices.Sort(lengths)
	return max(shortestTrain, min(lengths[len(lengths)/3], longestTrain))
}

func (w *world) stepsOut(r run) int {
	if r.leaves() {
		return 0
	}
	return cmp.Or(w.plan.out[r.signal()], unreachable)
}

func (w *world) stepsOutBy(row *primary.Row) int {
	after := w.plan.after[row]
	return min(w.stepsOut(after[0]), w.stepsOut(after[1])+1)
}

func (w *world) leadsOn(r run) bool { return r.leaves() || len(w.plan.from[r.signal()]) > 0 }

// dispatch is the script that brings in trains.
func (w *world) dispatch() {
	for {
		w.desk.take()
		if len(w.trains) < w.config.Trains {
			w.bringIn()
		}
		w.desk.leave()
		if w.report.Trains < w.config.Trains {
			w.Sleep(w.Between(time.Second, 5*time.Second))
		} else {
			w.Sleep(w.Between(10*time.Second, 90*time.Second))
		}
	}
}

// bringIn starts a train at an open end, or now and then in front of a signal.
func (w *world) bringIn() {
	t := &train{world: w, name: fmt.Sprint("train ", w.report.Trains+1), calls: 1 + w.IntN(6),
		length: w.Uniform(shortestTrain, w.plan.longestTrain), speed: w.Uniform(slowestTrain, fastestTrain)}
	var signal *facts.Node
	switch {
	case len(w.plan.entries) > 0 && w.Chance(0.85):
		beyond := piece{Pass: primary.Pass{Node: clock.Pick(w.Dice, w.plan.entries), Out: facts.Joint}, length: t.length}
		entry := w.layout.runAfter(beyond)
		block := w.blockOf(beyond.Node, entry)
		if !w.open(nil, sectionsOf(entry.pieces)...) || !w.lineside.Offer(block) {
			return
		}
		t.line = w.lineside.Enter(block)
		signal, t.body, t.ahead = entry.signal(), []piece{beyond}, entry.pieces
		for _, section := range sectionsOf(entry.pieces) {
			w.promised[section] = t
		}
		if len(t.ahead) > 0 && w.roadsClosed(0, t.ahead[0]) {
			t.take(t.ahead[0])
			t.ahead = t.ahead[1:]
		}
		w.tell("%s, %.0f m at %.0f km/h, approaches %s", t.name, t.length, t.speed*3.6, signal.Name)
	case len(w.plan.berths) > 0:
		berth := clock.Pick(w.Dice, w.plan.berths)
		if !t.standIn(berth.pieces) {
			return
		}
		signal = berth.signal()
		w.tell("%s, %.0f m at %.0f km/h, starts from %s", t.name, t.length, t.speed*3.6, signal.Name)
	default:
		return
	}
	w.report.Trains++
	w.trains = append(w.trains, t)
	w.Start(func() {
		if t.Chance(0.7) {
			t.askForRoute(signal)
		}
		t.journey()
	})
}

// standIn puts the train at the end of a berth, shortened to fit, if nothing is near.
func (t *train) standIn(berth []piece) bool {
	first, length := len(berth), 0.0
	for ; first > 0 && length < t.length; first-- {
		length += berth[first-1].length
	}
	body := slices.Clone(berth[first:])
	if length < shortestTrain+1 || len(sectionsOf(body)) == 0 || !t.secluded(sectionsOf(body)...) || !t.roadsClosed(0, body...) {
		return false
	}
	t.length = min(t.length, length-1)
	t.body, t.tailAt = body, length-t.length
	for len(t.body) > 1 && t.tailAt >= t.body[0].length {
		t.body, t.tailAt = t.body[1:], t.tailAt-t.body[0].length
	}
	t.putOn(t.body)
	return true
}

// secluded tells sections where vehicles can appear without seeming to have come from next door.
func (w *world) secluded(sections ...*facts.Node) bool {
	return !slices.ContainsFunc(sections, func(section *facts.Node) bool {
		near := w.layout.neighbours[section]
		return !w.open(nil, near...) || !w.primary.Free(near...) // a report may still be under way
	})
}

// askForRoute has a route set from a signal, and often the next one too, so that the train runs through.
func (t *train) askForRoute(signal *facts.Node) bool {
	options := slices.Clone(t.plan.from[signal])
	t.Shuffle(len(options), func(i, j int) { options[i], options[j] = options[j], options[i] })
	if t.calls <= 0 {
		slices.SortStableFunc(options, func(a, b *primary.Row) int { return cmp.Compare(t.stepsOutBy(a), t.stepsOutBy(b)) })
	}
	i := slices.IndexFunc(options, t.usable)
	if i < 0 || !t.desk.set(options[i], t) {
		return false
	}
	row := options[i]
	t.routes, t.ahead = append(t.routes, row), append(slices.Clip(t.ahead), t.layout.pieces(row.Way...)...)
	if t.calls--; len(t.routes) < 3 && t.Chance(0.5) {
		t.askForRoute(row.Goal)
	}
	return true
}

// usable tells a route that the primary would admit and could clear.
func (w *world) usable(row *primary.Row) bool {
	for _, claim := range row.Claims {
		node := claim.Node
		switch {
		case node.Kind == facts.KindSection && (!w.field.free(node) || w.promised[node] != nil):
			return false
		case claim.Position.IsEnd() && w.field.devices[node].position != claim.Position && !w.primary.Held(node) &&
			!w.primary.Movable(node, claim.Position):
			return false
		}
	}
	admitted, _ := w.primary.Admits(row)
	return admitted && w.equipmentSuits(row.Route)
}
