package native

import (
	"github.com/tappet-rail/tappet/facts"
)

// chains lists every link once. Each chain runs from a track end or a port of
// a point or crossing to the next, through the tracks and signals between.
func chains(s *facts.Station) [][]string {
	elements := map[string]*facts.Node{}
	for _, element := range s.Elements {
		elements[element.Name] = element
	}
	var all [][]string
	linked := map[facts.Place]bool{}
	follow := func(from facts.Place) {
		if linked[from] || from.Node.Beyond(from.Port).Node == nil {
			return
		}
		chain := []string{beadText(bead{from.Node, from.Port, from.Port}, elements)}
		for {
			to := from.Node.Beyond(from.Port)
			linked[from], linked[to] = true, true
			from = to
			if len(to.Node.Kind.Ports()) == 2 {
				from.Port = to.Node.Kind.Passages(to.Port)[0].Out
			}
			if linked[from] || from.Node.Beyond(from.Port).Node == nil {
				all = append(all, append(chain, beadText(bead{to.Node, to.Port, to.Port}, elements)))
				return
			}
			chain = append(chain, beadText(bead{to.Node, to.Port, from.Port}, elements))
		}
	}
	for _, circles := range []bool{false, true} { // what the first round leaves has no end and no point
		for _, element := range s.Elements {
			if ports := element.Kind.Ports(); circles || len(ports) != 2 {
				for _, port := range ports {
					follow(facts.Place{Node: element, Port: port})
				}
			}
		}
	}
	return all
}

// beadText is the shortest form that reads back as b.
func beadText(b bead, elements map[string]*facts.Node) string {
	name := b.node.Name
	forms := []string{name, "<" + name, name + "." + b.in.String()}
	if b.in == facts.Front {
		forms[0] = name + ">"
	}
	for _, form := range forms {
		if read, ok := parseBead(form, elements); ok && read == b {
			return form
		}
	}
	return name + "." + b.in.String() + "-" + b.out.String()
}
