package rules_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// chaos makes up inputs. It reads the checker's record, so that points mostly obey
// and trains mostly run, and so that its mischief falls where a route is set.
type chaos struct {
	*rand.Rand
	record   *checker
	wildness int        // the weight of mischief
	runs     [][]string // what is left of each train's reports
	numbers  map[string]uint64
	sequence uint64
	now      time.Duration
}

func newChaos(station *facts.Station, config rules.Config, seed uint64) *chaos {
	return &chaos{Rand: rand.New(rand.NewPCG(seed, 0)), record: newChecker(station, config), wildness: 1 << (seed % 4), numbers: map[string]uint64{}, now: time.Hour}
}

func oneOf[T any](g *chaos, items ...T) T { return items[g.IntN(len(items))] }

func named(node *facts.Node) string { return journal.Quote(node.Name) }

func parsed(line string) *messages.Input {
	in, err := journal.ParseInput(line)
	if err != nil {
		panic(fmt.Sprintf("%q: %v", line, err))
	}
	return in
}

func (g *chaos) stamp(in *messages.Input) *messages.Input {
	g.sequence++
	in.Sequence, in.TimeUnixNano = g.sequence, int64(g.now)
	if in.GetCommand() != nil {
		in.Id = fmt.Sprint("c", g.sequence)
	}
	return in
}

func (g *chaos) next() *messages.Input {
	g.now += time.Duration(g.IntN(4)) * 50 * time.Millisecond
	if last := g.record.last; last.GetVerdict() == messages.Verdict_VERDICT_PENDING && len(g.record.pending) > 0 && g.IntN(3) == 0 {
		return g.stamp(parsed("confirm " + journal.Quote(last.GetSubject()))) // before some report aborts it
	}
	moves := []struct {
		weight int
		line   func() string
	}{
		{40, g.obey}, {25, g.drive}, {12, g.setRoute}, {14, g.heal}, {3, g.clearAway}, {4, g.wait}, {12, g.probe},
		{3, g.overrule}, {6, g.clearUnasked},
		{2 * g.wildness, g.upset}, {g.wildness, g.operate}, {(g.wildness + 1) / 2, g.link}, {(g.wildness + 1) / 2, nil},
	}
	for {
		move := oneOf(g, moves...)
		if g.IntN(40) >= move.weight {
			continue
		}
		if move.line == nil {
			return g.stamp(g.nonsense())
		}
		if line := move.line(); line != "" {
			return g.stamp(g.sign(parsed(line)))
		}
	}
}

// sign lets some inputs come from a source, which now and then loses or repeats a number.
func (g *chaos) sign(in *messages.Input) *messages.Input {
	if in.Source == "" && g.IntN(30) < g.wildness && in.GetTick() == nil && in.GetFault() == nil {
		in.Source = oneOf(g, "field", "field", messages.PrimarySource)
	}
	if in.Source != "" {
		g.numbers[in.Source]++
		in.SourceSequence = g.numbers[in.Source]
		if g.IntN(25) == 0 {
			in.SourceSequence = oneOf(g, in.SourceSequence+1, in.SourceSequence-1, 1, 0)
			g.numbers[in.Source] = in.SourceSequence
		}
	}
	return in
}

// aRoute is mostly one of the last few that were accepted.
func (g *chaos) aRoute() *routeRecord {
	if recent := g.record.routes; len(recent) > 0 && g.IntN(8) > 0 {
		return oneOf(g, recent[max(0, len(recent)-3):]...)
	}
	return g.record.newRouteRecord(oneOf(g, g.record.station.Routes...), "")
}

func (g *chaos) aNode() *facts.Node { return oneOf(g, nodesAround(g.aRoute())...) }

func nodesAround(r *routeRecord) []*facts.Node {
	nodes := slices.Concat([]*facts.Node{r.Route.Start}, r.Route.Approach(), r.Whole().Sections())
	for _, step := range r.Whole() {
		nodes = append(nodes, step.Node)
		if step.Node.Coupled != nil {
			nodes = append(nodes, step.Node.Coupled)
		}
	}
	for _, protection := range r.Flank() {
		nodes = append(append(nodes, protection.By), protection.Space...)
	}
	return nodes
}

func (g *chaos) aConsent() (*messages.Consent, *facts.Node) {
	if len(g.record.consents) == 0 {
		return nil, nil
	}
	element := oneOf(g, slices.Sorted(maps.Keys(g.record.consents))...)
	return g.record.consents[element], g.record.byName[element]
}

func (g *chaos) obey() string {
	switch consent, node := g.aConsent(); {
	case consent == nil:
	case node.Kind.Moves():
		return "status " + named(node) + " " + oneOf(g, "moving", consent.GetPermits(), consent.GetPermits(), consent.GetPermits())
	case node.Kind.IsSignal() && g.record.word(node, "aspect") != consent.GetPermits():
		return "status " + named(node) + " " + consent.GetPermits()
	}
	return ""
}

