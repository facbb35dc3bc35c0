package facts

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func has[T any](e Element, name string) string {
	if _, ok := e.(T); ok {
		return " " + name
	}
	return ""
}

// Go types satisfy interfaces silently, so this table pins which rules see which kinds.
func TestWhichKindsMatchWhichPatterns(t *testing.T) {
	const want = `
line: GoAcross Running; interdiction
track: GoAcross Running; interdiction
plain: GoAcross Running; interdiction
derailer: Moving Running SingleLocking Locking; position,single-lock,interlock,interdiction
main-signal: GoAcross SingleLocking AnySignal AnyTrainSignal Announcing; aspect,lamps,single-lock
shunting-signal: GoAcross SingleLocking AnySignal; aspect,lamps,single-lock
protection-signal: GoAcross SingleLocking AnySignal AnyTrainSignal Announcing; aspect,lamps,single-lock
virtual-signal: GoAcross;
point: Moving Running SingleLocking Locking; position,single-lock,interlock,interdiction
crossing: GoAcross Running SingleLocking Locking; single-lock,interlock,interdiction
single-slip: Moving Running SingleLocking Locking; position,single-lock,interlock,interdiction
double-slip: Moving Running SingleLocking Locking; position,single-lock,interlock,interdiction
end:;
section: Monitoring Running; occupancy,interdiction,usage
level-crossing: Closing; position
line-block: Directing; occupancy,position
key-lock: Keeping; position
distant-signal: Announcing; aspect,lamps`
	got := ""
	for _, kind := range Kinds() {
		e := NewElement(&Node{Kind: kind})
		got += "\n" + strings.TrimSpace(fmt.Sprint(kind, ":", has[GoAcross](e, "GoAcross"), has[Monitoring](e, "Monitoring"),
			has[Moving](e, "Moving"), has[Running](e, "Running"), has[SingleLocking](e, "SingleLocking"), has[Locking](e, "Locking"),
			has[AnySignal](e, "AnySignal"), has[AnyTrainSignal](e, "AnyTrainSignal"),
			has[Closing](e, "Closing"), has[Directing](e, "Directing"), has[Keeping](e, "Keeping"), has[Announcing](e, "Announcing"), "; ", e.Undefined()))
	}
	if got != want {
		t.Errorf("got%s\nwant%s", got, want)
	}
}

func TestEveryCombinationOfBits(t *testing.T) {
	// Combinations count upwards, with the first bit lowest.
	tests := []struct {
		bits      int
		aggregate func(b []bool) fmt.Stringer
		want      string
	}{
		{2, func(b []bool) fmt.Stringer { return OccupancyOf(b[0], b[1]) }, "? free occupied ?"},
		{3, func(b []bool) fmt.Stringer { return PositionOf(b[0], b[1], b[2]) }, "moving left right ? trailed ? ? ?"},
		{4, func(b []bool) fmt.Stringer { return AspectOf(b[0], b[1], b[2], b[3]) },
			"dark stop proceed ? shunt shunt ? ? subsidiary subsidiary ? ? ? ? ? ?"},
		{2, func(b []bool) fmt.Stringer { return DirectionOf(b[0], b[1]) }, "none outgoing incoming ?"},
		{3, func(b []bool) fmt.Stringer { return KeyOf(b[0], b[1], b[2]) }, "? held released ? out ? ? ?"},
		{2, func(b []bool) fmt.Stringer { return LampFaultOf(b[0], b[1]) }, "good degraded failed ?"},
		{1, func(b []bool) fmt.Stringer { return SingleLockOf(b[0]) }, "unlocked locked"},
		{2, func(b []bool) fmt.Stringer { return InterlockOf(b[0], b[1]) }, "released reserved interlocked ?"},
		{1, func(b []bool) fmt.Stringer { return InterdictionOf(b[0]) }, "unblocked blocked"},
		{3, func(b []bool) fmt.Stringer { return RouteUsageOf(b[0], b[1], b[2]) },
			"unused train-route shunting-route ? overlap train-route shunting-route ?"},
	}
	for _, test := range tests {
		var words []string
		for combination := range 1 << test.bits {
			bits := make([]bool, test.bits)
			for i := range bits {
				bits[i] = combination>>i&1 == 1
			}
			words = append(words, test.aggregate(bits).String())
		}
		if got := strings.ReplaceAll(strings.Join(words, " "), "undefined", "?"); got != test.want {
			t.Errorf("got  %s\nwant %s", got, test.want)
		}
	}
}

func TestStaleMakesEveryStateUndefined(t *testing.T) {
	for _, kind := range Kinds() {
		e := NewElement(&Node{Kind: kind})
		e.Record().ReportAllClear(kind.Groups(), "field")
		if e.Undefined() != 0 {
			t.Errorf("%v after all clear: %v undefined", kind, e.Undefined())
		}
		e.Record().MarkStale()
		if e.Undefined() != kind.Groups() {
			t.Errorf("%v when stale: only %v undefined", kind, e.Undefined())
		}
		e.Record().Reported.Stale = false
		if want := kind.Groups() & DetectionGroups; e.Undefined() != want {
			t.Errorf("%v when fresh again: %v undefined, want %v", kind, e.Undefined(), want)
		}
	}
}

func TestEveryPassageLeadsBack(t *testing.T) {
	for _, kind := range Kinds() {
		for _, in := range kind.Ports() {
			if len(kind.Passages(in)) == 0 && kind != KindTrackEnd {
				t.Errorf("%v has no way from %v", kind, in)
			}
			for _, way := range kind.Passages(in) {
				if !slices.Contains(kind.Passages(way.Out), Passage{in, way.Position}) || way.Position.IsEnd() != kind.Moves() {
					t.Errorf("%v: from %v by %v", kind, in, way)
				}
			}
		}
	}
}
