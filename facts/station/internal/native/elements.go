package native

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

type fields = map[string]yamldoc.Value

// openEnd is written like a kind.
const openEnd = "open-end"

func (r *reader) readSections(all yamldoc.Value) {
	for _, entry := range all.Entries() {
		describe(r.addSection(entry.Key), entry.Value.Fields("id", "length", "at"))
	}
}

func (r *reader) addSection(name yamldoc.Value) *facts.Node {
	if r.sections[name.Text()] == nil {
		r.sections[name.Text()] = r.Add(newNode(name, facts.KindSection), name.At())
	}
	return r.sections[name.Text()]
}

func newNode(name yamldoc.Value, kind facts.Kind) *facts.Node {
	if strings.TrimSpace(name.Text()) == "" {
		name.Failf("a name cannot be empty")
	}
	return &facts.Node{Name: name.Text(), Kind: kind}
}

func (r *reader) readElements(all yamldoc.Value) {
	entries := all.Entries()
	if len(entries) > draft.MaxElements {
		all.Failf("more than the limit of %d elements", draft.MaxElements)
		return
	}
	nodes, details := make([]*facts.Node, len(entries)), make([]fields, len(entries))
	for i, entry := range entries {
		nodes[i], details[i] = r.readElement(entry)
	}
	for i, node := range nodes {
		if node.Kind.IsEquipment() {
			r.readEquipment(node, entries[i].Key, details[i])
		} else {
			r.readCoupling(node, details[i])
			r.readFouling(node, details[i]["fouling"])
		}
		if section := r.sections[node.Name]; section != nil && !slices.Equal(node.Sections, []*facts.Node{section}) {
			entries[i].Key.Failf("duplicate name %q: line %d names a section so, which is not this element's only section",
				node.Name, r.Where[section].Line)
		}
	}
}

func (r *reader) readElement(entry yamldoc.Entry) (*facts.Node, fields) {
	f := fields{"kind": entry.Value}
	if entry.Value.IsMapping() {
		f, _ = entry.Value.SomeFields("kind")
	}
	node := newNode(entry.Key, kindOf(entry.Key, f["kind"]))
	if entry.Value.IsMapping() {
		f = entry.Value.Fields(keysOf(node.Kind)...)
	}
	if r.Add(node, entry.Key.At()); node.Kind.IsEquipment() {
		r.lineside[node.Name] = node
	} else {
		r.elements[node.Name] = node
	}
	node.Aspects = aspectCount(f["aspects"])
	describe(node, f)
	node.Open = f["kind"].Keyword() == openEnd
	node.MovableFrog = f["movable-frog"].Bool()
	node.Platform = f["platform"].Bool()
	readWords(node, f["words"])
	if draft.Detectable(node.Kind) {
		r.readDetection(node, entry.Key, f)
	}
	return node, f
}

func kindOf(name, word yamldoc.Value) facts.Kind {
	switch {
	case word.Missing():
		name.Failf("%s has no kind", name.Text())
		return 0
	case word.Keyword() == openEnd:
		return facts.KindTrackEnd
	}
	known := []string{openEnd}
	for _, kind := range facts.Kinds() {
		if kind == facts.KindSection {
			continue
		}
		if kind.String() == word.Keyword() {
			return kind
		}
		known = append(known, kind.String())
	}
	hint := textfile.Suggest(word.Text(), known)
	if hint == "" {
		hint = "; expected one of " + strings.Join(known, ", ")
	}
	word.Failf("unknown kind %q%s", word.Text(), hint)
	return 0
}

func keysOf(kind facts.Kind) []string {
	keys := []string{"kind", "id", "length", "at"}
	if draft.Detectable(kind) {
		keys = append(keys, "section", "sections")
	}
	if kind.IsTrack() {
		keys = append(keys, "platform")
	}
	if kind.Moves() {
		keys = append(keys, "words", "movable-frog", "coupled", "opposite", "fouling")
	}
	if kind == facts.KindMainSignal {
		keys = append(keys, "aspects")
	}
	return append(keys, equipmentKeys[kind]...)
}

// describe reads what elements and sections have in common.
func describe(node *facts.Node, f fields) {
	node.SourceID, node.Length = f["id"].Text(), length(f["length"])
	spots := f["at"].List()
	if len(spots) > 0 && spots[0].IsText() {
		spots = []yamldoc.Value{f["at"]}
	}
	for _, spot := range spots {
		if xy := spot.List(); len(xy) == 2 {
			node.Drawing = append(node.Drawing, facts.Spot{X: xy[0].Number(), Y: xy[1].Number()})
		} else {
			spot.Failf("a spot is written [x, y]")
		}
	}
}

func readWords(node *facts.Node, v yamldoc.Value) {
	switch words := v.List(); {
	case v.Missing():
	case len(words) != 2 || strings.EqualFold(words[0].Text(), words[1].Text()):
		v.Failf("words are two, for left and right, such as [normal, reverse]")
	case words[0].Keyword() == facts.Right.String() || words[1].Keyword() == facts.Left.String():
		v.Failf("words cannot swap left and right; swap the links instead")
	default:
		node.LeftWord, node.RightWord = words[0].Text(), words[1].Text()
	}
}

func (r *reader) readDetection(node *facts.Node, name yamldoc.Value, f fields) {
	names := slices.Concat(f["section"].List(), f["sections"].List())
	if f["section"].Missing() && f["sections"].Missing() {
		names = []yamldoc.Value{name}
	}
	for _, name := range names {
		node.Sections = append(node.Sections, r.addSection(name))
	}
	switch {
	case len(names) > 1 && !node.Kind.IsTrack():
		names[1].Failf("a %s lies in one section; only a track holds several", node.Kind)
	case len(names) == 0 && node.Kind.IsTrack():
		name.Failf("%s has no section; track without detection is of the kind plain", node.Name)
	}
}

func (r *reader) readCoupling(node *facts.Node, f fields) {
	name, opposite := f["coupled"], f["opposite"].Bool()
	if name.Missing() {
		if opposite {
			f["opposite"].Failf("opposite needs coupled beside it")
		}
		return
	}
	switch partner := r.element(name); {
	case partner == nil:
	case partner == node || !partner.Kind.Moves():
		name.Failf("%s must be coupled to another point, slip or derailer", node.Name)
	case node.Coupled != nil && node.Coupled != partner:
		name.Failf("%s is already coupled to %s", node.Name, node.Coupled.Name)
	case partner.Coupled != nil && partner.Coupled != node:
		name.Failf("%s is already coupled to %s", partner.Name, partner.Coupled.Name)
	case node.Coupled != nil && node.CoupledOpposite != opposite:
		name.Failf("%s and %s disagree on whether they lie opposite", node.Name, partner.Name)
	default:
		node.Coupled, node.CoupledOpposite = partner, opposite
		partner.Coupled, partner.CoupledOpposite = node, opposite
	}
}

func (r *reader) readFouling(node *facts.Node, v yamldoc.Value) {
	for _, item := range v.List() {
		f := fields{"section": item}
		if item.IsMapping() {
			f = item.Fields("section", "unless")
		}
		if required(item, f, "section") {
			protectors, _ := r.settings(f["unless"])
			node.Fouling = append(node.Fouling, facts.Fouling{Section: r.section(f["section"]), Protectors: protectors})
		}
	}
}

// required fails at owner if one of the keys is missing.
func required(owner yamldoc.Value, f fields, keys ...string) bool {
	for _, key := range keys {
		if f[key].Missing() {
			owner.Failf("the key %q is missing here", key)
			return false
		}
	}
	return true
}
