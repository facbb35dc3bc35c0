package station

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"

	"github.com/tappet-rail/tappet/facts"
)

// Hash is the SHA-256, in hex, of what a station means: its elements, sections,
// links and routes, in order. It does not depend on the file's format, nor on the
// station's name, source ids or drawing, and it is the same in every release.
func Hash(s *facts.Station) string {
	h := sha256.New()
	for _, section := range s.Sections {
		fmt.Fprintf(h, "section %s %v\n", label(section), section.Length)
	}
	for _, e := range s.Elements {
		fmt.Fprintf(h, "element %s %s %v %t %s %s %t %s %t\n", label(e), e.Kind, e.Length, e.Open,
			counted(e.LeftWord), counted(e.RightWord), e.MovableFrog, label(e.Coupled), e.CoupledOpposite)
		if e.Platform {
			fmt.Fprintln(h, "platform")
		}
		hashNodes(h, "in", e.Sections)
		for _, port := range e.Kind.Ports() {
			fmt.Fprintf(h, "link %s %s\n", label(e.Beyond(port).Node), e.Beyond(port).Port)
		}
		for _, fouling := range e.Fouling {
			fmt.Fprintf(h, "fouling %s\n", label(fouling.Section))
			hashSettings(h, fouling.Protectors)
		}
	}
	for _, r := range s.Routes {
		fmt.Fprintf(h, "route %s %t %s %s\n", counted(r.Name), r.Shunting, label(r.Start), label(r.Goal))
		hashSettings(h, r.Decisions)
		hashFlank(h, r.Flank)
		for _, other := range r.Excludes { // the other conflicts follow from the rest
			fmt.Fprintf(h, "excludes %s\n", counted(other.Name))
		}
		if o := r.Overlap; o != nil {
			fmt.Fprintf(h, "overlap %s %d\n", label(o.End), o.Release)
			hashSettings(h, o.Decisions)
			hashFlank(h, o.Flank)
		}
	}
	return hex.EncodeToString(h.Sum(nil))
}

// counted keeps one name from running into the next.
func counted(text string) string { return fmt.Sprintf("%d:%s", len(text), text) }

func label(node *facts.Node) string {
	if node == nil {
		return "-"
	}
	return counted(node.Name)
}

func hashNodes(h io.Writer, role string, nodes []*facts.Node) {
	for _, node := range nodes {
		fmt.Fprintf(h, "%s %s\n", role, label(node))
	}
}

func hashSettings(h io.Writer, settings []facts.Setting) {
	for _, setting := range settings {
		fmt.Fprintf(h, "set %s %s\n", label(setting.Node), setting.Position)
	}
}

func hashFlank(h io.Writer, flank []facts.Protection) {
	for _, p := range flank {
		fmt.Fprintf(h, "flank %s %s %s\n", label(p.By), p.Position, label(p.For))
		hashNodes(h, "space", p.Space)
	}
}
