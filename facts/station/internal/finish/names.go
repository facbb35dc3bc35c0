package finish

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

const maxNameBytes = 200

// CleanName makes one line of a name, with single spaces inside and none around.
func CleanName(name string) string {
	blank := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(name, "?"), blank), " ")
}

// namer makes up names that nothing else bears.
type namer struct {
	taken map[string]bool
	last  map[string]int
}

func newNamer(taken []string) *namer {
	n := &namer{map[string]bool{}, map[string]int{}}
	for _, name := range taken {
		n.taken[name] = true
	}
	return n
}

func (n *namer) fresh(wanted string) string {
	name := wanted
	for n.taken[name] {
		n.last[wanted]++
		name = fmt.Sprintf("%s_%d", wanted, n.last[wanted]+1)
	}
	n.taken[name] = true
	return name
}

func nodeNames(s *facts.Station) []string {
	var names []string
	for _, node := range slices.Concat(s.Elements, s.Sections, s.Equipment) {
		names = append(names, node.Name)
	}
	return names
}

func nameNodes(d *draft.Draft) error {
	nodes := slices.Concat(d.Station.Elements, d.Station.Sections, d.Station.Equipment)
	for _, node := range nodes {
		node.Name = cmp.Or(CleanName(node.Name), CleanName(node.SourceID), node.Kind.String())
		if len(node.Name) > maxNameBytes {
			return d.Where[node].Errorf("a name is longer than the limit of %d bytes", maxNameBytes)
		}
	}
	names, bearer := newNamer(nodeNames(d.Station)), map[string]*facts.Node{}
	// Reports bear the names of declared sections, so a track end gives way to those.
	declared := map[string]bool{}
	for _, section := range d.Station.Sections {
		declared[section.Name] = declared[section.Name] || section.SourceID != ""
	}
	for _, node := range nodes {
		if node.Kind == facts.KindTrackEnd && declared[node.Name] {
			node.Name = names.fresh(node.Name)
			d.Guessed(draft.Info, "names, numbered because they were not unique", d.Where[node])
		}
		if first := bearer[node.Name]; first == nil {
			bearer[node.Name] = node
		} else if len(first.Sections) != 1 || first.Sections[0] != node {
			node.Name = names.fresh(node.Name)
			d.Guessed(draft.Info, "names, numbered because they were not unique", d.Where[node])
		}
		if node.SourceID == node.Name {
			node.SourceID = ""
		}
	}
	return nil
}

func nameRoutes(d *draft.Draft) error {
	var wanted []string
	for _, route := range d.Station.Routes {
		route.Name = cmp.Or(CleanName(route.Name), CleanName(route.SourceID), "route")
		if len(route.Name) > 3*maxNameBytes { // room for START-GOAL/N
			return d.Claims[route].At.Errorf("a route's name is longer than the limit of %d bytes", 3*maxNameBytes)
		}
		wanted = append(wanted, route.Name)
	}
	names, borne := newNamer(wanted), map[string]bool{}
	for _, route := range d.Station.Routes {
		if borne[route.Name] {
			route.Name = names.fresh(route.Name)
			d.Guessed(draft.Info, "route names, numbered because they were not unique", d.Claims[route].At)
		}
		borne[route.Name] = true
		if route.SourceID == route.Name {
			route.SourceID = ""
		}
	}
	return nil
}
