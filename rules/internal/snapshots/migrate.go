package snapshots

import (
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// edgeOfDetection is a fact of version 1 of the rules. Boundaries now say the same.
type edgeOfDetection struct {
	Section, Signal facts.Element
	OpenLine        bool
}

// Migrate decodes a working memory that earlier rules made, and fills the plant's elements from it. It returns what
// those rules were told or had decided, oldest first. What they derived, and what restates the station, is left out:
// the present rules make their own.
func Migrate(d *Desk, saved []StoredFact, version int) (kept []any, err error) {
	types := maps.Clone(LastingFacts)
	types["edge"] = typeOf[edgeOfDetection]
	memory, err := load(d.Plant, saved, types)
	if err != nil {
		return nil, err
	}
	for _, entry := range memory {
		switch entry.Fact.(type) {
		case facts.Element, *Detector, *Coupling, *Fouling, *Protector, *Site, *Boundary, *Turn, *Following, *Working, *edgeOfDetection:
		default:
			if len(entry.Supports) == 0 {
				kept = append(kept, entry.Fact)
			}
		}
	}
	if version == 1 {
		kept = fromVersion1(d, kept)
	}
	return kept, nil
}

// fromVersion1 works out what the first rules did not record, and takes the restrictive reading where it cannot.
func fromVersion1(d *Desk, kept []any) []any {
	var vehicles []any
	for _, element := range d.Elements {
		record := element.Record()
		record.Heard = element.Node().Kind.Groups()&^element.Undefined() | record.Forgotten
		if record.Reported.Stale || record.Doubts > 0 {
			record.Heard = element.Node().Kind.Groups()
		}
		if IsSection(element) && record.Reported.Occupancy == facts.Occupied {
			vehicles = append(vehicles, &Vehicle{Zone: element, Found: true})
		}
	}
	kept = slices.DeleteFunc(kept, func(fact any) bool {
		switch fact := fact.(type) {
		case *SetRoute:
			fact.Goal, fact.Cleared, fact.Custom = d.Of(fact.Route.Goal), true, d.Customs.CustomOf(fact.Route)
		case *Claim:
			if fact.Progress >= Reached {
				fact.Route.Head, fact.Route.IdleAt = max(fact.Route.Head, fact.Stage+1), fact.StandsAt
			}
			fact.Awaited = fact.Position.IsEnd() && !fact.Route.Locked
		case *Cause:
			if fact.Kind == TrainVanished && fact.Element != nil { // it is a lost place now
				fact.Element.Record().Presumed = true
				return true
			}
		}
		return false
	})
	return append(kept, vehicles...)
}
