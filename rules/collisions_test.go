package rules_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// ask sends one scenario line and returns its reply, if there is one.
func ask(t rapid.TB, channel *rules.Channel, format string, args ...any) (reply *messages.Reply) {
	t.Helper()
	input, err := journal.ParseInput(fmt.Sprintf(format, args...))
	if err != nil {
		t.Fatal(err)
	}
	for _, output := range channel.Step(input) {
		if output.GetAlarm().GetKind() == "internal-fault" {
			t.Fatal(journal.FormatOutput(output))
		}
		if output.GetReply() != nil {
			reply = output.GetReply()
		}
	}
	return reply
}

func openChannel(t rapid.TB, station *facts.Station, checking bool) *rules.Channel {
	t.Helper()
	channel, err := rules.NewChannel(station, rules.Config{Checking: checking})
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

// tangle joins elements of every kind at random: loops, double joins, loose ends, and shared or missing sections.
func tangle(t *rapid.T) *facts.Station {
	station := &facts.Station{Name: "tangle"}
	section := func() *facts.Node {
		station.Sections = append(station.Sections, &facts.Node{Name: fmt.Sprint("s", len(station.Sections)), Kind: facts.KindSection})
		return station.Sections[len(station.Sections)-1]
	}
	kinds := slices.Concat(facts.Kinds()[:facts.KindTrackEnd], slices.Repeat([]facts.Kind{facts.KindMainSignal}, 3), []facts.Kind{facts.KindInsulatedTrack})
	var ports []facts.Place
	var shared *facts.Node
	for i := range rapid.IntRange(3, 40).Draw(t, "elements") {
		node := &facts.Node{Name: fmt.Sprint("e", i), Kind: rapid.SampledFrom(kinds).Draw(t, "kind")}
		switch detection := rapid.IntRange(0, 3).Draw(t, "detection"); {
		case node.Kind == facts.KindLineTrack, node.Kind == facts.KindInsulatedTrack:
			for range max(detection, 1) {
				node.Sections = append(node.Sections, section())
			}
		case node.Kind.Groups()&facts.InterlockGroup == 0, detection == 0:
		case detection == 1 && shared != nil:
			node.Sections = []*facts.Node{shared}
		default:
			shared = section()
			node.Sections = []*facts.Node{shared}
		}
		station.Elements = append(station.Elements, node)
		for _, port := range node.Kind.Ports() {
			ports = append(ports, facts.Place{Node: node, Port: port})
		}
	}
	for ports = rapid.Permutation(ports).Draw(t, "links"); len(ports) > 1; ports = ports[2:] {
		facts.Join(ports[0], ports[1])
	}
	return station
}

// graphSearch is the oracle: one train at a time, depth first, with no short cut.
type graphSearch struct {
	states   map[*facts.Node]string
	reverses bool
	seen     map[facts.Place]bool
	zones    map[string]bool
}

func (g *graphSearch) mark(node *facts.Node, sections []*facts.Node) {
	g.zones[node.Name] = len(node.Sections) == 0
	for _, section := range sections {
		g.zones[section.Name] = true
	}
}

func (g *graphSearch) enter(at facts.Place) {
	if at.Node == nil || g.seen[at] {
		return
	}
	g.seen[at] = true
	g.mark(at.Node, at.Node.Sections)
	g.leave(at)
	if g.reverses {
		g.enter(at.Node.Beyond(at.Port))
	}
}

func (g *graphSearch) leave(at facts.Place) {
	state, ways := g.states[at.Node], at.Node.Kind.Passages(at.Port)
	for _, way := range ways {
		held := at.Port == facts.Front && state == "stop"
		diverted := len(ways) > 1 && state == way.Position.Opposite().String()
		if !held && !diverted {
			g.enter(at.Node.Beyond(way.Out))
		}
	}
}

// placeAtRandom returns the words of a train command, and the zones that the train can reach.
func placeAtRandom(t *rapid.T, station *facts.Station, states map[*facts.Node]string) (string, map[string]bool) {
	g := &graphSearch{states: states, seen: map[facts.Place]bool{}, zones: map[string]bool{}}
	node := rapid.SampledFrom(station.Elements).Draw(t, "on")
	if node.Kind.IsTrack() && len(node.Sections) > 0 && rapid.Bool().Draw(t, "directed") {
		in, out := facts.West, facts.East
		if rapid.Bool().Draw(t, "westwards") {
			in, out = out, in
		}
		ahead := node.SectionsFrom(in)
		ahead = ahead[rapid.IntRange(0, len(ahead)-1).Draw(t, "tail"):]
		covered := rapid.IntRange(1, len(ahead)).Draw(t, "length")
		towards := node.Beyond(out).Node
		if covered < len(ahead) {
			towards = ahead[covered]
		}
		if towards == nil || towards == node || towards == node.Beyond(in).Node || node.Beyond(in).Node == node {
			return "", nil
		}
		g.mark(node, ahead)
		g.leave(facts.Place{Node: node, Port: in})
		words := ""
		for _, section := range ahead[:covered] {
			words += " " + section.Name
		}
		return words + " towards " + towards.Name, g.zones
	}
	if node.Kind.Groups()&facts.InterdictionGroup == 0 {
		return "", nil
	}
	g.reverses = true
	for _, under := range station.Elements {
		if under == node || len(node.Sections) > 0 && slices.Contains(under.Sections, node.Sections[0]) {
			g.mark(under, under.Sections)
			for _, port := range under.Kind.Ports() {
				g.leave(facts.Place{Node: under, Port: port})
			}
		}
	}
	return " " + node.Name, g.zones
}

func TestCollisionsAgreeWithAGraphSearch(t *testing.T) {
	verdicts := map[messages.Verdict]int{}
	for range 10 {
		rapid.Check(t, func(t *rapid.T) {
			station := tangle(t)
			channel := openChannel(t, station, true)
			ask(t, channel, "all clear")
			states, proposal := statesAtRandom(t, station, channel)
			reachedBy := map[string][]string{}
			for i := range rapid.IntRange(2, 6).Draw(t, "trains") {
				words, zones := placeAtRandom(t, station, states)
				if words == "" {
					continue
				}
				name := fmt.Sprint("t", i)
				if reply := ask(t, channel, "train %s%s", name, words); reply.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
					t.Fatalf("train%s: %v", words, reply)
				}
				for zone, reached := range zones {
					if reached {
						reachedBy[zone] = append(reachedBy[zone], name)
					}
				}
			}
			before, working := channel.View(), channel.Stats().WorkingFacts
			reply := ask(t, channel, "collisions%s", proposal)
			verdicts[reply.GetVerdict()]++
			checkCollisions(t, station, reply, reachedBy)
			if fmt.Sprint(channel.View()) != fmt.Sprint(before) || channel.Stats().WorkingFacts != working {
				t.Fatal("the question changed the channel")
			}
		})
	}
	if verdicts[messages.Verdict_VERDICT_SAFE] < 50 || verdicts[messages.Verdict_VERDICT_UNSAFE] < 50 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}

