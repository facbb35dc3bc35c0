package native

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/practice"
)

// Write writes a station so that it reads back equal.
func Write(w io.Writer, s *facts.Station) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	fmt.Fprintf(out, "tappet: %s\nname: %s\n", version, quote(s.Name))
	if needsSectionList(s) {
		fmt.Fprint(out, "\nsections:\n")
		for _, section := range s.Sections {
			fmt.Fprintf(out, "  %s: %s\n", quote(section.Name), description(section, nil).flow())
		}
	}
	fmt.Fprint(out, "\nelements:\n")
	written := map[*facts.Node]bool{}
	for _, element := range s.Elements {
		fmt.Fprintf(out, "  %s: %s\n", quote(element.Name), elementText(element, written[element.Coupled]))
		written[element] = true
	}
	for _, node := range s.Equipment {
		fmt.Fprintf(out, "  %s: %s\n", quote(node.Name), equipmentText(node))
	}
	fmt.Fprint(out, "\nlinks:\n")
	for _, chain := range chains(s) {
		fmt.Fprintf(out, "  - %s\n", list(chain, quote))
	}
	if len(s.Routes) == 0 {
		fmt.Fprint(out, "\nroutes: {}\n")
	} else {
		fmt.Fprint(out, "\nroutes:\n")
	}
	for _, route := range s.Routes {
		writeRoute(out, route)
	}
	practice.Write(out, s.Practice)
	writeHints(out, s.Hints)
	return out.Flush()
}

// needsSectionList is false if the elements say all there is about the sections, their order included.
func needsSectionList(s *facts.Station) bool {
	var mentioned []*facts.Node
	seen := map[*facts.Node]bool{}
	for _, element := range s.Elements {
		for _, section := range element.Sections {
			if len(description(section, nil)) > 0 {
				return true
			}
			if !seen[section] {
				seen[section] = true
				mentioned = append(mentioned, section)
			}
		}
	}
	return !slices.Equal(mentioned, s.Sections)
}

func description(node *facts.Node, m mapping) mapping {
	m.addIf(node.Length != 0, "length", number(node.Length))
	m.addIf(node.SourceID != "", "id", quote(node.SourceID))
	spot := func(s facts.Spot) string { return list([]float64{s.X, s.Y}, number) }
	if len(node.Drawing) == 1 {
		m.add("at", spot(node.Drawing[0]))
	}
	m.addIf(len(node.Drawing) > 1, "at", list(node.Drawing, spot))
	return m
}

func elementText(node *facts.Node, partnerWritten bool) string {
	kind := node.Kind.String()
	if node.Open {
		kind = openEnd
	}
	m := mapping{"kind: " + kind}
	if len(node.Sections) == 1 {
		m.addIf(node.Sections[0].Name != node.Name, "section", name(node.Sections[0]))
	} else {
		m.addIf(draft.Detectable(node.Kind), "sections", list(node.Sections, name))
	}
	m.addIf(node.LeftWord+node.RightWord != "", "words", list([]string{node.LeftWord, node.RightWord}, quote))
	m.addIf(node.Aspects != 0, "aspects", strconv.Itoa(node.Aspects))
	m.addIf(node.Platform, "platform", "true")
	m.addIf(node.MovableFrog, "movable-frog", "true")
	if node.Coupled != nil && !partnerWritten {
		m.add("coupled", name(node.Coupled))
		m.addIf(node.CoupledOpposite, "opposite", "true")
	}
	m.addIf(len(node.Fouling) > 0, "fouling", list(node.Fouling, foulingText))
	if m = description(node, m); len(m) == 1 {
		return kind
	}
	return m.flow()
}

func foulingText(f facts.Fouling) string {
	if len(f.Protectors) == 0 {
		return name(f.Section)
	}
	return mapping{"section: " + name(f.Section), "unless: " + settingsText(f.Protectors)}.flow()
}

func settingsText(settings []facts.Setting) string {
	var m mapping
	for _, setting := range settings {
		m.add(name(setting.Node), quote(setting.Node.PositionWord(setting.Position)))
	}
	return m.flow()
}

func writeRoute(out io.Writer, route *facts.Route) {
	m := mapping{"from: " + name(route.Start), "to: " + name(route.Goal)}
	m.addIf(route.SourceID != "", "id", quote(route.SourceID))
	m.addIf(route.Shunting, "shunting", "true")
	m.addIf(len(route.Decisions) > 0, "points", settingsText(route.Decisions))
	m.addIf(route.Speed != 0, "speed", number(float64(route.Speed)))
	m.addIf(len(route.KeyLocks) > 0, "keys", list(route.KeyLocks, name))
	m.addIf(len(route.Secures()) > 0, "secures", list(route.Secures(), name))
	m.addFlank(route.Flank, "    ")
	if overlap := route.Overlap; overlap != nil {
		o := mapping{"to: " + name(overlap.End)}
		o.addIf(len(overlap.Decisions) > 0, "points", settingsText(overlap.Decisions))
		o.addIf(overlap.Release != 0, "release", overlap.Release.String())
		o.addIf(overlap.Speed != 0, "speed", number(float64(overlap.Speed)))
		o.addFlank(overlap.Flank, "      ")
		m = append(m, "overlap:"+o.block("      "))
	}
	m.addIf(len(route.Excludes) > 0, "excludes", list(route.Excludes, func(r *facts.Route) string { return quote(r.Name) }))
	fmt.Fprintf(out, "  %s:%s\n", quote(route.Name), m.block("    "))
}

// mapping is entries of the form "key: value".
type mapping []string

func (m *mapping) add(key, value string) { *m = append(*m, key+": "+value) }

func (m *mapping) addIf(wanted bool, key, value string) {
	if wanted {
		m.add(key, value)
	}
}

func (m *mapping) addFlank(flank []facts.Protection, indent string) {
	var items mapping
	for _, p := range flank {
		item := mapping{"by: " + name(p.By)}
		item.addIf(p.Position.IsEnd(), "position", quote(p.By.PositionWord(p.Position)))
		if p.For != nil {
			item.add("for", name(p.For))
		}
		item.add("space", list(p.Space, name))
		items = append(items, item.flow())
	}
	if len(items) > 0 {
		*m = append(*m, "flank:"+items.block(indent+"  - "))
	}
}

func (m mapping) flow() string { return "{" + strings.Join(m, ", ") + "}" }

func (m mapping) block(indent string) string { return "\n" + indent + strings.Join(m, "\n"+indent) }

func list[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

func name(node *facts.Node) string { return quote(node.Name) }

func number(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

var (
	plain = regexp.MustCompile(`^<?[\pL_][\pL\pN_./>-]*( [\pL\pN_./>-]+)*$`)
	// notText is what other YAML tools would not take for text.
	notText = regexp.MustCompile(`(?i)^(null|true|false|yes|no|on|off|y|n)$`)
)

// quote makes a YAML scalar. Go's escapes are a subset of YAML's.
func quote(text string) string {
	if plain.MatchString(text) && !notText.MatchString(text) {
		return text
	}
	return strconv.Quote(text)
}
