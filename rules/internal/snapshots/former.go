package snapshots

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Former is what a working memory of any version forbade and held. It is read without the station, so it has only names.
type Former struct {
	Blocks, Locks, Lost []string
	Bars                map[string]string // why, by point
	Routes              []*FormerRoute    // in the order in which they were set
}

// ReadFormer passes over every fact and field that it has no use for.
func ReadFormer(saved []StoredFact) (*Former, error) {
	r := formerReader{Former: &Former{Bars: map[string]string{}}, routes: map[int]*FormerRoute{}, order: map[*FormerRoute]facts.Ticket{}}
	// A claim may be older than its route, if that has been modified since.
	for _, readers := range []map[string]func(int, StoredFact) error{
		{elementType: r.element, "vehicle": r.vehicle, "cause": r.cause, "route": r.route}, {"claim": r.claim, "despatch": r.despatch},
	} {
		for number, fact := range saved {
			if read := readers[fact.Type]; read != nil && len(fact.Fields) > 0 {
				if err := read(number, fact); err != nil {
					return nil, fmt.Errorf("fact %d, a %s: %w", number, fact.Type, err)
				}
			}
		}
	}
	slices.SortStableFunc(r.Routes, func(a, b *FormerRoute) int { return cmp.Compare(r.order[a], r.order[b]) })
	for _, names := range []*[]string{&r.Blocks, &r.Locks, &r.Lost} {
		*names = slices.Compact(slices.Sorted(slices.Values(*names)))
	}
	return r.Former, nil
}

type formerReader struct {
	*Former
	routes map[int]*FormerRoute
	order  map[*FormerRoute]facts.Ticket
}

// nameIn undoes nodeKey.
func nameIn(key string) string {
	_, name, _ := strings.Cut(key, ":")
	return name
}

func (r formerReader) element(_ int, fact StoredFact) error {
	var record struct {
		Blocked, Locked, Presumed bool
		Barred                    string
		Reported                  struct{ Position facts.Position }
	}
	err, name := json.Unmarshal(fact.Fields, &record), nameIn(fact.Element)
	for list, is := range map[*[]string]bool{&r.Blocks: record.Blocked, &r.Locks: record.Locked, &r.Lost: record.Presumed} {
		if is {
			*list = append(*list, name)
		}
	}
	if record.Barred != "" || record.Reported.Position == facts.Trailed { // version 1 had no bars
		r.Bars[name] = cmp.Or(record.Barred, PointTrailed)
	}
	return err
}

func (r formerReader) vehicle(_ int, fact StoredFact) error {
	var vehicle struct {
		Zone string
		Is   Whereabouts
	}
	err := json.Unmarshal(fact.Fields, &vehicle)
	if vehicle.Is == Missing { // no late report can account for it now
		r.Lost = append(r.Lost, nameIn(vehicle.Zone))
	}
	return err
}

// cause finds the lost vehicles of version 1, which had only an alarm for them.
func (r formerReader) cause(_ int, fact StoredFact) error {
	var cause struct{ Kind, Element string }
	err := json.Unmarshal(fact.Fields, &cause)
	if cause.Kind == TrainVanished && cause.Element != "" {
		r.Lost = append(r.Lost, nameIn(cause.Element))
	}
	return err
}

// despatch finds the trains that a line block has not taken, and that no route accounts for any more.
func (r formerReader) despatch(_ int, fact StoredFact) error {
	var despatch struct {
		Block   string
		Command facts.Ticket
		OnLine  bool
	}
	err := json.Unmarshal(fact.Fields, &despatch)
	if !despatch.OnLine && !slices.ContainsFunc(r.Routes, func(route *FormerRoute) bool { return r.order[route] == despatch.Command }) {
		r.Lost = append(r.Lost, nameIn(despatch.Block))
	}
	return err
}

func (r formerReader) route(number int, fact StoredFact) error {
	var stored struct {
		FormerRoute
		Route   json.RawMessage
		Command facts.Ticket
	}
	if err := json.Unmarshal(fact.Fields, &stored); err != nil {
		return err
	}
	route := &stored.FormerRoute
	if json.Unmarshal(stored.Route, &route.Name) != nil {
		var way struct {
			Name string
			FormerWay
		}
		if err := json.Unmarshal(stored.Route, &way); err != nil {
			return err
		}
		way.Start, way.Goal = nameIn(way.Start), nameIn(way.Goal)
		for i, decision := range way.Decisions {
			way.Decisions[i].Node = nameIn(decision.Node)
		}
		route.Name, route.Way = way.Name, &way.FormerWay
	}
	r.Routes, r.routes[number], r.order[route] = append(r.Routes, route), route, stored.Command
	return nil
}

func (r formerReader) claim(_ int, fact StoredFact) error {
	var stored struct {
		FormerClaim
		Route int
	}
	if err := json.Unmarshal(fact.Fields, &stored); err != nil {
		return err
	}
	route, claim := r.routes[stored.Route], stored.FormerClaim
	if route == nil {
		return fmt.Errorf("fact %d is no route", stored.Route)
	}
	claim.Element, claim.IsSection = nameIn(claim.Element), strings.HasPrefix(claim.Element, "s:")
	route.Claims = append(route.Claims, claim)
	return nil
}
