package engine

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// WriteDOT draws the network for Graphviz: the alpha nodes and the joins that rules share, and the rest of each chain.
// Given the names of rules, it draws only those and what feeds them.
func (b *RuleBase) WriteDOT(w io.Writer, ruleNames ...string) error {
	for _, name := range ruleNames {
		if b.byName[name] == nil {
			return fmt.Errorf("there is no rule %q", name)
		}
	}
	d := &drawing{names: map[any]string{}}
	d.text.WriteString("digraph rules {\n\trankdir=LR\n" +
		"\tnode [fontname=\"Helvetica\" fontsize=10 shape=box style=filled fillcolor=white]\n" +
		"\tedge [fontname=\"Helvetica\" fontsize=9]\n")
	for _, r := range b.rules {
		if len(ruleNames) == 0 || slices.Contains(ruleNames, r.name) {
			end := d.chain(r.start)
			d.edge(end, d.vertex(r, r.name, `shape=note fillcolor="#fde9b8"`), "")
		}
	}
	d.text.WriteString("}\n")
	_, err := io.WriteString(w, d.text.String())
	return err
}

type drawing struct {
	text  strings.Builder
	names map[any]string // of the vertices drawn so far
}

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")

func (d *drawing) vertex(part any, label, style string) string {
	d.names[part] = fmt.Sprint("n", len(d.names))
	fmt.Fprintf(&d.text, "\t%s [label=\"%s\" %s]\n", d.names[part], dotEscapes.Replace(label), style)
	return d.names[part]
}

func (d *drawing) edge(from, to, style string) {
	if from != "" {
		fmt.Fprintf(&d.text, "\t%s -> %s [%s]\n", from, to, style)
	}
}

// chain draws the nodes after start, and returns the name of the last.
func (d *drawing) chain(start *node) string {
	last := d.names[start.prev.drawnAs()]
	for n := start.next; n != nil; n = n.next {
		if name, drawn := d.names[n.drawnAs()]; drawn {
			last = name
			continue
		}
		name := d.vertex(n.drawnAs(), n.caption(), `style="filled,rounded" fillcolor="#e3f1df"`)
		d.edge(last, name, "penwidth=2")
		switch {
		case n.memory != nil:
			d.edge(d.memory(n.memory), name, "")
		case n.target != nil:
			d.edge(d.factType(n.typ), name, "style=dashed")
		}
		for _, inner := range n.chains {
			d.edge(d.chain(inner), name, "style=dotted penwidth=2")
		}
		last = name
	}
	return last
}

func (n *node) drawnAs() *node {
	if n != nil && n.runsAs != nil {
		return n.runsAs
	}
	return n
}

// caption names a node and the conditions that are left to it.
func (n *node) caption() string {
	lines := []string{strings.TrimSpace(string(quantifiers[n.op]) + " " + n.reducer.name), n.label}
	if n.or {
		lines[0] = string(QuantifierOr)
	}
	for _, c := range n.conds {
		if c.relation != nil || n.memory == nil {
			lines = append(lines, c.label)
		}
	}
	return strings.Join(slices.DeleteFunc(slices.Compact(lines), func(line string) bool { return line == "" }), "\n")
}

func (d *drawing) factType(typ *factType) string {
	if name, drawn := d.names[typ]; drawn {
		return name
	}
	return d.vertex(typ, typeName(typ.goType), `fillcolor="#d6e6f7"`)
}

// memory draws the path of tests to a memory, and the memory itself if it has keys.
func (d *drawing) memory(m *memory) string {
	last := d.factType(m.typ)
	for _, a := range m.path {
		if d.names[a] == "" {
			d.edge(last, d.vertex(a, a.cond.label, "shape=ellipse"), "")
		}
		last = d.names[a]
	}
	if m.key.words == nil && m.bounds == (bounds{}) {
		return last
	}
	if d.names[m] == "" {
		d.edge(last, d.vertex(m, "index", "shape=cylinder"), "")
	}
	return d.names[m]
}
