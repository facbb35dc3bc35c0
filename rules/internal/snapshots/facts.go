package snapshots

import (
	"encoding/json"
	"fmt"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/rules/internal/advice"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// StoredFact is a fact as a snapshot holds it.
type StoredFact struct {
	Type     string          `json:"type"`
	Element  string          `json:"element,omitempty"`
	Fields   json.RawMessage `json:"fields,omitempty"`
	Supports []savedSupport  `json:"supports,omitempty"` // of a logical fact
}

type savedSupport struct {
	Rule  string `json:"rule"`
	Facts []int  `json:"facts"`
}

// LastingFacts are the types of fact that can outlast a step, besides the elements.
var LastingFacts = factTypes{
	"detector": typeOf[Detector], "coupling": typeOf[Coupling], "fouling": typeOf[Fouling], "protector": typeOf[Protector],
	"boundary": typeOf[Boundary], "turn": typeOf[Turn], "following": typeOf[Following], "working": typeOf[Working],
	"vehicle": typeOf[Vehicle], "passing": typeOf[Passing], "warrant": typeOf[Warrant], "threat": typeOf[Threat],
	"unsettled": typeOf[Unsettled], "asked": typeOf[Asked], "wandering": typeOf[Wandering],
	"site": typeOf[Site], "reliance": typeOf[Reliance], "spell": typeOf[Spell], "traverse": typeOf[Traverse], "despatch": typeOf[Despatch],
	"proof": typeOf[Proof], "outlook": typeOf[Outlook], "four-aspects": typeOf[FourAspects],
	"request": typeOf[Request], "token": typeOf[facts.Token], "finding": typeOf[facts.Finding], "arrival": typeOf[Arrival],
	"last-abort": typeOf[LastAbort], "route": typeOf[SetRoute], "claim": typeOf[Claim], "objection": typeOf[Objection],
	"permit": typeOf[Permit], "consent": typeOf[Consent], "need": typeOf[Need], "move-check": typeOf[MoveCheck],
	"movable": typeOf[Movable], "hindrance": typeOf[Hindrance], "overdue": typeOf[Overdue], "throw": typeOf[ThrowOrder],
	"train": typeOf[advice.Train], "cause": typeOf[Cause], "alarm": typeOf[Alarm], "source": typeOf[Source],
	"last-ruling": typeOf[LastRuling], "awaited-verdict": typeOf[AwaitedVerdict], "primary-verdict": typeOf[PrimaryVerdict],
}

// SaveFacts encodes a working memory.
func SaveFacts(p *Plant, memory []SavedFact) ([]StoredFact, error) {
	encoder := newFactEncoder(p, memory)
	saved := make([]StoredFact, len(memory))
	for i, entry := range memory {
		var err error
		if saved[i], err = encoder.encode(entry.Fact); err != nil {
			return nil, err
		}
		for _, support := range entry.Supports {
			saved[i].Supports = append(saved[i].Supports, savedSupport{support.Rule, support.Facts})
		}
	}
	return saved, nil
}

// LoadFacts decodes one, and fills the plant's elements from it.
func LoadFacts(p *Plant, saved []StoredFact) ([]SavedFact, error) {
	return load(p, saved, LastingFacts)
}

func load(p *Plant, saved []StoredFact, types factTypes) ([]SavedFact, error) {
	decoder, err := newFactDecoder(p, saved, types)
	if err != nil {
		return nil, err
	}
	memory := make([]SavedFact, len(saved))
	for i, entry := range saved {
		if memory[i].Fact, err = decoder.decode(i, entry); err != nil {
			return nil, fmt.Errorf("fact %d, a %s: %w", i, entry.Type, err)
		}
		for _, support := range entry.Supports {
			memory[i].Supports = append(memory[i].Supports, Support{Rule: support.Rule, Facts: support.Facts})
		}
	}
	return memory, nil
}

// TakeOut removes the facts of a type, on which no logical fact rests, and numbers the rest anew.
func TakeOut[T any](memory []SavedFact) (rest []SavedFact, taken []T) {
	numbers := make([]int, len(memory))
	for i, entry := range memory {
		numbers[i] = len(rest)
		if fact, is := entry.Fact.(T); is {
			taken = append(taken, fact)
		} else {
			rest = append(rest, entry)
		}
	}
	for _, entry := range rest {
		for _, support := range entry.Supports {
			for i, number := range support.Facts {
				if number >= 0 && number < len(numbers) {
					support.Facts[i] = numbers[number]
				}
			}
		}
	}
	return rest, taken
}
