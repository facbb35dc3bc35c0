package rules

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/rules/internal/commands"
)

var builtStations = map[string]func() (*facts.Station, error){
	"example":  func() (*facts.Station, error) { return station.Parse("example", examples.StationYAML()) },
	"millford": func() (*facts.Station, error) { return station.Load("../examples/millford.yaml") },
	"unsound":  unsoundStation,
	"crowded":  crowdedStation,
}

// unsoundStation has routes that only a program could build, since loading refuses them.
func unsoundStation() (*facts.Station, error) {
	s, err := station.Load("testdata/stations/loop.yaml")
	if err != nil {
		return nil, err
	}
	node := s.NodesByName()
	left := []facts.Setting{{Node: node["P1"], Position: facts.Left}}

	signal, track := &facts.Node{Name: "O", Kind: facts.KindMainSignal}, &facts.Node{Name: "Ring", Kind: facts.KindPlainTrack}
	facts.Join(facts.Place{Node: signal, Port: facts.Back}, facts.Place{Node: track, Port: facts.West})
	facts.Join(facts.Place{Node: track, Port: facts.East}, facts.Place{Node: signal, Port: facts.Front})
	s.Elements = append(s.Elements, signal, track)

	s.Routes = []*facts.Route{
		{Name: "undecided", Start: node["A"], Goal: node["N1"]},
		{Name: "circling", Start: signal, Goal: node["N1"]},
		{Name: "overlap-astray", Start: node["A"], Goal: node["N1"], Decisions: left, Overlap: &facts.Overlap{End: node["T2"]}},
		{Name: "both-ways", Start: node["A"], Goal: node["N1"], Decisions: left, Flank: []facts.Protection{{By: node["P1"], Position: facts.Right}}},
	}
	return s, nil
}

// crowdedStation has one route more than may be pending.
func crowdedStation() (*facts.Station, error) {
	s, err := station.Load("testdata/stations/merge.yaml")
	if err != nil {
		return nil, err
	}
	model := s.Routes[0]
	s.Routes = nil
	for i := range commands.MaxPending + 1 {
		s.Routes = append(s.Routes, &facts.Route{Name: fmt.Sprint("r", i), Start: model.Start, Goal: model.Goal})
	}
	return s, nil
}

// limitTranscript is too long to keep in a file.
func limitTranscript() transcript {
	var text strings.Builder
	text.WriteString("# station: crowded\nall clear\n")
	for i := range commands.MaxPending {
		fmt.Fprintf(&text, "subsidiary r%d\n#> pending subsidiary r%[1]d\n", i)
	}
	fmt.Fprintf(&text, "subsidiary r%d\n#> rejected subsidiary r%[1]d ; r%[1]d too-many %[1]d commands wait for confirmation (checkPendingLimit)\n", commands.MaxPending)
	return transcript{"the pending limit", text.String()}
}
