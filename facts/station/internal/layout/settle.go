package layout

import (
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Lengths in metres of the stub between a signal and a joint.
const (
	usualStub   = 50  // no warning up to here
	longestStub = 250 // beyond this too much track would go undetected
	rearStub    = 25  // a joint this close in front of a signal belongs to it
)

// Settle completes the detection, and tells whether the file's sections are used.
//
// A signal must stand at a section boundary, or a waiting train would occupy its
// own route. So the stub between a signal and its joint is taken out of the section.
// Sections that the file declares are always kept, since reports bear their names.
// Those that were only made from joints are dropped if many signals have no joint near.
func (l *Layout) Settle() bool {
	l.removeJoints()
	signals := slices.DeleteFunc(slices.Clone(l.nodes), func(node *facts.Node) bool { return !node.Kind.IsSignal() })
	var buried []*facts.Node
	var long []*facts.Node
	for _, signal := range signals {
		for _, section := range sectionsAcross(signal) {
			stub := l.stubOf(signal, section)
			if stub.length > longestStub {
				buried = append(buried, signal)
				continue
			}
			if stub.length > usualStub {
				long = append(long, signal)
			}
			for _, node := range stub.nodes {
				node.Sections = slices.DeleteFunc(node.Sections, func(s *facts.Node) bool { return s == section })
				l.stubs[node] = append(l.stubs[node], section)
			}
		}
	}
	if len(buried) > 1 && 3*len(buried) > len(signals) && !slices.ContainsFunc(l.sections, isDeclared) {
		l.DiscardSections("detection sections, since they do not end at the signals")
		buried, long = nil, nil
	}
	for _, signal := range buried {
		l.draft.Report(draft.Warning, "signal-inside-section", l.where[signal], nil,
			"signal %s has no section boundary near it, so a train that waits there occupies its own route", signal.Name)
	}
	for _, signal := range long {
		l.draft.Skipped(draft.Warning, "stretches of detection, over 50 m long, between a signal and the next joint", l.where[signal])
	}
	l.dropUnusedSections()
	l.undetected = len(l.sections) == 0
	return !l.undetected
}

// dropUnusedSections also forgets the lengths, which served to rank overlapping sections.
func (l *Layout) dropUnusedSections() {
	used := map[*facts.Node]bool{}
	for _, node := range l.nodes {
		for _, section := range node.Sections {
			used[section] = true
		}
		if len(node.Sections) == 0 {
			node.Sections = nil
		}
	}
	l.sections = slices.DeleteFunc(l.sections, func(section *facts.Node) bool {
		section.Length = 0
		if used[section] || isDeclared(section) {
			return false
		}
		delete(l.where, section)
		return true
	})
}

func isDeclared(section *facts.Node) bool { return section.SourceID != "" }

// RunsOverStubOf tells whether a way runs over track that Settle took out of a section.
func (l *Layout) RunsOverStubOf(way walk.Path, section *facts.Node) bool {
	return slices.ContainsFunc(way, func(step walk.Step) bool { return slices.Contains(l.stubs[step.Node], section) })
}

// Uses tells whether a section is part of the station, after Settle.
func (l *Layout) Uses(section *facts.Node) bool {
	_, known := l.where[section]
	return known && !l.undetected
}

// sectionsAcross lists the sections that lie on both sides of a signal.
func sectionsAcross(signal *facts.Node) []*facts.Node {
	before, after := pastSignals(signal.Beyond(facts.Front)).Node, pastSignals(signal.Beyond(facts.Back)).Node
	if before == nil || after == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(before.Sections), func(s *facts.Node) bool { return !slices.Contains(after.Sections, s) })
}

type stub struct {
	nodes  []*facts.Node
	length float64 // infinite if a point, derailer or crossing comes before the joint
}

func (l *Layout) stubOf(signal, section *facts.Node) stub {
	ahead, rear := l.toJoint(signal.Beyond(facts.Back), section), l.toJoint(signal.Beyond(facts.Front), section)
	if rear.length <= rearStub && rear.length < ahead.length {
		return rear
	}
	return ahead
}

func (l *Layout) toJoint(at facts.Place, section *facts.Node) stub {
	const mostNodes = 100 // also ends the walk round a ring
	var s stub
	for at = pastSignals(at); at.Node != nil && slices.Contains(at.Node.Sections, section); at = pastSignals(across(at)) {
		if !at.Node.Kind.IsTrack() || len(s.nodes) == mostNodes {
			return stub{length: math.Inf(1)}
		}
		piece := l.pieces[at.Node]
		s.nodes, s.length = append(s.nodes, at.Node), s.length+piece.To-piece.From
	}
	return s
}

func isAnySignal(node *facts.Node) bool {
	return node.Kind.IsSignal() || node.Kind == facts.KindVirtualSignal
}

func bearsWheels(node *facts.Node) bool { return !isAnySignal(node) && node.Kind != facts.KindTrackEnd }

// across is where a train arrives that passes a node with two ports.
func across(at facts.Place) facts.Place { return at.Node.Beyond(at.Node.Kind.Passages(at.Port)[0].Out) }

// pastSignals is the first place from here on that is not at a signal; nowhere on a ring of signals.
func pastSignals(at facts.Place) facts.Place {
	for first := at; at.Node != nil && isAnySignal(at.Node); {
		if at = across(at); at == first {
			return facts.Place{}
		}
	}
	return at
}
