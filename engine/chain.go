package engine

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// A Chain is an explanation laid out flat: the firing first, then its causes, then theirs, each once.
type Chain []Link

// A Link is one firing of a [Chain].
type Link struct {
	Number  int       `json:"number"` // its place in the chain, from 1
	Rule    string    `json:"rule"`
	At      time.Time `json:"at,omitzero"`
	Reasons []Reason  `json:"reasons"` // with CauseNumber set
}

// Chain follows the causes for at most depth firings, or with 0 all the way back to the input.
func (e *Explanation) Chain(depth int) Chain {
	queue, numbers, depths := []*Explanation{e}, map[*Explanation]int{e: 1}, map[*Explanation]int{e: 1}
	var chain Chain
	for len(chain) < len(queue) {
		firing := queue[len(chain)]
		reasons := rewriteEvidence(firing.Reasons, func(fact *Evidence) {
			if fact.Cause == nil {
				return
			}
			if numbers[fact.Cause] == 0 && depths[firing] != depth {
				queue = append(queue, fact.Cause)
				numbers[fact.Cause], depths[fact.Cause] = len(queue), depths[firing]+1
			}
			fact.CauseNumber = numbers[fact.Cause]
		})
		chain = append(chain, Link{len(chain) + 1, firing.Rule, firing.At, reasons})
	}
	return chain
}

// rewriteEvidence returns a copy of reasons in which each fact has gone through change.
func rewriteEvidence(reasons []Reason, change func(*Evidence)) []Reason {
	copied := make([]Reason, len(reasons))
	for i, reason := range reasons {
		copied[i], copied[i].Facts = reason, nil
		for _, fact := range reason.Facts {
			change(&fact)
			copied[i].Facts = append(copied[i].Facts, fact)
		}
	}
	return copied
}

// String renders the whole chain.
func (e *Explanation) String() string { return e.Chain(0).String() }

// MarshalJSON writes the whole chain. Nested, a cause that many facts share would be repeated for each.
func (e *Explanation) MarshalJSON() ([]byte, error) { return json.Marshal(e.Chain(0)) }

// String renders each firing with its conditions, and under each condition the facts that met it.
func (c Chain) String() string {
	var lines []string
	for _, link := range c {
		lines = append(lines, fmt.Sprintf("[%d] rule %s", link.Number, link.Rule))
		for _, reason := range link.Reasons {
			lines = append(lines, "    "+reason.heading())
			for _, fact := range reason.Facts {
				lines = append(lines, "      "+fact.Text+fact.origin())
			}
		}
	}
	return strings.Join(lines, "\n")
}

func (e Evidence) origin() string {
	switch {
	case e.CauseNumber > 0:
		return fmt.Sprintf(" <- [%d]", e.CauseNumber)
	case e.CauseRule != "":
		return " <- rule " + e.CauseRule
	case e.Input:
		return " <- input"
	default:
		return ""
	}
}
