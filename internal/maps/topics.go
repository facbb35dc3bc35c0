package maps

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
	"github.com/tappet-rail/tappet/messages"
)

// To MQTT, an asset is a topic and a state is a payload.

// lastWill is one entry under "offline": what the broker says for a client that has gone.
type lastWill struct {
	topic   *pattern
	payload string // folded
}

func readLastWills(value yamldoc.Value) (wills []lastWill) {
	for _, entry := range value.Entries() {
		if entry.Value.Missing() {
			entry.Key.Failf(`give the payload of the last will, as in {"track/$state": lost}`)
		}
		for _, payload := range entry.Value.List() {
			wills = append(wills, lastWill{readPattern(entry.Key, nil), fold(payload.Text())})
		}
	}
	return wills
}

// TopicFilters cover every topic that the map reads, and do not overlap. Each is a topic, or ends in /#.
func (m *Map) TopicFilters() ([]string, error) {
	var patterns []*pattern
	for _, rule := range m.assets {
		patterns = append(patterns, rule.pattern)
	}
	for _, will := range m.wills {
		patterns = append(patterns, will.topic)
	}
	var filters []string
	for _, p := range patterns {
		filter, err := p.topicFilter()
		if err != nil {
			return nil, textfile.Location{File: m.file}.Errorf("the pattern %q %v", p.text, err)
		}
		filters = append(filters, filter)
	}
	slices.Sort(filters)
	all := slices.Compact(filters)
	return slices.DeleteFunc(slices.Clone(all), func(filter string) bool {
		return slices.ContainsFunc(all, func(wider string) bool {
			levels, open := strings.CutSuffix(wider, "#")
			return open && wider != filter && strings.HasPrefix(filter, levels)
		})
	}), nil
}

func (p *pattern) topicFilter() (string, error) {
	filter := p.text
	if hole := holes.FindStringIndex(filter); hole != nil {
		filter = filter[:strings.LastIndexByte(filter[:hole[0]], '/')+1] + "#"
	}
	first, _, _ := strings.Cut(filter, "/")
	switch {
	case strings.ContainsAny(p.text, " +#>"):
		return "", errors.New("is no MQTT topic: it has a space, +, # or >. Write * for any text")
	case first == "#":
		return "", errors.New("needs a fixed first level, as in track/sensor/{element}")
	case first == "tappet" || strings.HasPrefix(first, "$") || strings.HasPrefix(first, "_"):
		return "", errors.New("begins like the topics of Tappet or of the broker: tappet/, $ or _")
	}
	return filter, nil
}

// ErrUnusable is wrapped by the error for a payload that the map does not know.
var ErrUnusable = errors.New("unusable")

// TranslateMessage takes one MQTT message. Where it cannot tell an element's state, it says so
// in a notification, so that the state before is not relied on. An unusable payload gives one beside its error.
func (t *Translator) TranslateMessage(topic, payload string) ([]*messages.Status, error) {
	if wills := slices.DeleteFunc(slices.Clone(t.m.wills), func(w lastWill) bool { return !w.topic.MatchString(topic) }); len(wills) > 0 {
		if slices.ContainsFunc(wills, func(w lastWill) bool { return w.payload == fold(payload) }) {
			return t.Unknown(), nil
		}
		return nil, nil
	}
	status, err := t.Translate(topic, payload)
	a := t.byName[topic]
	switch {
	case status != nil:
		return []*messages.Status{status}, nil
	case a == nil || a.device == nil:
		return nil, err
	case err == nil || tidy(payload) == "": // too few relays have reported, or a retained message is being deleted
		return t.Doubt(topic), nil
	}
	a.device.known &^= a.relay
	// To the rules this is a position word that no element knows. They reject it, raise the alarm, and forget the element's state.
	word := strconv.QuoteToASCII(fmt.Sprintf("%.40s", payload))
	return []*messages.Status{{Element: a.element, Position: &messages.PositionBits{Word: word}}}, fmt.Errorf("%w: %w", ErrUnusable, err)
}

// Doubt makes undefined what a topic reports.
func (t *Translator) Doubt(topic string) []*messages.Status {
	a, err := t.asset(topic)
	if err != nil || a.device == nil {
		return nil
	}
	status := undefined(a.device.rule.states)
	status.Element = a.element
	return []*messages.Status{status}
}

// Unknown makes undefined each occupancy, position and aspect of the station, if the map has such states.
func (t *Translator) Unknown() (statuses []*messages.Status) {
	var states []state
	for _, rule := range t.m.assets {
		states = append(states, rule.states...)
	}
	for _, d := range t.devices {
		d.known, d.up = 0, 0
	}
	spoken := undefined(states)
	for _, name := range slices.Sorted(maps.Keys(t.nodes)) {
		node, status := t.nodes[name], &messages.Status{Element: name}
		if node.Kind == facts.KindSection || slices.ContainsFunc(node.Sections, func(s *facts.Node) bool { return s.Name == name }) {
			status.Occupancy = spoken.GetOccupancy()
		}
		if node.Kind.Moves() {
			status.Position = spoken.GetPosition()
		}
		if node.Kind.Groups()&facts.AspectGroup != 0 {
			status.Aspect = spoken.GetAspect()
		}
		if status.Occupancy != nil || status.Position != nil || status.Aspect != nil {
			statuses = append(statuses, status)
		}
	}
	return statuses
}
