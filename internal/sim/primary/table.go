package primary

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Row is a route's line in the route table.
type Row struct {
	*facts.Route
	Way      []Pass        // from the start signal up to the goal, which is left out
	Sections []*facts.Node // in running order; one that the route comes back to stands again
	Claims   []Claim
	Signals  []Signal
}

// Pass is a train's way through one element.
type Pass struct {
	Node     *facts.Node
	In, Out  facts.Port
	Position facts.Position
}

// Use is what a route wants an element or section for.
type Use uint8

// The uses. Space is only watched, and keeps no other route out.
const (
	Running Use = iota
	Overlap
	Flank
	Space
)

// Claim is one thing that a route holds. A signal is cleared if it is claimed for Running, and kept at stop for Flank.
type Claim struct {
	Node     *facts.Node
	Use      Use
	Position facts.Position
	facing   bool
	// until is the index of the section with which the claim is released, or withOverlap.
	until int
}

const withOverlap = -1

// Signal is one that the route clears.
type Signal struct {
	Node   *facts.Node
	beyond int // the index of the first section behind it
	waits  int // how many sections must be released first, where the route crosses its own path
}

// NewTable works out every route of a station.
func NewTable(station *facts.Station) ([]*Row, error) {
	var table []*Row
	for _, route := range station.Routes {
		row, err := newRow(route, 2*len(station.Elements))
		if err != nil {
			return nil, fmt.Errorf("route %s: %w", route.Name, err)
		}
		table = append(table, row)
	}
	return table, nil
}

func newRow(route *facts.Route, longest int) (*Row, error) {
	row := &Row{Route: route}
	way, err := follow(facts.Place{Node: route.Start, Port: facts.Front}, route.Decisions, longest, func(last Pass) bool {
		next := last.Node.Beyond(last.Out)
		return next.Node == route.Goal && next.Port != facts.Back
	})
	if err != nil {
		return nil, err
	}
	row.Way = way
	row.claimWay()
	row.findCrossings()
	row.claimFlank(route.Flank, false)
	if overlap := route.Overlap; overlap != nil {
		way, err := follow(route.Goal.Beyond(facts.Back), overlap.Decisions, longest, func(last Pass) bool { return last.Node == overlap.End })
		if err != nil {
			return nil, fmt.Errorf("overlap: %w", err)
		}
		for _, pass := range way {
			row.claimPass(pass, Overlap, withOverlap)
			for _, section := range pass.Node.Sections {
				row.claim(Claim{Node: section, Use: Overlap, until: withOverlap})
			}
		}
		row.claimFlank(overlap.Flank, true)
	}
	return row, nil
}

func follow(at facts.Place, decisions []facts.Setting, longest int, done func(last Pass) bool) ([]Pass, error) {
	var way []Pass
	for at.Node != nil && len(way) <= longest {
		pass := Pass{Node: at.Node, In: at.Port}
		ways := at.Node.Kind.Passages(at.Port)
		for _, option := range ways {
			if len(ways) == 1 || option.Position == facts.Decision(decisions, at.Node) {
				pass.Out, pass.Position = option.Out, option.Position
			}
		}
		if way = append(way, pass); done(pass) {
			return way, nil
		}
		at = at.Node.Beyond(pass.Out)
	}
	return nil, fmt.Errorf("it does not reach its end")
}

func (r *Row) claimWay() {
	for _, pass := range r.Way {
		for _, section := range pass.Node.SectionsFrom(pass.In) {
			if len(r.Sections) == 0 || r.Sections[len(r.Sections)-1] != section {
				r.claim(Claim{Node: section, Use: Running, until: len(r.Sections)})
				r.Sections = append(r.Sections, section)
			}
		}
		until := len(r.Sections) // what has no detection goes with the section after it
		if len(pass.Node.Sections) > 0 {
			until--
		}
		if pass.Node.Kind.IsSignal() && pass.In == facts.Front {
			r.Signals = append(r.Signals, Signal{Node: pass.Node, beyond: until})
			r.claim(Claim{Node: pass.Node, Use: Running, until: until})
		}
		r.claimPass(pass, Running, until)
	}
}

func (r *Row) claimPass(pass Pass, use Use, until int) {
	if kind := pass.Node.Kind; kind.IsTrack() || kind.Moves() || kind == facts.KindCrossing {
		r.claim(Claim{Node: pass.Node, Use: use, Position: pass.Position, facing: len(kind.Passages(pass.In)) > 1, until: until})
	}
}

// claim also takes a coupled partner, as flank.
func (r *Row) claim(claim Claim) {
	r.Claims = append(r.Claims, claim)
	if partner := (facts.Setting{Node: claim.Node, Position: claim.Position}).Partner(); partner.Node != nil {
		r.Claims = append(r.Claims, Claim{Node: partner.Node, Use: Flank, Position: partner.Position, until: claim.until})
	}
}

func (r *Row) findCrossings() {
	for second, section := range r.Sections {
		first := slices.Index(r.Sections, section)
		for i := range r.Signals {
			if signal := &r.Signals[i]; first < signal.beyond && signal.beyond <= second {
				signal.waits = max(signal.waits, first+1)
			}
		}
	}
}

func (r *Row) claimFlank(flank []facts.Protection, ofOverlap bool) {
	for _, protection := range flank {
		until := len(r.Sections)
		for _, claim := range r.Claims {
			if claim.Node == protection.For && claim.Use == Running {
				until = claim.until
			}
		}
		if ofOverlap {
			until = withOverlap
		}
		if protection.By.Kind != facts.KindTrackEnd {
			r.claim(Claim{Node: protection.By, Use: Flank, Position: protection.Position, until: until})
		}
		for _, section := range protection.Space {
			r.claim(Claim{Node: section, Use: Space, until: until})
		}
	}
}

// RunsOver tells an element of the route's own way.
func (r *Row) RunsOver(node *facts.Node) bool {
	return slices.ContainsFunc(r.Way, func(pass Pass) bool { return pass.Node == node })
}
