package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Base returns the compiled railway rules, to list or draw.
func Base() (*engine.RuleBase, error) { return ruleBase() }

// A Trace is one step with its reasons.
type Trace struct {
	Outputs []*messages.Output
	Firings []*engine.Explanation // in order
	// Senders has, for each output, the firing that sent it. That is nil while the rules have failed.
	Senders []*engine.Explanation
}

// Trace is [Channel.Step], and says why each rule fired. The causes reach back to the first Trace: from
// then on the channel records them, and is slower.
func (c *Channel) Trace(in *messages.Input) Trace {
	var (
		trace  Trace
		before []int // the number of outputs when each firing began
	)
	standing := c.options.Listener
	var listener engine.Listener
	if standing != nil {
		listener = *standing
	}
	listener.Firing = func(f *engine.Firing) {
		trace.Firings, before = append(trace.Firings, f.Why()), append(before, len(c.desk.Outputs)+c.adviser.Said())
		if standing != nil && standing.Firing != nil {
			standing.Firing(f)
		}
	}
	c.session.SetExplain(true)
	c.adviser.Session.SetExplain(true)
	c.listen(&listener)
	trace.Outputs = c.Step(in)
	c.listen(standing)

	trace.Senders = make([]*engine.Explanation, len(trace.Outputs))
	for i := range trace.Senders {
		if after, _ := slices.BinarySearch(before, i+1); after > 0 && !c.halted {
			trace.Senders[i] = trace.Firings[after-1]
		}
	}
	return trace
}

func (c *Channel) listen(listener *engine.Listener) {
	c.session.SetListener(listener)
	c.adviser.Session.SetListener(listener)
}

// describe renders a fact for explanations: an element with its states, and any other by its fields.
func describe(fact any) string {
	switch fact := fact.(type) {
	case facts.Element:
		return describeElement(fact)
	case *vocabulary.Claim:
		return fmt.Sprintf("claim on %v, %v", fact.Element, fact)
	default:
		return engine.Describe(fact)
	}
}

func describeElement(element facts.Element) string {
	state := element.State()
	var words []string
	if state.Stale {
		words = append(words, "stale")
	}
	for _, part := range []struct {
		group facts.Groups
		value fmt.Stringer
	}{
		{facts.OccupancyGroup, state.Occupancy}, {facts.PositionGroup, state.Position}, {facts.AspectGroup, state.Aspect},
		{facts.LampGroup, state.Lamps}, {facts.SingleLockGroup, state.SingleLock}, {facts.InterlockGroup, state.Interlock},
		{facts.InterdictionGroup, state.Interdiction}, {facts.UsageGroup, state.Usage},
	} {
		switch {
		case element.Undefined()&part.group != 0:
			words = append(words, part.group.String()+" undefined")
		case part.group == facts.PositionGroup && state.Position.IsEnd():
			words = append(words, element.Node().PositionWord(state.Position))
		case element.Node().Kind.Groups()&part.group != 0:
			words = append(words, part.value.String())
		}
	}
	if len(words) == 0 {
		return engine.Describe(element)
	}
	return fmt.Sprintf("%s (%s)", engine.Describe(element), strings.Join(words, ", "))
}
