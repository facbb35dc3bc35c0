package station

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/practice"
)

// Hash is the SHA-256, in hex, of what a station means: its elements, sections,
// links, routes, equipment and practice, in order. It does not depend on the file's format, nor on
// the station's name, source ids or drawing, and it is the same in every release.
func Hash(s *facts.Station) string {
	h := sha256.New()
	hashTrackwork(h, s)
	hashEquipment(h, s)
	fmt.Fprint(h, practice.Hash(s.Practice))
	return hex.EncodeToString(h.Sum(nil))
}

// HasHash tells whether a stored hash is the station's. The first release read no
// equipment and no speeds, so the hash that it took of the same file counts too.
func HasHash(s *facts.Station, hash string) bool {
	h := sha256.New()
	hashTrackwork(h, s)
	return len(s.Practice) == 0 && hash == hex.EncodeToString(h.Sum(nil)) || hash == Hash(s)
}

func hashTrackwork(h io.Writer, s *facts.Station) {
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
}

// hashEquipment writes nothing for a station that has no equipment, speeds or counts of aspects.
func hashEquipment(h io.Writer, s *facts.Station) {
	for _, node := range s.Equipment {
		e := node.Equipment
		fmt.Fprintf(h, "equipment %s %s %s %d %d %s %t\n", label(node), node.Kind, e.Control, e.ClosingTime, e.LongestShut, label(e.Opposite), e.OneWay)
		hashNodes(h, "on", e.On)
		hashNodes(h, "signal", e.Signals)
		hashNodes(h, "island", e.Island)
		hashSettings(h, e.Proves)
	}
	for _, e := range s.Elements {
		if e.Aspects != 0 {
			fmt.Fprintf(h, "aspects %s %d\n", label(e), e.Aspects)
		}
	}
	for _, r := range s.Routes {
		if r.Speed != 0 {
			fmt.Fprintf(h, "speed %s %d\n", counted(r.Name), r.Speed)
		}
		if r.Overlap != nil && r.Overlap.Speed != 0 {
			fmt.Fprintf(h, "overlap-speed %s %d\n", counted(r.Name), r.Overlap.Speed)
		}
		hashNodes(h, "key "+counted(r.Name), r.KeyLocks)
		hashNodes(h, "secures "+counted(r.Name), r.Secures())
	}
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
