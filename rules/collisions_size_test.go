package rules_test

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/bench/stationgen"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// longLine is a line of passing loops, of seven sections each, with trains spread evenly over them.
func longLine(t rapid.TB, sections, trains int) *rules.Channel {
	loops := (sections + 6) / 7
	station, err := stationgen.Station(loops * stationgen.ElementsPerLoop)
	if err != nil {
		t.Fatal(err)
	}
	channel := openChannel(t, station, false)
	for i := range trains {
		if reply := ask(t, channel, "train t%d T%d%c", i, 1+i/2*loops/((trains+1)/2), 'a'+i%2); reply.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
			t.Fatal(reply)
		}
	}
	return channel
}

// With everything undefined, every train can reach every section. The work is counted in firings, not in time.
func TestTheWorkGrowsWithTheSectionsAndNotWithTheTrains(t *testing.T) {
	firings := func(sections, trains int) float64 {
		fired, reply := firingsOfCheck(t, longLine(t, sections, trains))
		if len(reply.GetCollisions()) != 1 || len(reply.GetCollisions()[0].GetWays()) != trains {
			t.Fatalf("not all %d trains are in one collision", trains)
		}
		return fired
	}
	small, long, crowded := firings(700, 10), firings(2800, 10), firings(2800, 200)
	if long > 4.2*small || crowded > 1.2*long {
		t.Errorf("%v firings; %v with 4 times the sections; %v with 20 times the trains as well", small, long, crowded)
	}
}

// A step may fire 100 rules for each element. Undetected double slips in no known position come nearest to that.
func TestTheWorstTopologyKeepsWithinTheFiringLimit(t *testing.T) {
	const slips = 300
	station := &facts.Station{}
	for i := range slips {
		station.Elements = append(station.Elements, &facts.Node{Name: fmt.Sprint("w", i), Kind: facts.KindDoubleSlip})
	}
	for i, slip := range station.Elements {
		next := station.Elements[(i+1)%slips]
		facts.Join(facts.Place{Node: slip, Port: facts.NorthEast}, facts.Place{Node: next, Port: facts.NorthWest})
		facts.Join(facts.Place{Node: slip, Port: facts.SouthEast}, facts.Place{Node: next, Port: facts.SouthWest})
	}
	channel := openChannel(t, station, false)
	for i := range 9 {
		ask(t, channel, "train t%d w1%s", i, []string{"", " towards w0", " towards w2"}[i%3])
	}
	if fired, _ := firingsOfCheck(t, channel); fired < 50*slips || fired > 90*slips {
		t.Errorf("%v firings for each element", fired/slips)
	}
}

func firingsOfCheck(t *testing.T, channel *rules.Channel) (fired float64, reply *messages.Reply) {
	before := channel.Stats().Firings
	reply = ask(t, channel, "collisions")
	for rule, count := range channel.Stats().Firings {
		fired += float64(count - before[rule])
	}
	return fired, reply
}

func TestTheLimitsRefuseAndTheCheckStillRuns(t *testing.T) {
	for _, c := range []struct {
		where string
		fit   int
	}{{"T1a", 2000}, {"L1 TA1 WA1 T1a T1b WF1 TF1 L2", 20_000 / 18}} {
		channel := longLine(t, 7, 0)
		for i := range c.fit + 1 {
			if reply := ask(t, channel, "train t%d %s", i, c.where); (reply.GetVerdict() == messages.Verdict_VERDICT_ACCEPTED) != (i < c.fit) {
				t.Fatalf("train %d: %v", i, reply)
			}
		}
		if reply := ask(t, channel, "train t0 T1b"); reply.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
			t.Errorf("a placed train cannot be moved: %v", reply)
		}
		if reply := ask(t, channel, "collisions if WA1 moving WF1 moving"); len(reply.GetCollisions()[0].GetWays()) != c.fit {
			t.Errorf("not all %d trains are named", c.fit)
		}
	}
}

// BenchmarkCollisions is the worst case, in which nothing holds any train. Its peer is a plain search for each train.
func BenchmarkCollisions(b *testing.B) {
	const trains = 500
	for _, sections := range []int{2500, 5000, 10_000} {
		b.Run(fmt.Sprintf("sections=%d/rules", sections), func(b *testing.B) {
			channel := longLine(b, sections, trains)
			for b.Loop() {
				if reply := ask(b, channel, "collisions"); len(reply.GetCollisions()[0].GetSections()) < sections {
					b.Fatal("a section is missing")
				}
			}
		})
		b.Run(fmt.Sprintf("sections=%d/search", sections), func(b *testing.B) {
			station, err := stationgen.Station((sections + 6) / 7 * stationgen.ElementsPerLoop)
			if err != nil {
				b.Fatal(err)
			}
			start := facts.Place{Node: station.NodesByName()["T1a"], Port: facts.West}
			for b.Loop() {
				for range trains {
					(&graphSearch{reverses: true, seen: map[facts.Place]bool{}, zones: map[string]bool{}}).enter(start)
				}
			}
		})
	}
}
