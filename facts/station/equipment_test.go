package station_test

import (
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

const millford = "../../examples/millford.yaml"

// equipmentOf writes a covered crossing with !, and one in the overlap in brackets.
func equipmentOf(route *facts.Route) string {
	var words []string
	for _, crossed := range route.LevelCrossings {
		word := crossed.Node.Name
		if crossed.Covered {
			word += "!"
		}
		if crossed.InOverlap {
			word = "(" + word + ")"
		}
		words = append(words, word)
	}
	if route.Block != nil {
		words = append(words, route.Block.Name)
	}
	return strings.TrimSpace(strings.Join(words, " ") + " " + nodeList(route.KeyLocks))
}

func TestRoutesKnowTheirEquipment(t *testing.T) {
	report := mustInspect(t, millford)
	wantEqual(t, "findings", findingLines(report), nil)
	for name, want := range map[string]string{
		"A-N1": "Mill!", "F-P1": "(Mill) Frame", "N2-East": "ToEast Frame", "P1-West": "Mill! Farm ToWest",
	} {
		wantEqual(t, name, equipmentOf(routeNamed(t, report.Station, name)), want)
	}
	mustSurviveSaving(t, report.Station)
}

func TestOnlyListedSignalsCoverACrossing(t *testing.T) {
	s := inspectText(t, edited(t, textOf(t, millford), "over: T11,", "over: T11, signals: [A, F],")).Station
	wantEqual(t, "overlap", equipmentOf(routeNamed(t, s, "F-P1")), "(Mill!) Frame")
	wantEqual(t, "not listed", equipmentOf(routeNamed(t, s, "P1-West")), "Mill Farm ToWest")
}

func TestExitsOntoOneLineExcludeEachOther(t *testing.T) {
	s := mustParse(t, `
elements: {W: end, E: end, T1: track, T2: track, L1: line, L2: line, L3: line,
  N: main-signal, P: main-signal, X: main-signal, Y: main-signal,
  Up: {kind: line-block, to: X, opposite: Down}, Down: {kind: line-block, to: Y}}
links: [[W, T1, N>, L1, X>, L2, <Y, L3, <P, T2, E]]
routes: {N-X: {from: N, to: X}, P-Y: {from: P, to: Y}}`)
	wantEqual(t, "excludes", routeList(routeNamed(t, s, "N-X").Excludes), "P-Y")
	mustSurviveSaving(t, s)
}

func TestEquipmentCountsInTheHash(t *testing.T) {
	text := textOf(t, millford)
	seen := map[string]string{station.Hash(inspectText(t, text).Station): "nothing"}
	for old, replacement := range map[string]string{
		"over: T11": "over: T12", "control: train": "control: none", "40s": "41s", "to: West}": "to: West, one-way: true}",
		", D1: right}": "}", "for: A}": "for: N1}", "aspects: 3": "aspects: 4", "speed: 60": "speed: 50", "speed: 40": "speed: 30",
	} {
		hash := station.Hash(inspectText(t, edited(t, text, old, replacement)).Station)
		if other, taken := seen[hash]; taken {
			t.Errorf("%s gives the same hash as %s", replacement, other)
		}
		seen[hash] = replacement
	}
}

func TestAHashOfTheTrackworkAloneStillFits(t *testing.T) {
	const track = "links: [[W, A>, T, E]]\nelements: {W: end, E: end, A: main-signal, T: track"
	released, equipped := mustParse(t, track+"}"), mustParse(t, track+", X: {kind: level-crossing, over: T}}")
	wantEqual(t, "older hash", station.HasHash(equipped, station.Hash(released)), true)
	wantEqual(t, "newer hash", station.HasHash(released, station.Hash(equipped)), false)
}

func TestBadEquipmentSaysWhy(t *testing.T) {
	for _, test := range [][3]string{
		{"over: T11, ", "", `Mill needs the key "over"`},
		{"over: T11", "over: A", "A is a main-signal; expected track"},
		{"over: T11", "over: T11, island: T1", "T1 is no section of the tracks that Mill crosses"},
		{"control: train", "control: tram", "expected signal, train or none"},
		{"control: train", "control: train, signals: A", "signals cover only"},
		{"to: West}", "to: L1}", "L1 is a line; expected a signal or a track end"},
		{"to: West}", "to: West, opposite: Mill}", "Mill is a level-crossing, not a line-block"},
		{"for: A}", "for: [A, F]}", `a needs the key "beside"`},
		{"[West, L1,", "[West, Farm, L1,", "part of no link"},
		{"speed: 60", "speed: 0", "whole number of km/h"},
		{"aspects: 3", "aspects: 5", "2, 3 or 4"},
		{"overlap: T12", "overlap: Mill", "stands beside the track"},
	} {
		_, err := station.Parse("m.yaml", []byte(edited(t, textOf(t, millford), test[0], test[1])))
		if err == nil || !strings.Contains(err.Error(), test[2]) {
			t.Errorf("%s: got %v, want %s", test[1], err, test[2])
		}
	}
}
