package station_test

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/facts/station/internal/flank"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// storedObject is a second, plain reading of the file, to hold the importer against.
type storedObject struct {
	XMLName xml.Name
	ID      string `xml:"Identitaet>Wert"`
	Name    string `xml:"Bezeichnung>Bezeichnung_Tabelle>Wert"`
	Path    string `xml:"ID_Fstr_Fahrweg>Wert"`
	Area    []struct {
		Edge string  `xml:"ID_TOP_Kante>Wert"`
		From float64 `xml:"Begrenzung_A>Wert"`
		To   float64 `xml:"Begrenzung_B>Wert"`
	} `xml:"Bereich_Objekt_Teilbereich"`

	Overlap     string `xml:"Fstr_Zug>Fstr_Zug_DWeg>ID_Fstr_DWeg>Wert"`
	OverlapName string `xml:"Bezeichnung>Bezeichnung_Fstr_DWeg>Wert"`

	Start string `xml:"ID_Start>Wert"`
	Goal  string `xml:"ID_Ziel>Wert"`
	Spots []struct {
		Edge string  `xml:"ID_TOP_Kante>Wert"`
		At   float64 `xml:"Abstand>Wert"`
	} `xml:"Punkt_Objekt_TOP_Kante"`

	Asker    string `xml:"Fla_Schutz_Anforderer>ID_Anforderer_Element>Wert"`
	Over     string `xml:"Fla_Schutz_Anforderer>Fahrt_Ueber>Wert"`
	Signal   string `xml:"Fla_Schutz_Signal>ID_Fla_Signal>Wert"`
	Point    string `xml:"Fla_Schutz_W_Gsp>ID_Fla_W_Gsp_Element>Wert"`
	Lies     string `xml:"Fla_Schutz_W_Gsp>Fla_W_Lage>Wert"`
	ToLeft   string `xml:"Fla_Schutz_Weitergabe>ID_Fla_Weitergabe_L>Wert"`
	ToRight  string `xml:"Fla_Schutz_Weitergabe>ID_Fla_Weitergabe_R>Wert"`
	Entry    string `xml:"ID_Fla_Schutz>Wert"`
	Detector string `xml:"ID_FMA_Anlage>Wert"`
}

type storedPlan struct {
	byID   map[string]storedObject
	byKind map[string][]storedObject
}

func pHausenXML(tb testing.TB) string {
	archive, err := zip.OpenReader(publicFile(tb, pHausen))
	if archive == nil {
		tb.Fatal(err)
	}
	defer func() { _ = archive.Close() }()
	content, err := fs.ReadFile(archive, "content.xml")
	if err != nil {
		tb.Fatal(err)
	}
	return string(content)
}

func storedPHausen(t *testing.T) storedPlan {
	var file struct {
		Container struct {
			Objects []storedObject `xml:",any"`
		} `xml:"LST_Planung>Fachdaten>Ausgabe_Fachdaten>LST_Zustand_Ziel>Container"`
	}
	if err := xml.Unmarshal([]byte(pHausenXML(t)), &file); err != nil {
		t.Fatal(err)
	}
	plan := storedPlan{map[string]storedObject{}, map[string][]storedObject{}}
	for _, o := range file.Container.Objects {
		plan.byID[o.ID], plan.byKind[o.XMLName.Local] = o, append(plan.byKind[o.XMLName.Local], o)
	}
	return plan
}

