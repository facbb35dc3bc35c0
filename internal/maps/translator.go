package maps

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

const (
	maxAssets     = 200_000 // different names
	maxAssetBytes = 1000
)

// Why an asset gives no input. Translate wraps these.
var (
	ErrSkipped        = errors.New("the map skips it")
	ErrUnknownAsset   = errors.New("no pattern of the map matches it")
	ErrUnknownElement = errors.New("the station has no such element")
)

var errTooManyAssets = fmt.Errorf("more than the limit of %d different assets", maxAssets)

// Translator turns the states of assets into notifications. It remembers each element's relays, so it serves one goroutine.
type Translator struct {
	m       *Map
	nodes   map[string]*facts.Node // nil without a station
	folded  map[string]*facts.Node // nil for a name that letter case alone tells from another
	byName  map[string]*asset
	assets  []*asset
	devices map[deviceKey]*device
}

// asset is one name in a recording: a relay, a column or a topic.
type asset struct {
	name    string
	index   uint32
	element string
	device  *device // nil if it is unused
	relay   relaySet
	unused  error
	rows    int
}

// device is the assets that together give one state of an element.
type device struct {
	deviceKey
	statuses  map[*messages.Status]*messages.Status // the rule's, with the element's name
	known, up relaySet
	now, told *messages.Status
	touched   relaySet // in the change that is being read
}

type deviceKey struct {
	element string
	rule    *assetRule
}

// NewTranslator takes the names of elements from a station. If that is nil, every name is taken as it comes.
func (m *Map) NewTranslator(station *facts.Station) *Translator {
	t := &Translator{m: m, byName: map[string]*asset{}, devices: map[deviceKey]*device{}}
	if station != nil {
		t.nodes, t.folded = station.NodesByName(), map[string]*facts.Node{}
		for name, node := range t.nodes {
			if _, twice := t.folded[fold(name)]; twice {
				node = nil
			}
			t.folded[fold(name)] = node
		}
	}
	return t
}

// Translate takes one record, and gives its element's state, also if that has not changed.
// The state is nil while too few of the element's relays have reported.
func (t *Translator) Translate(assetName, state string) (*messages.Status, error) {
	a, err := t.asset(assetName)
	if err != nil {
		return nil, err
	}
	if a.unused != nil {
		return nil, fmt.Errorf("%q: %w", a.name, a.unused)
	}
	value, err := t.value(a, state)
	if err != nil {
		return nil, err
	}
	a.set(value)
	return proto.CloneOf(a.device.now), nil
}

func (t *Translator) asset(name string) (*asset, error) {
	if a := t.byName[name]; a != nil {
		return a, nil
	}
	if len(name) > maxAssetBytes {
		return nil, fmt.Errorf("the asset's name is longer than the limit of %d bytes", maxAssetBytes)
	}
	if len(t.assets) == maxAssets {
		return nil, errTooManyAssets
	}
	a := &asset{name: tidy(strings.Clone(name)), index: uint32(len(t.assets))}
	if err := t.bind(a); err != nil {
		return nil, err
	}
	t.byName[strings.Clone(name)], t.assets = a, append(t.assets, a)
	return a, nil
}

// bind finds the first rule that matches the asset and names an element of the station.
func (t *Translator) bind(a *asset) error {
	if slices.ContainsFunc(t.m.skip, func(p *pattern) bool { return p.MatchString(a.name) }) {
		a.unused = ErrSkipped
		return nil
	}
	a.unused = ErrUnknownAsset
	for _, rule := range t.m.assets {
		part, relay, ok := rule.pattern.cut(a.name)
		if !ok {
			continue
		}
		element := strings.ReplaceAll(rule.name, elementHole, part)
		switch node := t.node(element); {
		case t.nodes == nil && rule.only != "":
			return fmt.Errorf(`%s tells assets apart with "only", which needs --station`, t.m.file)
		case t.nodes == nil:
		case node == nil:
			a.element, a.unused = element, ErrUnknownElement
			continue
		case rule.only != "" && !families[rule.only](node):
			continue
		default:
			element = node.Name
		}
		a.element, a.unused, a.device, a.relay = element, nil, t.device(deviceKey{element, rule}), 1
		if len(rule.relays) > 0 {
			a.relay <<= slices.IndexFunc(rule.relays, func(r string) bool { return strings.EqualFold(r, relay) })
		}
		return nil
	}
	return nil
}

func (t *Translator) node(name string) *facts.Node {
	if node := t.nodes[name]; node != nil {
		return node
	}
	return t.folded[fold(name)]
}

func (t *Translator) device(key deviceKey) *device {
	if t.devices[key] == nil {
		t.devices[key] = &device{deviceKey: key, statuses: map[*messages.Status]*messages.Status{}}
	}
	return t.devices[key]
}

var relayWords = []string{"down", "up"}

// value is the index of a state in the asset's rule or, for a relay, in relayWords.
func (t *Translator) value(a *asset, text string) (uint32, error) {
	rule, spelling := a.device.rule, fold(text)
	index := func(word string) int {
		if len(rule.relays) > 0 {
			return slices.Index(relayWords, word)
		}
		return slices.IndexFunc(rule.states, func(s state) bool { return s.word == word })
	}
	if i := index(spelling); i >= 0 {
		return uint32(i), nil
	}
	if word, ok := t.m.words[spelling]; ok && index(word) >= 0 {
		return uint32(index(word)), nil
	}
	var known []string
	for spelling, word := range t.m.words {
		if index(word) >= 0 {
			known = append(known, spelling)
		}
	}
	for _, s := range rule.states {
		known = append(known, s.word)
	}
	return 0, fmt.Errorf("the map does not say what %.60q means for %q%s", text, a.name, textfile.Suggest(spelling, known))
}

// set takes a value, and tells whether it only restates the last one.
func (a *asset) set(value uint32) (restated bool) {
	d, rule := a.device, a.device.rule
	if len(rule.relays) == 0 {
		before := d.now
		d.now = d.named(rule.states[value].status)
		return d.now == before
	}
	known, up := d.known|a.relay, d.up&^a.relay
	if value == 1 {
		up |= a.relay
	}
	restated = known == d.known && up == d.up
	d.known, d.up, d.now = known, up, d.named(rule.meaning(known, up))
	return restated
}

// named gives a status of the rule its element. Equal statuses come out as one pointer.
func (d *device) named(general *messages.Status) *messages.Status {
	if general == nil || d.statuses[general] != nil {
		return d.statuses[general]
	}
	status := proto.CloneOf(general)
	status.Element = d.element
	for _, earlier := range d.statuses {
		if proto.Equal(earlier, status) {
			status = earlier
		}
	}
	d.statuses[general] = status
	return status
}
