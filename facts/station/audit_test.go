package station_test

import (
	"strings"
	"testing"
)

// yard has the routes in, side and out, with complete lists.
const yard = `tappet: 1
elements: {O: open-end, L: line, A: main-signal, W1: point, W2: point, T1: track, T2: track, T3: track, T4: track,
  N: main-signal, S: shunting-signal, P: main-signal, E1: end, E2: end, E3: end}
links:
  - [O, L, A>, W1.tip-left, <P, T1, N>, T4, E1]
  - [W1.right, W2.left-tip, <S, T2, E2]
  - [W2.right, T3, E3]
routes:
  in: {from: A, to: N, points: {W1: left}, sections: [W1, T1], flank: [{by: W2, position: right}], conflicts: [side]}
  side: {from: A, to: E2, points: {W1: right, W2: left}, flank: [P], conflicts: [in]}
  out: {from: N, to: E1, conflicts: []}
`

func TestAudit(t *testing.T) {
	const inFlank = "[{by: W2, position: right}]"
	for _, c := range []struct{ old, replacement, want string }{
		{"", "", ""},
		{"conflicts: [in]", "", "10: error: missing-conflict: routes in and side share the section W1, but side does not list in as conflicting"},
		{"conflicts: []", "conflicts: [in]", "11: warning: needless-conflict: route out lists in as conflicting, but nothing in the topology keeps them apart"},
		{"conflicts: []", "excludes: [in]", ""},
		{"[W1, T1]", "[W1]", "9: error: missing-section: route in runs over the section T1, but does not list it"},
		{"[W1, T1]", "[W1, T1, T2]", "9: error: wrong-section: route in lists the section T2, but does not use it"},
		{"[W1, T1]", "[T1, W1]", "9: error: wrong-section: route in lists its sections out of order; it runs over W1, T1"},
		{"W2: left", "W2: right", "10: error: wrong-position: route side lists W2 as right, but needs it left"},
		{"to: E1", "to: E1, points: {W1: left}", "11: warning: needless-position: route out lists a position for W1, but does not run over it, so Tappet does not hold it"},
		{"W1: left", "", "9: error: broken-route: route in never reaches its goal N: it meets W1 facing and gives no position for it"},
		{"W1: left", "W1: right", "9: error: broken-route: route in never reaches its goal N: it runs into the track end E2\n" +
			"9: error: wrong-position: route in lists W1 as right, but needs it left to go on to its section T1"},
		{inFlank, "[]", "9: error: missing-flank: route in has no flank protection at W1; W2 lying right would give it"},
		{inFlank, "[S]", ""},
		{inFlank, "[{by: W2, position: left}]", "9: error: ineffective-flank: route in has W2 lying left as flank protection, which leads vehicles towards the route\n" +
			"9: error: missing-flank: route in has no flank protection at W1; S at stop would give it"},
		{"[P]", "[P, N]", "10: error: missing-conflict: routes side and out need N at stop and cleared, but neither lists the other as conflicting\n" +
			"10: warning: ineffective-flank: route side has N at stop as flank protection, which keeps no vehicle off it"},
		{"[P]", "[P, A]", "10: error: ineffective-flank: route side has A at stop as flank protection, which contradicts the route itself"},
		{inFlank, "[{by: S, space: []}]", "9: warning: ineffective-flank: route in has S at stop as flank protection, but leaves W2 out of the space in between"},
		{"W2: point", "W2: {kind: point, sections: []}", "2: warning: undetected: routes run over the point W2, which lies in no detection section"},
		{"E3: end}\nlinks:", "E3: end, Far: track}\nlinks:\n  - [Far, Far]", "3: warning: unreachable: the track Far is not connected to the rest of the station"},
	} {
		report := inspectText(t, edited(t, yard, c.old, c.replacement))
		wantEqual(t, c.old+" as "+c.replacement, strings.Join(findingLines(report), "\n"), c.want)
	}
}

func TestMissingFlankIsAWarningWhereNothingOfOursCanGiveIt(t *testing.T) {
	bare := edited(t, yard, "[{by: W2, position: right}]", "[]")
	for want, text := range map[string]string{
		"9: warning: missing-flank: route in has no flank protection at W1; W2 lying right would give it, but has no detection": edited(t, bare, "W2: point", "W2: {kind: point, sections: []}"),
		"warning: missing-flank: route A-E is open at W to vehicles from the line at O2":                                        "tappet: 1\n" + sketchText("O1 A> W.tip-left T1 E; W.right T2 O2"),
	} {
		if lines := findingLines(inspectText(t, text)); len(lines) == 0 || !strings.Contains(lines[0], want) {
			t.Errorf("got %q, want %q", lines, want)
		}
	}
}

func TestDeclaredProtectionGetsItsSpace(t *testing.T) {
	s := inspectText(t, edited(t, yard, "[{by: W2, position: right}]", "[S]")).Station
	wantEqual(t, "flank", flankList(routeNamed(t, s, "in").Flank), "S for W1 [W2]")
}

func TestOnlyADeclarationExcludes(t *testing.T) {
	s := inspectText(t, edited(t, yard, "conflicts: []", "excludes: [in]")).Station
	wantEqual(t, "conflicts", routeList(routeNamed(t, s, "in").Conflicts), "side out")
	wantEqual(t, "excludes", routeList(routeNamed(t, s, "in").Excludes), "out")
	mustSurviveSaving(t, s)
}
