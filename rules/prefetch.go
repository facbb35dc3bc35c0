package rules

import (
	"github.com/tappet-rail/tappet/facts"
)

// prefetcher is the scratch space of Prefetch.
type prefetcher struct {
	elements []facts.Element
	facts    []any // the same
	sum      int   // of what it has read, so that the compiler keeps the reads
}

// Prefetch is a hint that notifications for the named elements come next. It changes no result.
//
// In a large station a step spends most of its time waiting for memory, one record after the other.
// The records of a few dozen elements can be fetched side by side.
func (c *Channel) Prefetch(names [][]byte) {
	p := &c.prefetcher
	p.elements, p.facts = p.elements[:0], p.facts[:0]
	for _, name := range names {
		to := c.desk.Addresses[string(name)]
		if to.SoleSection != nil {
			p.elements = append(p.elements, to.SoleSection)
		}
		if to.Element != nil && (to.SoleSection == nil || to.Own&facts.DetectionGroups != 0) {
			p.elements = append(p.elements, to.Element)
		}
	}
	for _, element := range p.elements {
		record := element.Record()
		p.sum += record.Doubts + len(record.Reporters[1]) + len(record.Reporters[5]) + len(record.Reporters[7])
		p.facts = append(p.facts, element)
	}
	c.session.Prefetch(p.facts...)
}