// statesAtRandom reports a state for every point and signal, and proposes another for some.
func statesAtRandom(t *rapid.T, station *facts.Station, channel *rules.Channel) (states map[*facts.Node]string, proposal string) {
	states = map[*facts.Node]string{}
	for _, node := range station.Elements {
		words := []string{"stop", "stop", "stop", "proceed", "dark", "stale"}
		if node.Kind.Moves() {
			words = []string{"left", "right", "left", "right", "moving", "trailed", "stale"}
		} else if !node.Kind.IsSignal() {
			continue
		}
		states[node] = rapid.SampledFrom(words).Draw(t, node.Name)
		ask(t, channel, "status %s %s", node.Name, states[node])
		if rapid.IntRange(0, 4).Draw(t, "proposed") == 4 {
			states[node] = strings.Replace(rapid.SampledFrom(words).Draw(t, "as"), "stale", "undefined", 1)
			proposal += " " + node.Name + " " + states[node]
		}
	}
	if proposal != "" {
		proposal = " if" + proposal
	}
	return states, proposal
}

func checkCollisions(t *rapid.T, station *facts.Station, reply *messages.Reply, reachedBy map[string][]string) {
	nodes := station.NodesByName()
	groupOfZone, groupOfTrain := map[string]int{}, map[string]int{}
	for i, collision := range reply.GetCollisions() {
		for _, zone := range collision.GetSections() {
			if groupOfZone[zone] = i + 1; len(reachedBy[zone]) < 2 {
				t.Fatalf("only %v can reach %s: %v", reachedBy[zone], zone, reply)
			}
		}
		for _, way := range collision.GetWays() {
			groupOfTrain[way.GetTrain()] = i + 1
			for _, zone := range way.GetSections() {
				if !slices.Contains(reachedBy[zone], way.GetTrain()) {
					t.Fatalf("%s cannot reach %s: %v", way.GetTrain(), zone, reply)
				}
			}
			if end := way.GetSections()[len(way.GetSections())-1]; !slices.Contains(collision.GetSections(), end) {
				t.Fatalf("the way of %s leads to no collision: %v", way.GetTrain(), reply)
			}
		}
	}
	want := messages.Verdict_VERDICT_SAFE
	for _, zone := range slices.Sorted(maps.Keys(reachedBy)) {
		trains := reachedBy[zone]
		if len(trains) < 2 {
			continue
		}
		want = messages.Verdict_VERDICT_UNSAFE
		group, isTrack := groupOfTrain[trains[0]], nodes[zone].Kind.Groups()&facts.InterdictionGroup != 0
		apart := slices.ContainsFunc(trains, func(name string) bool { return groupOfTrain[name] != group })
		if group == 0 || apart || isTrack && groupOfZone[zone] != group {
			t.Fatalf("%v can all reach %s: %v", trains, zone, reply)
		}
	}
	if reply.GetVerdict() != want {
		t.Fatalf("want %v: %v", want, reply)
	}
}
