package logic

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Graphviz reads entities such as &lt; even in a plain label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// DOT draws the formula's BDD for Graphviz, with one node for each test of an attribute. N edges are dashed.
func (s *Space) DOT(f *Formula, maxNodes int) (string, error) {
	root := s.compile(f)
	var lines strings.Builder
	ranks := make([][]string, len(s.attributes)+1)
	names := map[bdd.Ref]string{}
	var draw func(r bdd.Ref) string
	draw = func(r bdd.Ref) string {
		if names[r] != "" || len(names) > maxNodes {
			return names[r]
		}
		name, i := fmt.Sprintf("n%d", len(names)), s.tested(r)
		names[r], ranks[i] = name, append(ranks[i], name)
		if r <= bdd.True {
			fmt.Fprintf(&lines, "  %s [label=%q, shape=box];\n", name, "NY"[r:r+1])
			return name
		}
		a := s.attributes[i]
		fmt.Fprintf(&lines, "  %s [label=\"%s\"];\n", name, dotEscapes.Replace(a.Name))
		for _, b := range s.branches(r) {
			next, style := draw(b.next), "solid"
			if a.Kind == Boolean && b.values.Has(0) {
				style = "dashed"
			}
			fmt.Fprintf(&lines, "  %s -> %s [label=\" %s\", style=%s];\n", name, next, dotEscapes.Replace(a.Cell(b.values)), style)
		}
		return name
	}
	if err := s.failure(); err != nil {
		return "", err
	}
	if draw(root); len(names) > maxNodes {
		return "", tooLarge("the drawing has more than the limit of %d nodes", maxNodes)
	}
	for _, rank := range ranks {
		if len(rank) > 1 {
			fmt.Fprintf(&lines, "  { rank=same; %s }\n", strings.Join(rank, "; "))
		}
	}
	return "digraph bdd {\n  node [fontname=\"Helvetica\"];\n  edge [fontname=\"Helvetica\"];\n" + lines.String() + "}\n", s.failure()
}