// drive moves a train on, or starts one at a signal that has consent. A long train clears each section late.
func (g *chaos) drive() string {
	if consent, _ := g.aConsent(); consent.GetRoute() != "" && len(g.runs) < 2 && g.IntN(3) == 0 {
		r := g.record.route(consent.GetRoute())
		sections, length := slices.Concat(r.Route.Approach(), r.sections), 1+g.IntN(2)
		var run []string
		for i := range len(sections) + length - 1 {
			if i < len(sections) {
				run = append(run, "status "+named(sections[i])+" occupied")
			}
			if i >= length {
				run = append(run, "status "+named(sections[i-length])+" free")
			}
		}
		g.runs = append(g.runs, run)
	}
	if g.runs = slices.DeleteFunc(g.runs, func(run []string) bool { return len(run) == 0 }); len(g.runs) == 0 {
		return ""
	}
	run := &g.runs[g.IntN(len(g.runs))]
	line := (*run)[0]
	*run = (*run)[1:]
	return line
}

func (g *chaos) setRoute() string {
	route, before := oneOf(g, g.record.station.Routes...), g.aRoute().Route
	if exits := slices.DeleteFunc(slices.Clone(g.record.station.Routes), func(r *facts.Route) bool { return r.Start != before.Goal }); len(exits) > 0 && g.IntN(3) == 0 {
		route = oneOf(g, exits...)
	}
	return "route " + journal.Quote(route.Name)
}

// heal puts right something that is out of order, but leaves running trains and cleared signals alone.
func (g *chaos) heal() string {
	record := g.record
	switch {
	case record.faulted:
		return oneOf(g, "fault ended", "acknowledge tappet")
	case len(record.reports) < len(record.station.Elements):
		return "all clear"
	}
	var cures []string
	for _, node := range slices.Concat(record.station.Elements, record.station.Sections) {
		switch {
		case record.awaitsConfirmation(node.Name):
			cures = append(cures, "confirm "+named(node))
		case record.presumed[node]:
			cures = append(cures, "reset "+named(node))
		case record.trailed[node] || record.barred[node]:
			cures = append(cures, "inspected "+named(node))
		}
		for _, group := range groupsOf(node) {
			switch word := record.word(node, group); {
			case word == allClear[group], word == "right", word == "occupied" && len(g.runs) > 0:
			case group == "aspect" && record.consents[node.Name] != nil:
			case group == "lock" && record.locked[node]:
				cures = append(cures, "unlock "+named(node))
			case group == "interdiction" && record.blocked[node]:
				cures = append(cures, "unblock "+named(node))
			default:
				cures = append(cures, "status "+named(node)+" "+allClear[group])
			}
		}
	}
	if len(cures) > 25 {
		return "all clear"
	}
	return oneOf(g, append(cures, "")...)
}

// clearAway gets rid of routes, so that the station does not fill up with stuck ones.
func (g *chaos) clearAway() string {
	if ids := slices.Sorted(maps.Keys(g.record.pending)); len(ids) > 0 {
		return "confirm " + journal.Quote(g.record.pending[oneOf(g, ids...)].GetSubject())
	}
	held := slices.DeleteFunc(slices.Concat(g.record.routes, g.record.moves), func(r *routeRecord) bool { return r.gone })
	r := oneOf(g, append(held, g.aRoute())...)
	if r.touched() && g.IntN(4) > 0 {
		return "release " + journal.Quote(r.Route.Name)
	}
	return "cancel " + journal.Quote(r.Route.Name)
}

// wait lands on, just before and just after each of the times. The next input may be the first to hear of it.
func (g *chaos) wait() string {
	t := defaultTimes
	g.now += oneOf(g, t.Grace, t.Grace, t.Source, t.Point, t.Confirm, t.Overlap, t.Approach) + oneOf(g, -time.Second, 0, time.Millisecond)
	return oneOf(g, "tick", "tick", "")
}

var upsets = map[string][]string{
	"occupancy": {"occupied", "occupied", "occupied", "free", "free", "free occupied"}, "usage": {"train-route", "shunting-route", "overlap"},
	"position": {"left", "right", "moving", "trailed", "left right"}, "aspect": {"proceed", "dark", "stop shunt", "stop subsidiary", "stop proceed"},
	"lamps": {"lamps-failed", "lamps-degraded"}, "lock": {"locked"}, "interlock": {"reserved", "interlocked"}, "interdiction": {"blocked"},
}

func (g *chaos) upset() string {
	node := g.aNode()
	words := []string{"stale"}
	for _, group := range groupsOf(node) {
		words = append(words, upsets[group]...)
	}
	return "status " + named(node) + " " + oneOf(g, words...)
}

