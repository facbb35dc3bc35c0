package rules

import (
	"bytes"
	"flag"
	"github.com/tappet-rail/tappet/rules/internal/snapshots"
	"os"
	"strings"
	"testing"
)

func TestASnapshotAfterEveryLineChangesNoTranscript(t *testing.T) {
	p := shippedPlayer(t)
	p.after = func(c *Channel) *Channel {
		snapshot, err := c.Snapshot()
		if err != nil {
			t.Fatal(err)
		}
		restored, err := RestoreChannel(c.desk.Station, c.config, snapshot)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := restored.Snapshot(); err != nil || !bytes.Equal(again, snapshot) {
			t.Fatalf("the restored channel saves other bytes: %v", err)
		}
		return restored
	}
	for _, script := range transcripts(t) {
		p.check(t, script)
	}
}

var newFixture = flag.Bool("new-snapshot-fixture", false, "write the fixture of the current snapshot format; never for a released one")

// The fixture has a fact of every lasting type, so no name that a snapshot relies on can change unnoticed.
const beforeFixture = `# station: format1
all clear
heartbeat primary
status W7 occupied
route A-N2
throw W3 right
wait 10s
heartbeat primary
status W1 right
route P1-Limit
cancel P1-Limit
throw W1 left
status W1 left
route P1-Limit
status T2 occupied
subsidiary A-N2
status W7 stale
primary accepted early
train X T2
`

const afterFixture = `confirm A-N2
#> accepted confirm A-N2
#> cleared W5 point-timeout
#> cleared W6 point-timeout
#> cleared D1 point-timeout
#> cleared W4 point-timeout
status W1 occupied
#> withdrawn P1 ; W1 not-free occupied (superviseTrain)
status W3 right
#> cleared W3 point-timeout
`

func TestSnapshotOfFormat1Opens(t *testing.T) {
	const path = "testdata/snapshots/format1.json"
	p := shippedPlayer(t)
	if *newFixture {
		var last *Channel
		p.after = func(c *Channel) *Channel { last = c; return c }
		p.play(t, transcript{path, beforeFixture})
		snapshot, err := last.Snapshot()
		if err != nil {
			t.Fatal(err)
		}
		for name := range snapshots.LastingFacts {
			if !bytes.Contains(snapshot, []byte(`"type":"`+name+`"`)) {
				t.Errorf("the fixture has no %s", name)
			}
		}
		if err := os.WriteFile(path, snapshot, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	snapshot, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	p.after = nil
	if p.resume, err = RestoreChannel(testStation(t, "format1"), Config{}, snapshot); err != nil {
		t.Fatal(err)
	}
	p.check(t, transcript{path, afterFixture})
}

func TestABadSnapshotIsRefused(t *testing.T) {
	o := newOperator(t, "loop")
	o.say("all clear")
	o.say("route A-N1")
	good, err := o.channel.Snapshot()
	if err != nil {
		t.Fatal(err)
	}
	for want, change := range map[string][2]string{
		"format 9 is not known":       {`"format":1`, `"format":9`},
		`type "claims" are not known`: {`"type":"claim"`, `"type":"claims"`},
		"the station has no e:Z":      {`"element":"e:A"`, `"element":"e:Z"`},
		`field "Locks" is not known`:  {`"Locked":`, `"Locks":`},
		`"Z" is no *facts.Route`:      {`"Route":"A-N1"`, `"Route":"Z"`},
		"unexpected end":              {string(good[len(good)/2:]), ""},
	} {
		_, err := RestoreChannel(testStation(t, "loop"), Config{}, bytes.Replace(good, []byte(change[0]), []byte(change[1]), 1))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := RestoreChannel(testStation(t, "merge"), Config{}, good); err == nil {
		t.Error("a snapshot opened on another station")
	}
}

func FuzzRestoreChannel(f *testing.F) {
	seed, err := os.ReadFile("testdata/snapshots/format1.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, snapshot []byte) {
		if channel, err := RestoreChannel(testStation(t, "format1"), Config{}, snapshot); err == nil {
			if len(operator{t, channel}.say("asd W1")) == 0 {
				t.Error("no reply")
			}
		}
	})
}
