package daemon

import (
	"flag"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/rules"
)

var (
	damages    = flag.Int("damages", 12, "how many damaged data directories to try")
	damageSeed = flag.Uint64("damage-seed", 0, "the first one's seed")
)

const day = 24 * time.Hour

func embeddedIn(dir string) Config {
	return Config{
		Stations: named(aldwick), Broker: broker.Config{DataDir: dir, NoSync: true},
		Rules:    rules.Config{Times: rules.Times{Point: day, Grace: day, Approach: day}},
		Settings: runner.Settings{OutageTime: never, Retention: store.Retention{Inputs: 2}},
	}
}

// remains are a data directory, and the state that its daemon had.
type remains struct {
	name, dir string
	state     []byte
}

// leaveRemains gives a daemon a cut journal, three snapshots and inputs after them. The last report has no
// output, and is all that keeps a route from being admitted. A copy of a quiet daemon's files is what a kill leaves.
func leaveRemains(t *testing.T) []remains {
	dir := t.TempDir()
	var d *Daemon
	for _, lines := range [][]string{
		{"block T4", "block T5"}, {"lock W3", "asd W1"}, {"asd W1", "asd W2"}, {"asd W1", "asd W2"},
		{"all clear", "status W5 right", "status W6 right", "status W7 right", "status W8 right", "status D1 right",
			"route B-N1", "unblock T5", "block L4", "status L2 occupied"},
	} {
		if d != nil {
			Check(t, d.Close())
		}
		d = start(t, embeddedIn(dir))
		desk := NewDesk(t, d.Conn(), aldwick)
		for _, line := range lines {
			desk.Say(line)
		}
	}
	killed := remains{"killed", t.TempDir(), stateOf(t, d)}
	Eventually(t, "a copy", func() bool { // the probe's files come and go
		return os.RemoveAll(killed.dir) == nil && os.CopyFS(killed.dir, os.DirFS(dir)) == nil
	})
	Check(t, d.Close())
	return []remains{killed, {"stopped", dir, killed.state}}
}

const remainsInForce = "blocks [L4 T4] locks [W3] routes [B-N1]"

var harms = []struct {
	name string
	do   func(random *rand.Rand, data []byte) []byte // nil for no file
}{
	{"flipped byte", func(random *rand.Rand, data []byte) []byte {
		if len(data) > 0 {
			data[len(data)-1-nearOrAnywhere(random, len(data))] ^= 1 << random.IntN(8)
		}
		return data
	}},
	{"cut end", func(random *rand.Rand, data []byte) []byte {
		return data[:max(0, len(data)-1-nearOrAnywhere(random, len(data)+1))]
	}},
	{"missing file", func(*rand.Rand, []byte) []byte { return nil }},
}

func nearOrAnywhere(random *rand.Rand, length int) int {
	return random.IntN([]int{min(length, 100), length}[random.IntN(2)])
}

// filesByKind has the blocks of a stream as one kind, and each of its other files as another.
func filesByKind(t *testing.T, dir string) map[string][]string {
	kinds, number := map[string][]string{}, regexp.MustCompile(`\d+\.blk`)
	Check(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			kind := number.ReplaceAllString(strings.TrimPrefix(path, "jetstream/$G/streams/"), "blk")
			kinds[kind] = append(kinds[kind], path)
		}
		return err
	}))
	return kinds
}