// sectionsAlong lists the sections on a path's edges between its two signals, in running order.
// It goes by the signals, since some paths store their first or last edge from the wrong side.
func (p storedPlan) sectionsAlong(path storedObject, edges []string, upwards map[string]bool) []string {
	along := func(edge string, position float64) float64 {
		if !upwards[edge] {
			position = -position
		}
		return 1e6*float64(slices.Index(edges, edge)) + position
	}
	signalAt := func(id string, otherwise float64) float64 {
		for _, spot := range p.byID[id].Spots {
			if slices.Contains(edges, spot.Edge) {
				return along(spot.Edge, spot.At)
			}
		}
		return otherwise
	}
	start, goal := signalAt(path.Start, math.Inf(-1)), signalAt(path.Goal, math.Inf(1))
	met := map[float64]string{}
	for _, section := range p.byKind["Gleis_Abschnitt"] {
		for _, part := range section.Area {
			a, b := along(part.Edge, part.From), along(part.Edge, part.To)
			from, to := max(min(a, b), start), min(max(a, b), goal)
			// Block sections lie over the station's own up to the entry signals. One route comes in from the line.
			isOverlay := section.Name[2] == 'B' && p.byID[path.Start].Name != "60PM"
			if slices.Contains(edges, part.Edge) && to-from > 1 && !isOverlay {
				met[from] = section.Name
			}
		}
	}
	var names []string
	for _, position := range slices.Sorted(maps.Keys(met)) {
		names = append(names, met[position])
	}
	return slices.Compact(names)
}

func stepLine(t *testing.T, channel *rules.Channel, words ...string) []*messages.Output {
	t.Helper()
	in, err := journal.ParseInput(journal.JoinArguments(words))
	if err != nil {
		t.Fatal(err)
	}
	return channel.Step(in)
}

func clearChannel(t *testing.T, s *facts.Station) *rules.Channel {
	channel, err := rules.NewChannel(s, rules.Config{})
	if err != nil {
		t.Fatal(err)
	}
	stepLine(t, channel, "all", "clear")
	return channel
}

// mustGetConsent sets a route while a train waits for it, and moves each point that gets consent.
func mustGetConsent(t *testing.T, s *facts.Station, route *facts.Route) {
	t.Helper()
	channel, nodes := clearChannel(t, s), s.NodesByName()
	if approach := route.Approach(); len(approach) > 0 && route.Start.Kind.IsSignal() {
		stepLine(t, channel, "status", approach[0].Name, "occupied")
	}
	for _, p := range route.Flank {
		if p.By.Kind.Moves() && p.By.Sections == nil { // no consent is given where nothing detects vehicles
			stepLine(t, channel, "status", p.By.Name, p.Position.String())
		}
	}
	for _, crossing := range route.Secures() {
		stepLine(t, channel, "status", crossing.Name, "crossing-secured")
	}
	if route.Block != nil {
		stepLine(t, channel, "status", route.Block.Name, "outgoing")
	}
	outputs := stepLine(t, channel, "route", route.Name)
	for i := 0; i < len(outputs); i++ {
		switch consent := outputs[i].GetConsent(); {
		case consent.GetElement() == route.Start.Name && consent.GetRoute() == route.Name:
			return
		case consent != nil && nodes[consent.GetElement()].Kind.Moves():
			outputs = append(outputs, stepLine(t, channel, "status", consent.GetElement(), consent.GetPermits())...)
		}
	}
	t.Errorf("route %s gets no consent: %v", route.Name, outputs)
}

