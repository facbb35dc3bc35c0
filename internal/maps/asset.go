package maps

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
	"github.com/tappet-rail/tappet/messages"
)

// assetRule is one entry under "assets".
type assetRule struct {
	pattern   *pattern
	name      string // of the element, with {element} in it
	only      string // a key of families, or ""
	relays    []string
	states    []state
	otherwise *messages.Status // for relays that stand as no state has them
}

// state is one entry under "states": a word of the recorder or a set of relays that are up, and what it means.
type state struct {
	word   string
	up     relaySet
	status *messages.Status // without its element
}

// relaySet has a bit for each of a rule's relays.
type relaySet uint16

// families are the words that "only" takes.
var families = map[string]func(*facts.Node) bool{
	"signals":  func(n *facts.Node) bool { return n.Kind.IsSignal() },
	"points":   func(n *facts.Node) bool { return n.Kind.Moves() },
	"sections": func(n *facts.Node) bool { return n.Kind == facts.KindSection || n.Kind.IsTrack() },
}

func readAssetRule(entry yamldoc.Value) *assetRule {
	fields := entry.Fields("match", "name", "only", "relays", "states", "otherwise")
	if fields["match"].Missing() || len(fields["states"].Entries()) == 0 {
		entry.Failf(`an asset needs "match" and "states"`)
		return nil
	}
	r := &assetRule{name: cmp.Or(fields["name"].Text(), elementHole), only: fields["only"].Keyword()}
	if r.only != "" && families[r.only] == nil {
		fields["only"].Failf(`"only" takes sections, signals or points, not %q`, r.only)
	}
	for _, relay := range fields["relays"].List() {
		name := fold(relay.Text())
		if len(r.relays) == maxRelays || len(name) > maxPatternBytes {
			relay.Failf("more than the limit of %d relays, of %d bytes each", maxRelays, maxPatternBytes)
			return nil
		} else if name == "" || slices.Contains(r.relays, name) {
			relay.Failf("each relay needs a name of its own")
		}
		r.relays = append(r.relays, name)
	}
	r.pattern = readPattern(fields["match"], r.relays)
	if !strings.Contains(r.pattern.text, elementHole) && strings.Contains(r.name, elementHole) {
		fields["match"].Failf(`the pattern needs %s where the element's name stands, or else a "name" beside it`, elementHole)
	} else if strings.Contains(r.pattern.text, elementHole) && !strings.Contains(r.name, elementHole) {
		fields["name"].Failf("the name needs %s, or every asset that matches would be one element", elementHole)
	}
	if len(r.relays) > 0 && !strings.Contains(r.pattern.text, relayHole) {
		fields["match"].Failf("the pattern needs %s, to tell the relays apart", relayHole)
	}
	for _, entry := range fields["states"].Entries() {
		r.addState(entry)
	}
	switch otherwise := fields["otherwise"]; {
	case !otherwise.Given():
		r.otherwise = undefined(r.states)
	case len(r.relays) == 0:
		otherwise.Failf(`"otherwise" is for "relays"; without them, name every state`)
	default:
		r.otherwise = readStatus(otherwise)
	}
	return r
}

func (r *assetRule) addState(entry yamldoc.Entry) {
	s := state{word: fold(entry.Key.Text()), status: readStatus(entry.Value)}
	if len(r.relays) > 0 {
		for relay := range strings.SplitSeq(s.word, "+") {
			if i := slices.Index(r.relays, tidy(relay)); i >= 0 {
				s.up |= 1 << i
			} else if s.word != "none" {
				entry.Key.Failf(`%q is none of the relays; join those that are up with +, or write "none"%s`, tidy(relay), textfile.Suggest(relay, r.relays))
			}
		}
		s.word = ""
	}
	if len(r.states) == maxPatterns {
		entry.Key.Failf("more than the limit of %d states", maxPatterns)
		return
	}
	if slices.ContainsFunc(r.states, func(other state) bool { return other.word == s.word && other.up == s.up }) {
		entry.Key.Failf("the state %q stands twice", entry.Key.Text())
	}
	r.states = append(r.states, s)
}

// readStatus takes the words of a scenario's status line.
func readStatus(value yamldoc.Value) *messages.Status {
	in, err := journal.ParseInput("status element " + value.Text())
	if err != nil {
		value.Failf("%.60q is no state; write words such as occupied, stop or left", value.Text())
		return nil
	}
	status := in.GetStatus()
	// Any other word passes for a station's own position, such as normal.
	if own := status.GetPosition().GetWord(); own != "" && own != "left" && own != "right" {
		if hint := textfile.Suggest(own, journal.StatusWords()); hint != "" {
			value.Failf("%q is no status word%s", own, hint)
		}
	}
	status.Element = ""
	return status
}

// undefined contradicts itself in whatever the states speak of.
func undefined(states []state) *messages.Status {
	status := &messages.Status{}
	for _, s := range states {
		if s.status.GetOccupancy() != nil {
			status.Occupancy = &messages.OccupancyBits{Free: true, Occupied: true}
		}
		if s.status.GetPosition() != nil {
			status.Position = &messages.PositionBits{Left: true, Right: true}
		}
		if s.status.GetAspect() != nil {
			status.Aspect = &messages.AspectBits{Stop: true, Proceed: true}
		}
	}
	status.Kazd = status.Occupancy == nil && status.Position == nil && status.Aspect == nil
	return status
}

// meaning is what the relays say, or nil while too few have reported to tell.
// A recording has no first state, so a relay that has not reported counts as down if that gives a state.
func (r *assetRule) meaning(known, up relaySet) *messages.Status {
	var possible []*messages.Status
	for _, s := range r.states {
		switch {
		case s.up == up && (up != 0 || known == 1<<len(r.relays)-1):
			return s.status
		case s.up&known == up:
			possible = append(possible, s.status)
		}
	}
	switch {
	case len(possible) == 0:
		return r.otherwise
	case len(possible) == 1 && up != 0:
		return possible[0]
	}
	return nil
}