func TestDamagedDirectoryGivesTheOldStateOrAFault(t *testing.T) {
	t.Parallel()
	all, outcomes := leaveRemains(t), map[string]int{}
	for seed := *damageSeed; seed < *damageSeed+uint64(*damages); seed++ {
		random := rand.New(rand.NewPCG(seed, 17))
		from, harm := all[random.IntN(len(all))], harms[seed%uint64(len(harms))]
		files := filesByKind(t, from.dir)
		kinds := slices.Sorted(maps.Keys(files))
		if seed%2 == 0 { // half go where they hurt
			kinds = slices.DeleteFunc(kinds, func(kind string) bool { return !strings.Contains(kind, "_Aldwick/") || strings.HasSuffix(kind, ".sum") })
		}
		kind := kinds[random.IntN(len(kinds))]
		t.Run(fmt.Sprint(seed, " ", from.name, " ", harm.name, " ", kind), func(t *testing.T) {
			dir := t.TempDir()
			Check(t, os.CopyFS(dir, os.DirFS(from.dir)))
			path := filepath.Join(dir, files[kind][random.IntN(len(files[kind]))])
			if data := harm.do(random, must(os.ReadFile(path))); data == nil {
				Check(t, os.Remove(path))
			} else {
				Check(t, os.WriteFile(path, data, 0o600))
			}
			outcomes[judgeDamage(t, dir, from.state)]++
		})
	}
	t.Log(outcomes)
}

func judgeDamage(t *testing.T, dir string, state []byte) (outcome string) {
	var log syncedBuffer
	defer func() {
		if t.Failed() {
			t.Log(log.String())
		}
	}()
	config := embeddedIn(dir)
	config.Log = slog.New(slog.NewTextHandler(&log, nil))
	d := launch(t, config)
	o := overview(t, d)
	wantInForce(t, o, remainsInForce)
	outcome = "old state"
	if !sameState(t, config, state, stateOf(t, d)) {
		if outcome = "fault"; !o.GetFaulted() || len(o.GetConsents()) > 0 {
			t.Fatalf("another state, without a fault: %v", o)
		}
	}
	// It must also be fit to go on: damage can lie in wait for the next write, or the next start.
	desk := NewDesk(t, d.Conn(), aldwick)
	desk.Say("acknowledge tappet")
	desk.Say("check P2-West2", "rejected")
	desk.Say("block T3", "accepted")
	Check(t, d.Close())
	d = launch(t, config)
	wantInForce(t, overview(t, d), strings.Replace(remainsInForce, "L4", "L4 T3", 1))
	Check(t, d.Close())
	return outcome
}

// No checksum shows this one, and no output misses the input.
func TestJournalCutBetweenTwoEntries(t *testing.T) {
	t.Parallel()
	dir, copied := t.TempDir(), t.TempDir()
	const block = "jetstream/$G/streams/TAPPET_JOURNAL_Aldwick/msgs/1.blk"
	d := start(t, embeddedIn(dir))
	desk := NewDesk(t, d.Conn(), aldwick)
	desk.Say("all clear")
	whole := must(os.Stat(filepath.Join(dir, block))).Size()
	desk.Say("status T3 occupied")
	Eventually(t, "a copy", func() bool { return os.RemoveAll(copied) == nil && os.CopyFS(copied, os.DirFS(dir)) == nil })
	Check(t, os.Truncate(filepath.Join(copied, block), whole))

	d = launch(t, embeddedIn(copied))
	WantIn(t, overview(t, d).GetTrouble(), "the journal has lost its end")
	desk = NewDesk(t, d.Conn(), aldwick)
	desk.Say("acknowledge tappet", "accepted")
	desk.Say("check S1-N3", "rejected", "undefined")
}

// The daemon never saw this input, and an export has let the server cut it off since.
func TestDamagedEntryThatNoDaemonHadRead(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	d := start(t, embeddedIn(dir))
	NewDesk(t, d.Conn(), aldwick).Say("all clear")
	Check(t, d.Close())
	alone := func() *broker.Broker {
		return must(broker.Open(broker.Config{DataDir: dir}, slog.New(slog.DiscardHandler)))
	}
	server := alone()
	must(NewDesk(t, server.Conn, aldwick).Publish(Context(t), Input(t, "status T3 occupied")))
	server.Close()
	block := filepath.Join(dir, "jetstream/$G/streams/TAPPET_JOURNAL_Aldwick/msgs/1.blk")
	data := must(os.ReadFile(block))
	data[len(data)-10] ^= 1
	Check(t, os.WriteFile(block, data, 0o600))
	alone().Close()

	WantIn(t, overview(t, launch(t, embeddedIn(dir))).GetTrouble(), "could not read all that it had stored")
}