// probe breaks one thing on which a consent in force may depend. Each group is as likely as any other.
func (g *chaos) probe() string {
	consent, node := g.aConsent()
	if consent == nil || node.Kind.Moves() && g.IntN(6) > 0 {
		return ""
	}
	nodes := slices.Concat([]*facts.Node{node, cmp.Or(node.Coupled, node)}, node.Sections)
	for _, fouling := range node.Fouling {
		nodes = append(nodes, fouling.Section)
	}
	if !node.Kind.Moves() {
		nodes = append(nodesAround(g.record.route(consent.GetRoute())), node)
	}
	group := oneOf(g, slices.Sorted(maps.Keys(upsets))...)
	if nodes = slices.DeleteFunc(nodes, func(n *facts.Node) bool { return !slices.Contains(groupsOf(n), group) }); len(nodes) == 0 {
		return ""
	}
	return "status " + named(oneOf(g, nodes...)) + " " + oneOf(g, upsets[group]...)
}

func (g *chaos) operate() string {
	route, node := journal.Quote(g.aRoute().Route.Name), named(g.aNode())
	return oneOf(g, "throw "+node+" left", "throw "+node+" right", "throw "+node+" right", "lock "+node, "block "+node, "asd "+node,
		"acknowledge "+node, "reset "+node, "inspected "+node, "check "+route, "subsidiary "+route, "confirm "+route, "cancel "+route, "release "+route,
		"train "+oneOf(g, "a ", "b ")+node, "collisions", "offers "+named(g.aRoute().Route.Start))
}

// overrule does what Tappet did not decide: the primary accepts a route that was refused, or the operator asks for a subsidiary signal.
func (g *chaos) overrule() string {
	switch last := g.record.last; {
	case last.GetVerb() == messages.Verb_VERB_SUBSIDIARY:
		return "confirm " + journal.Quote(last.GetSubject())
	case last.GetVerb() == messages.Verb_VERB_ROUTE && !g.record.settled && g.IntN(2) == 0:
		return "primary accepted"
	}
	return oneOf(g, "subsidiary "+journal.Quote(oneOf(g, g.record.station.Routes...).Name), "")
}

// clearUnasked is a primary that sets its routes by itself.
func (g *chaos) clearUnasked() string {
	if !g.record.foreign {
		return ""
	}
	return "status " + named(oneOf(g, g.record.station.Routes...).Start) + " " + oneOf(g, "proceed", "proceed", "shunt", "stop")
}

func (g *chaos) link() string {
	verdict := "primary " + oneOf(g, "accepted", "rejected")
	return oneOf(g, verdict, verdict+" "+g.aRoute().command, verdict+fmt.Sprint(" c", g.sequence), "heartbeat field", "heartbeat primary",
		oneOf(g, "fault lost", "fault ended", "all clear", "heartbeat field"))
}

// nonsense fills fields at random, with no regard for the verb or the kind of element.
func (g *chaos) nonsense() *messages.Input {
	name := func() string {
		return oneOf(g, g.aNode().Name, g.aNode().Name, g.aRoute().Route.Name, "", "nowhere", "tappet", "\x00é ;", strings.Repeat("x", 5000))
	}
	bit := func() bool { return g.IntN(2) == 0 }
	switch g.IntN(7) {
	case 0:
		return &messages.Input{}
	case 1, 2, 3:
		status := &messages.Status{Element: name(), Kazd: g.IntN(8) == 0}
		for range g.IntN(3) {
			oneOf(g,
				func() { status.Occupancy = &messages.OccupancyBits{Free: bit(), Occupied: bit()} },
				func() {
					status.Position = &messages.PositionBits{Left: bit(), Right: bit(), Word: oneOf(g, "", "right", "up")}
				},
				func() {
					status.Aspect = &messages.AspectBits{Stop: bit(), Proceed: bit(), Shunt: bit(), Subsidiary: bit()}
				},
				func() { status.Lamps = &messages.LampBits{Degraded: bit(), Failed: bit()} },
				func() { status.Interlock = &messages.InterlockBits{Reserved: bit(), Locked: bit()} },
				func() {
					status.RouteUsage = &messages.RouteUsageBits{TrainRoute: bit(), ShuntingRoute: bit(), Overlap: bit()}
				},
			)()
		}
		return &messages.Input{Body: &messages.Input_Status{Status: status}}
	}
	return &messages.Input{Body: &messages.Input_Command{Command: &messages.Command{
		Verb: messages.Verb(g.IntN(20) - 1), Element: name(), Route: oneOf(g, "", name()), Start: name(), Goal: name(),
		Position: oneOf(g, "left", "right", "moving", ""), Call: messages.Call(g.IntN(4)),
		Train:       oneOf(g, nil, &messages.Train{Name: name(), Sections: []string{name()}, Towards: oneOf(g, "", name())}),
		Assumptions: oneOf(g, nil, []*messages.Assumption{{Element: name(), State: oneOf(g, "stop", "thrown", "")}}),
	}}}
}
