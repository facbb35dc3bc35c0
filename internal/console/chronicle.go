package console

import (
	"sort"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// chronicle knows when each step of a recording was, and which steps may have changed something.
type chronicle struct {
	stamps []stamp // of step 1 and on
	// eventful leaves out heartbeats, reports that repeat the last, and time that passes with nothing due.
	eventful []uint64
	reported map[reportedGroup]string
}

type stamp struct {
	time     int64 // never goes back
	sequence uint64
}

type reportedGroup struct {
	element string
	field   protoreflect.FieldNumber
}

const (
	bytesPerStamp = 24
	// mostReported bounds what a log of made-up names can fill.
	mostReported = 1 << 20
)

// add is told whether a deadline passed in the step.
func (c *chronicle) add(s step, due bool) {
	c.stamps = append(c.stamps, stamp{max(s.input.GetTimeUnixNano(), c.timeOf(s.number-1)), s.input.GetSequence()})
	status := s.input.GetStatus()
	sweeping := s.input.GetAllClear() != nil || s.input.GetFault() != nil || status.GetKazd() || raisesAlarm(s.outputs)
	if sweeping || c.reported == nil || len(c.reported) > mostReported { // each of which may undo earlier reports
		c.reported = map[reportedGroup]string{}
	}
	if c.isNews(status) || sweeping || due || s.noteworthy() || s.input.GetPrimaryVerdict() != nil {
		c.eventful = append(c.eventful, s.number)
	}
}

func raisesAlarm(outputs []*messages.Output) bool {
	for _, out := range outputs {
		if alarm := out.GetAlarm(); alarm != nil && !alarm.GetCleared() {
			return true
		}
	}
	return false
}

// isNews tells a report that differs in some group from the last of its element.
func (c *chronicle) isNews(status *messages.Status) (news bool) {
	if status == nil {
		return false
	}
	groups := 0
	status.ProtoReflect().Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		if field.Message() != nil {
			bits, _ := proto.Marshal(value.Message().Interface()) // the whole input has been marshalled
			group := reportedGroup{status.GetElement(), field.Number()}
			last, known := c.reported[group]
			groups, news, c.reported[group] = groups+1, news || !known || last != string(bits), string(bits)
		}
		return true
	})
	return news || groups == 0
}

// timeOf is 0 for step 0.
func (c *chronicle) timeOf(number uint64) int64 {
	if number == 0 {
		return 0
	}
	return c.stamps[number-1].time
}

// stepAt is the last step that is not after a moment.
func (c *chronicle) stepAt(moment *journal.Moment) uint64 {
	return uint64(sort.Search(len(c.stamps), func(i int) bool {
		return moment.Passed(&messages.Input{Sequence: c.stamps[i].sequence, TimeUnixNano: c.stamps[i].time}, c.stamps[0].time)
	}))
}

// eventfulAfter indexes eventful; it is its length if no later step is.
func (c *chronicle) eventfulAfter(number uint64) int {
	return sort.Search(len(c.eventful), func(i int) bool { return c.eventful[i] > number })
}

func (c *chronicle) isEventful(number uint64) bool {
	i := c.eventfulAfter(number)
	return i > 0 && c.eventful[i-1] == number
}

// traffic counts the eventful steps in each of so many equal parts of a span of milliseconds.
func (c *chronicle) traffic(from, to float64, parts int) []int {
	before := func(part int) int {
		limit := from + (to-from)*float64(part)/float64(parts)
		return sort.Search(len(c.eventful), func(i int) bool { return millisecondsOf(c.timeOf(c.eventful[i])) >= limit })
	}
	counts := make([]int, parts)
	for i := range counts {
		counts[i] = before(i+1) - before(i)
	}
	return counts
}

// millisecondsOf gives a time as the page counts it.
func millisecondsOf(unixNano int64) float64 { return float64(unixNano / int64(time.Millisecond)) }
