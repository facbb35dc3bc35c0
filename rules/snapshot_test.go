package rules

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/rules/internal/snapshots"
)

func TestASnapshotAfterEveryLineChangesNoTranscript(t *testing.T) {
	for _, script := range transcripts(t) {
		t.Run(strings.TrimPrefix(script.path, "testdata/"), func(t *testing.T) {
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
			p.check(t, script)
		})
	}
}

var newFixture = flag.Bool("new-snapshot-fixture", false, "write the fixture of the current snapshot format; never for a released one")

// Each fixture has a fact of every lasting type, so no name that a snapshot relies on can change unnoticed.
// That of format 1 was taken after these lines.
const beforeFixture = `all clear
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

const afterFixture1 = `confirm A-N2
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

const lateReplacement = practiceMark + "late-replacement: 5s"

// Format 2 has several, since some facts exclude each other.
var fixtures = []struct {
	name, station string
	format        int
	setting       string // the line of a transcript, if any
	before, after string
}{
	{name: "format1", station: "format1", format: 1, after: afterFixture1},
	{name: "format2", station: "format1", format: 2, before: beforeFixture + "status F proceed\n", after: `confirm A-N2
#> accepted confirm A-N2
#> cleared W5 point-timeout
#> cleared W6 point-timeout
#> cleared D1 point-timeout
#> cleared W4 point-timeout
status W3 right
#> cleared W3 point-timeout
`},
	{name: "format2-practice", station: "format1", format: 2, setting: lateReplacement, before: `all clear
heartbeat primary
status T11 occupied
route S3-N1
primary accepted
status S3 shunt
status W1 occupied
status W8 moving
throw W4 right
primary rejected
`, after: `status W8 right
wait 4s
#> alarm W8 moved-unasked it was left, and nothing asked it to move
heartbeat primary
wait 3s
#> alarm S3 proceed-without-consent aspect is shunt
`},
	{name: "format2-following", station: "format1", format: 2, setting: followMark, before: "all clear\nstatus S3 shunt\n", after: `status S3 stop
#> withdrawn S3 ; S3-N1 cancelled (superviseBar)
`},
	{name: "format2-equipment", station: "format2", format: 2, before: `all clear
status Frame key-held
status ToEast outgoing free
status T1 occupied
route N1-East
status N1 double-yellow
status W2 occupied
status Mill crossing-closing
status L1 occupied
`, after: `status N1 stop
wait 40s
#> alarm Mill crossing-timeout it is not secured in time
`},
}

func fixturePath(name string) string { return "testdata/snapshots/" + name + ".json" }

func writeFixture(t *testing.T, name, before string) {
	t.Helper()
	var last *Channel
	p := shippedPlayer(t)
	p.after = func(c *Channel) *Channel { last = c; return c }
	p.play(t, transcript{name, before})
	snapshot, err := last.Snapshot()
	if err == nil {
		err = os.WriteFile(fixturePath(name), snapshot, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheSnapshotsOfEveryFormatOpen(t *testing.T) {
	var current []byte
	for _, fixture := range fixtures {
		if *newFixture && fixture.format == snapshotFormat {
			writeFixture(t, fixture.name, stationMark+fixture.station+"\n"+fixture.setting+"\n"+fixture.before)
		}
		snapshot, err := os.ReadFile(fixturePath(fixture.name))
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.HasPrefix(snapshot, fmt.Appendf(nil, `{"format":%d,`, fixture.format)) {
			t.Errorf("%s is of another format", fixture.name)
		}
		if fixture.format == snapshotFormat {
			current = append(current, snapshot...)
		}
		var set setting
		set.changeBy(t, fixture.setting)
		p := shippedPlayer(t)
		if p.resume, err = RestoreChannel(testStation(t, fixture.station), Config{Follow: set.follow, Practice: set.practice}, snapshot); err != nil {
			t.Fatal(fixture.name, err)
		}
		p.check(t, transcript{fixture.name, fixture.after})
	}
	for name := range snapshots.LastingFacts {
		if !bytes.Contains(current, []byte(`"type":"`+name+`"`)) {
			t.Errorf("no fixture of format %d has a %s", snapshotFormat, name)
		}
	}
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
		"format 9 is not known":       {`"format":2`, `"format":9`},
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
	for _, fixture := range fixtures {
		seed, err := os.ReadFile(fixturePath(fixture.name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, snapshot []byte) {
		if channel, err := RestoreChannel(testStation(t, "format1"), Config{}, snapshot); err == nil {
			if len(operator{t, channel}.say("asd W1")) == 0 {
				t.Error("no reply")
			}
		}
	})
}