func TestMovementWalksPHausenAlongTheStoredEdges(t *testing.T) {
	report, plan := mustInspect(t, publicFile(t, pHausen)), storedPHausen(t)
	wantFinding(t, report, "warning: wrong-extent: route 60L113X-60L105X runs over track in 60W6, 60G105 that its stored area leaves out")
	s := report.Station
	onTrack := map[string]bool{}
	for _, node := range s.Elements {
		onTrack[node.SourceID] = node.Kind.IsTrack()
	}
	inSlip := slices.DeleteFunc(slices.Clone(plan.byKind["TOP_Kante"]), func(o storedObject) bool { return onTrack[o.ID] })
	wantEqual(t, "edges, and those inside the double slip", []int{len(plan.byKind["TOP_Kante"]), len(inSlip)}, []int{49, 4})
	wantEqual(t, "routes", len(s.Routes), len(plan.byKind["Fstr_Zug_Rangier"]))

	channel, overlaps := clearChannel(t, s), map[[2]*facts.Node]bool{}
	for _, route := range s.Routes {
		stored := plan.byID[plan.byID[route.SourceID].Path]
		var storedEdges, edges []string
		for _, part := range stored.Area {
			if onTrack[part.Edge] {
				storedEdges = append(storedEdges, part.Edge)
			}
		}
		path, _ := walk.Route(route)
		upwards := map[string]bool{}
		for _, step := range path {
			if step.Node.Kind.IsTrack() {
				edges, upwards[step.Node.SourceID] = append(edges, step.Node.SourceID), step.In == facts.West
			}
		}
		edges = slices.Compact(edges)
		wantEqual(t, route.Name+": edges", slices.Sorted(slices.Values(edges)), slices.Sorted(slices.Values(storedEdges)))

		var walked []string
		for _, out := range stepLine(t, channel, "subsidiary", route.Name) {
			if out.GetReply().GetVerdict() == messages.Verdict_VERDICT_PENDING {
				walked = out.GetReply().GetSections()
			}
		}
		wantEqual(t, route.Name+": sections", walked, plan.sectionsAlong(stored, edges, upwards))
		if route.Overlap != nil {
			overlaps[[2]*facts.Node{route.Goal, route.Overlap.End}] = true
		}
	}
	wantEqual(t, "overlaps in use, beside 6 of entry signals", len(overlaps), 34-6)
}

// protectors resolves a planned entry.
func (p storedPlan) protectors(entry storedObject) []string {
	switch {
	case entry.ToLeft != "":
		return slices.Concat(p.protectors(p.byID[entry.ToLeft]), p.protectors(p.byID[entry.ToRight]))
	case entry.Signal != "":
		return []string{p.byID[entry.Signal].Name}
	case entry.Point != "":
		return []string{p.byID[entry.Point].Name + " " + map[string]string{"links": "left", "rechts": "right", "": "right"}[entry.Lies]}
	}
	return nil
}

// searchedFor runs the search for a movement over one point and nothing else.
func searchedFor(point *facts.Node, position facts.Position) []facts.Protection {
	start, goal := &facts.Node{Kind: facts.KindMainSignal}, &facts.Node{Kind: facts.KindMainSignal}
	tip, leg := facts.Place{Node: point, Port: facts.Tip}, facts.Place{Node: point, Port: facts.LeftLeg}
	if position == facts.Right {
		leg.Port = facts.RightLeg
	}
	defer facts.Join(tip, point.Beyond(tip.Port))
	defer facts.Join(leg, point.Beyond(leg.Port))
	facts.Join(facts.Place{Node: start, Port: facts.Back}, tip)
	facts.Join(facts.Place{Node: goal, Port: facts.Front}, leg)
	return flank.Search(&facts.Route{Start: start, Goal: goal, Decisions: []facts.Setting{{Node: point, Position: position}}}).Route
}

