// Package finish turns the draft of any format into a station that the rules can rely on.
package finish

import (
	"cmp"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/derive"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Defaults for deriving.
const (
	DefaultOverlapLength = 200.0
	DefaultMaxRoutes     = 20_000
)

// Options are those of station.Options.
type Options struct {
	Derive        bool
	OverlapLength *float64
	MaxRoutes     int
}

// Station finishes d.Station in place. file is for messages.
func Station(d *draft.Draft, file draft.Location, options Options) error {
	s := d.Station
	switch {
	case len(s.Elements) == 0:
		return file.Errorf("the file has no track elements")
	case len(s.Elements)+len(s.Sections)+len(s.Equipment) > draft.MaxElements:
		return file.Errorf("more than the limit of %d elements and sections", draft.MaxElements)
	case len(s.Routes) > draft.MaxRoutes:
		return file.Errorf("more than the limit of %d routes", draft.MaxRoutes)
	}
	if err := nameNodes(d); err != nil {
		return err
	}
	closeEnds(d)
	settleDetection(d)
	settleEquipment(s)
	if options.Derive || !declaresRoutes(d) {
		if err := deriveRoutes(d, file, options); err != nil {
			return err
		}
	}
	if err := nameRoutes(d); err != nil {
		return err
	}
	courses, err := walkRoutes(d)
	if err != nil {
		return err
	}
	equipRoutes(d, courses)
	return findConflicts(d, file, courses)
}

func isBrokenRoute(f draft.Finding) bool { return f.Kind == draft.BrokenRoute }

func declaresRoutes(d *draft.Draft) bool {
	return d.HasRouteTable || len(d.Station.Routes) > 0 || slices.ContainsFunc(d.Findings, isBrokenRoute)
}

func deriveRoutes(d *draft.Draft, file draft.Location, options Options) error {
	overlapLength := cmp.Or(options.OverlapLength, d.OverlapLength, new(DefaultOverlapLength))
	routes, thinned, err := derive.Routes(d.Station, derive.Options{
		OverlapLength: *overlapLength, MaxRoutes: min(cmp.Or(options.MaxRoutes, DefaultMaxRoutes), draft.MaxRoutes), Markers: d.Markers,
	})
	if err != nil {
		return file.Errorf("%w", err)
	}
	for _, declared := range d.Station.Routes {
		d.Skipped(draft.Warning, "declared routes, in favour of derived ones", d.Claims[declared].At)
	}
	d.Station.Routes, d.ListsConflicts, d.ListsFlank, d.Derived = nil, false, false, true
	d.Findings = slices.DeleteFunc(d.Findings, func(f draft.Finding) bool { return isBrokenRoute(f) || len(f.Routes) > 0 })
	for _, signal := range thinned {
		d.Report(draft.Warning, "too-many-ways", d.Where[signal], nil,
			"signal %s has more than %d ways on, so only the %d best to each goal are derived; declare any other that is used", signal.Name, derive.MostWays, derive.BestWays)
	}
	for _, route := range routes {
		if len(d.Bars) > 0 {
			if path, _ := walk.Route(route); barred(d, path) != "" {
				d.Skipped(draft.Info, "ways that the file forbids, in deriving routes", d.Where[route.Start])
				continue
			}
		}
		d.AddRoute(route, d.Where[route.Start]).SearchFlank = true
		d.Guessed(draft.Info, "routes, derived from the topology", file)
	}
	return nil
}

// closeEnds joins every loose port to an open end: nothing says that the track stops there.
func closeEnds(d *draft.Draft) {
	var names *namer
	for _, node := range d.Station.Elements {
		for _, port := range node.Kind.Ports() {
			if node.Beyond(port).Node != nil {
				continue
			}
			if names == nil {
				names = newNamer(nodeNames(d.Station))
			}
			end := d.Add(&facts.Node{Name: names.fresh(node.Name + "-" + port.String()), Kind: facts.KindTrackEnd, Open: true}, d.Where[node])
			facts.Join(facts.Place{Node: node, Port: port}, facts.Place{Node: end, Port: facts.Joint})
			d.Guessed(draft.Warning, "open track ends, where the file joins nothing on", d.Where[node])
		}
	}
}

// settleDetection makes up sections if there are none, and makes each track's kind agree with its detection.
func settleDetection(d *draft.Draft) {
	makeUp := len(d.Station.Sections) == 0
	for _, node := range d.Station.Elements {
		if makeUp && (node.Kind.IsTrack() || draft.Detectable(node.Kind)) {
			node.Sections = []*facts.Node{d.Add(&facts.Node{Name: node.Name, Kind: facts.KindSection, Length: node.Length}, d.Where[node])}
			d.Guessed(draft.Warning, "detection sections, one for each track, point and crossing, since the file has no usable ones", d.Where[node])
		}
		switch {
		case node.Kind.IsTrack() && len(node.Sections) == 0:
			node.Kind = facts.KindPlainTrack
		case node.Kind == facts.KindPlainTrack:
			node.Kind = facts.KindInsulatedTrack
		}
	}
}
