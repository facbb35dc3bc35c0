package native

import (
	"maps"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// bead is one element of a chain: the port towards the element before, and the one towards the next.
type bead struct {
	node    *facts.Node
	in, out facts.Port
}

func (r *reader) readLinks(all yamldoc.Value) {
	for _, chain := range all.List() {
		items := chain.List()
		if len(items) < 2 {
			chain.Failf("a link is a list of two or more elements, such as [T1, W1.tip]")
		}
		var previous bead
		for i, item := range items {
			b, ok := r.readBead(item)
			if !ok {
				return
			}
			if 0 < i && i < len(items)-1 && b.in == b.out {
				item.Failf("%s is in the middle of a chain, so it needs a port for each side: NAME.IN-OUT", b.node.Name)
			}
			if i > 0 {
				join(items[i-1], facts.Place{Node: previous.node, Port: previous.out}, item, facts.Place{Node: b.node, Port: b.in})
			}
			previous = b
		}
	}
}

func join(atA yamldoc.Value, a facts.Place, atB yamldoc.Value, b facts.Place) {
	mustBeFree := func(at yamldoc.Value, p facts.Place) {
		if other := p.Node.Beyond(p.Port); other.Node != nil {
			at.Failf("%s.%s is already joined to %s.%s", p.Node.Name, p.Port, other.Node.Name, other.Port)
		}
	}
	mustBeFree(atA, a)
	mustBeFree(atB, b)
	if a == b {
		atB.Failf("%s.%s cannot be joined to itself", a.Node.Name, a.Port)
	}
	facts.Join(a, b)
}

func (r *reader) readBead(item yamldoc.Value) (bead, bool) {
	text := item.Text()
	if b, ok := parseBead(text, r.elements); ok {
		return b, true
	}
	name, ports := splitPorts(text)
	bare := strings.TrimSuffix(strings.TrimPrefix(text, "<"), ">")
	switch {
	case r.lineside[bare] != nil:
		item.Failf("%s is a %s, which stands beside the track and is part of no link", bare, r.lineside[bare].Kind)
	case r.elements[bare] != nil && hasFront(r.elements[bare]):
		item.Failf("say which way the signal faces: %s> for trains that run along the chain, or <%s", bare, bare)
	case r.elements[bare] != nil:
		node := r.elements[bare]
		item.Failf("%s is a %s: say which port, one of %s", bare, node.Kind, strings.Join(portNames(node.Kind), ", "))
	case r.elements[name] != nil:
		known := portNames(r.elements[name].Kind)
		item.Failf("unknown port %q: the %s %s has %s%s", ports, r.elements[name].Kind, name, strings.Join(known, ", "), textfile.Suggest(ports, known))
	default:
		if ports == "" {
			name = bare
		}
		item.Failf("dangling link: unknown element %q%s", name, textfile.Suggest(name, slices.Collect(maps.Keys(r.elements))))
	}
	return bead{}, false
}

// parseBead reads NAME.IN-OUT, NAME.PORT, NAME, NAME> or <NAME. The forms are
// tried in that order, so that the first can express any name.
func parseBead(text string, elements map[string]*facts.Node) (bead, bool) {
	if name, ports := splitPorts(text); ports != "" && elements[name] != nil {
		node := elements[name]
		in, out, both := strings.Cut(strings.ToLower(ports), "-")
		if !both {
			out = in
		}
		names := portNames(node.Kind)
		if i, o := slices.Index(names, in), slices.Index(names, out); i >= 0 && o >= 0 {
			return bead{node, node.Kind.Ports()[i], node.Kind.Ports()[o]}, true
		}
	}
	node, reversed := elements[text], false
	if node != nil && hasFront(node) {
		node = nil // its direction bears on safety, so it has no default
	}
	if name, ok := strings.CutSuffix(text, ">"); ok && node == nil {
		node = elements[name]
	}
	if name, ok := strings.CutPrefix(text, "<"); ok && node == nil {
		node, reversed = elements[name], true
	}
	if node == nil || len(node.Kind.Ports()) > 2 {
		return bead{}, false
	}
	ports := node.Kind.Ports()
	if reversed {
		return bead{node, ports[len(ports)-1], ports[0]}, true
	}
	return bead{node, ports[0], ports[len(ports)-1]}, true
}

func hasFront(node *facts.Node) bool { return slices.Contains(node.Kind.Ports(), facts.Front) }

func splitPorts(text string) (name, ports string) {
	if dot := strings.LastIndexByte(text, '.'); dot >= 0 {
		return text[:dot], text[dot+1:]
	}
	return text, ""
}

func portNames(kind facts.Kind) []string {
	var names []string
	for _, port := range kind.Ports() {
		names = append(names, port.String())
	}
	return names
}

func (r *reader) checkJoined() error {
	for _, node := range r.Station.Elements {
		for _, port := range node.Kind.Ports() {
			if node.Beyond(port).Node == nil {
				return r.Where[node].Errorf("dangling link: %s.%s is joined to nothing; where the track stops, join it to an end or an open-end", node.Name, port)
			}
		}
	}
	return nil
}