func TestSearchFindsPHausensPlannedFlankProtection(t *testing.T) {
	s, plan := mustInspect(t, publicFile(t, pHausen)).Station, storedPHausen(t)
	nodes, outcomes, spaces := s.NodesByName(), map[string]int{}, map[string][]string{}
	var differences []string
	for _, entry := range plan.byKind["Fla_Schutz"] {
		position, isLeg := map[string]facts.Position{"links": facts.Left, "rechts": facts.Right}[entry.Over]
		if !isLeg {
			outcomes["for "+plan.byID[entry.Asker].XMLName.Local+entry.Over]++
			continue
		}
		point := nodes[plan.byID[entry.Asker].Name]
		found := map[string]bool{}
		for _, p := range searchedFor(point, position) {
			for _, section := range p.Space {
				spaces[entry.ID] = append(spaces[entry.ID], section.SourceID)
			}
			switch name := plan.byID[p.By.SourceID].Name; {
			case p.Position.IsEnd():
				found[name+" "+p.Position.String()] = true
			case p.By.Kind != facts.KindTrackEnd: // the plan calls a buffer stop a waiver
				found[name] = true
			}
		}
		searched, planned := slices.Sorted(maps.Keys(found)), slices.Sorted(slices.Values(plan.protectors(entry)))
		if slices.Equal(searched, planned) {
			outcomes["equal"]++
		} else {
			differences = append(differences, fmt.Sprintf("%s %s: planned %v, found %v", point.Name, position, planned, searched))
		}
	}
	wantEqual(t, "outcomes", outcomes, map[string]int{"equal": 44, "for NB_Zone_Grenze": 7, "for W_Kr_Gsp_ElementSpitze": 3})
	// Derailer 60W8 lies on both tracks beyond 60W7. A movement that goes on takes it off, and the search then agrees.
	wantEqual(t, "differences", differences, []string{
		"60W7 right: planned [60L106Y], found [60W8 right]", "60W7 left: planned [60L105Y], found [60W8 right]"})
	for route, want := range map[string]string{"60L113X-60L105X": "60L106Y for 60W7", "60L113X-60L106X": "60L105Y for 60W7"} {
		if found := flankList(flank.Search(routeNamed(t, s, route)).Route); !strings.Contains(found, want) {
			t.Errorf("%s is protected by %s, not by %s", route, found, want)
		}
	}
	for _, space := range plan.byKind["Fla_Freimelde_Zuordnung"] {
		if !slices.Contains(spaces[space.Entry], space.Detector) {
			t.Errorf("the search misses the planned space %s", space.ID)
		}
	}
}

func TestHolesInPHausenAreFound(t *testing.T) {
	whole := pHausenXML(t)
	without := func(pattern string) *station.Report {
		found := regexp.MustCompile("(?s)" + pattern).FindStringIndex(whole)
		return inspectText(t, whole[:found[0]]+whole[found[1]:])
	}
	wantFinding(t, without(`<Fla_Schutz>.*?</Fla_Schutz>`), "error: missing-flank: route 60A.60ZR2 has no flank protection at 60W1; 60P1 at stop")
	wantFinding(t, without(`<Fla_W_Lage>.*?</Fla_W_Lage>`), "it gives point 60W4 no position")
	wantFinding(t, without(`<Fstr_DWeg_W_Kr>.*?</Fstr_DWeg_W_Kr>`), "has no Fstr_DWeg_W_Kr for it")
}

// copiesOfPHausen repeats its objects, under new ids, in one file.
func copiesOfPHausen(tb testing.TB, copies int) []byte {
	before, rest, _ := strings.Cut(pHausenXML(tb), "<Container>")
	objects, after, _ := strings.Cut(rest, "</Container>")
	id := regexp.MustCompile(`<Wert>([0-9A-Fa-f]{8}-)`)
	text := before + "<Container>"
	for i := range copies {
		text += id.ReplaceAllString(objects, fmt.Sprintf("<Wert>%d-$1", i))
	}
	return []byte(text + "</Container>" + after)
}

func TestPlanProMemoryGrowsLinearly(t *testing.T) {
	allocated := func(copies int) float64 {
		data := copiesOfPHausen(t, copies)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		s, err := station.Parse("copies.ppxml", data)
		runtime.ReadMemStats(&after)
		if err != nil || len(s.Routes) != 185*copies {
			t.Fatalf("%d copies: %v", copies, err)
		}
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if ratio := allocated(3) / allocated(1); ratio > 3.2 {
		t.Errorf("three times the station takes %.1f times the memory", ratio)
	}
}

func BenchmarkPHausen(b *testing.B) {
	b.Run("zipped", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := station.Load(publicFile(b, pHausen)); err != nil {
				b.Fatal(err)
			}
		}
	})
	for _, copies := range []int{1, 10} {
		b.Run(fmt.Sprint("copies=", copies), func(b *testing.B) {
			data := copiesOfPHausen(b, copies)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := station.Parse("copies.ppxml", data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
