package rules

import (
	"fmt"
	"io"
	"testing"

	"github.com/tappet-rail/tappet/internal/journal"
)

// carryOver writes into a transcript what became of each restriction.
func carryOver(t testing.TB, out io.Writer, from, channel *Channel, now int64) *Channel {
	t.Helper()
	snapshot, err := from.Snapshot()
	if err != nil { // as it may be with a rule taken out
		fmt.Fprintln(out, outputMark+err.Error())
		return channel
	}
	restrictions, err := RestrictionsIn(snapshot)
	if err != nil {
		t.Fatal(err)
	}
	for _, restriction := range restrictions {
		outputs, whole := channel.CarryOver(restriction, now)
		fmt.Fprintln(out, outputMark+map[bool]string{true: "kept", false: "left"}[whole], restriction)
		for _, output := range outputs {
			fmt.Fprintln(out, outputMark+journal.FormatOutput(output))
		}
	}
	return channel
}

func TestRestrictionsOfADamagedSnapshotAreAnError(t *testing.T) {
	for _, snapshot := range []string{
		``, `{}`, `{"format": 99}`, `{"format": 2, "facts": [{"type": "claim", "fields": {"Route": 7}}]}`,
		`{"format": 2, "facts": [{"type": "element", "element": "e:T1", "fields": {"Blocked": "yes"}}]}`,
	} {
		if restrictions, err := RestrictionsIn([]byte(snapshot)); err == nil {
			t.Errorf("%s: %v", snapshot, restrictions)
		}
	}
}
