package vocabulary

import (
	"math/bits"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Self is the subject of the alarms about Tappet.
const Self = "tappet"

// Source is a field controller or the primary, under supervision.
type source struct {
	Name     string
	Number   uint64 // of its last message; 0 if there is none to go by
	Deadline time.Time
	Silent   bool
}

// Heard says that the input came from a source.
type heard struct {
	Source    string
	Number    uint64
	Heartbeat bool
}

// InputFault says that inputs may be missing, or that this is over.
type inputFault struct {
	Cause string
	Ended bool
}

// The words about faults and sources.
var (
	FaultInForce      = EventOf(InputFaultAlarm)
	PrimarySupervised = Test("is the primary", func(s *Source) bool { return s.Name == messages.PrimarySource })
)

// InOrderFor tells whether the message has the number that its source was due to send.
func (h *Heard) InOrderFor(s *Source) bool {
	return h.Number == 0 || s.Number == 0 || h.Number == s.Number+1
}

// IsOldFor tells a repeated or overtaken message. Number 1 is a restart.
func (h *Heard) IsOldFor(s *Source) bool { return h.Number > 1 && h.Number <= s.Number }

// Notification is a status notification, with its bits aggregated into states.
type notification struct {
	Name    string
	Element facts.Element // nil if the name is unknown
	Source  string
	Groups  facts.Groups // that it carries
	States  facts.State
	BadWord string // a position word that the element does not know
	Foreign string // a sort of position that the element lacks, such as a road or a key

	Misfits     facts.Groups // that neither the element nor its sections have
	ForSections facts.Groups // that go on to the element's sections
	Revives     bool         // it is up to date, and the element's last report was not
}

// AllClear stands for a report from every element.
type allClear struct{ Source string }

// IsReport marks it as an input that counts only if its source's numbers are in order.
func (*Notification) IsReport() {}

// IsReport marks it as an input that counts only if its source's numbers are in order.
func (*AllClear) IsReport() {}

// Reports matches a notification that is up to date and carries a group.
func Reports(group facts.Groups) Cond[*Notification] {
	return reportTests[bits.TrailingZeros8(uint8(group))]
}

// reportTests are made once, so that the rules share them.
var reportTests = func() (tests [8]Cond[*Notification]) {
	for i := range tests {
		group := facts.Groups(1 << i)
		tests[i] = Test("reports "+group.String(), func(n *Notification) bool { return n.Groups&group != 0 && !n.States.Stale })
	}
	return tests
}()

// ReportedOn matches the element that a notification is about.
func ReportedOn[T any](n Var[*Notification]) Cond[T] {
	return Is[T]("is the subject of the notification", n, func(n *Notification) facts.Element { return n.Element })
}

// AboutWord names an unknown position word, if there is one.
func (n *Notification) AboutWord() string {
	if n.BadWord == "" {
		return ""
	}
	return ", and " + n.BadWord + " is no status word"
}

// PositionChoice lists a point's two positions.
func PositionChoice(node *facts.Node) string {
	return "it lies " + node.PositionWord(facts.Left) + " or " + node.PositionWord(facts.Right)
}

// ReportsOccupancy matches a notification that says free, or occupied.
func ReportsOccupancy(state facts.FreeOccupied) Cond[*Notification] {
	return And(Reports(facts.OccupancyGroup), Has("says "+state.String(), reportedOccupancy, state))
}

func reportedOccupancy(n *Notification) facts.FreeOccupied { return n.States.Occupancy }
