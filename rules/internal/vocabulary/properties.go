package vocabulary

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// Most reports are of lamps, interlock or route usage, and few rules ask about those. A condition that
// Reads(Essentials) sleeps through such a report. Its rule's action must then not read them either.
// Any other change of an element, and a state that becomes defined or undefined, wakes every rule.
var (
	Essentials  = NewProperty("essentials", essentialsOf)
	Particulars = NewProperty("particulars", func(e facts.Element) [3]uint8 {
		state := e.Record().Reported
		return [...]uint8{uint8(state.Lamps), uint8(state.Interlock), uint8(state.Usage)}
	})
)

// ParticularGroups are the states that count as particulars.
const ParticularGroups = facts.LampGroup | facts.InterlockGroup | facts.UsageGroup

type essentials struct {
	record    facts.Record
	undefined facts.Groups
}

func essentialsOf(e facts.Element) essentials {
	record := *e.Record()
	record.Reported.Lamps, record.Reported.Interlock, record.Reported.Usage = 0, 0, 0
	return essentials{record, e.Undefined()}
}
