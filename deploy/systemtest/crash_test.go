//go:build unix

package systemtest

import (
	"context"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/examples"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

// withBriefTimes makes timeouts, and so ticks, part of the traffic. Snapshots are frequent, so that kills hit them too.
func withBriefTimes(flags ...string) []string {
	return append(flags, "--point-time", "200ms", "--approach-time", "100ms", "--grace-time", "50ms", "--snapshot-inputs", "100", "--outage-time", Patience.String())
}

// load is traffic that goes on in the background, whatever is done to the daemons.
type load struct {
	t        *testing.T
	traffics []*Traffic
	answered atomic.Int64
	finish   func()
}

func startLoad(t *testing.T, conn *nats.Conn) *load {
	l := &load{t: t}
	ctx, cancel := context.WithCancel(t.Context())
	var senders sync.WaitGroup
	for seed := range uint64(3) {
		traffic, desk := NewTraffic(examples.Station(), seed), NewDesk(t, conn, aldwick)
		l.traffics = append(l.traffics, traffic)
		senders.Go(func() {
			for ctx.Err() == nil {
				// A response is lost if its way is cut. Its input is not, as the history will show.
				step, cancel := context.WithTimeout(ctx, 3*time.Second)
				if traffic.Step(step, desk.Client) == nil {
					l.answered.Add(1)
				}
				cancel()
				time.Sleep(2 * time.Millisecond)
			}
		})
	}
	l.finish = func() { cancel(); senders.Wait() }
	t.Cleanup(l.finish)
	return l
}

func (l *load) await(answers int64) {
	l.t.Helper()
	goal := l.answered.Load() + answers
	Eventually(l.t, "traffic to be answered", func() bool { return l.answered.Load() >= goal })
}

// audit ends the traffic, and checks that nothing is lost or doubled.
func (l *load) audit(conn *nats.Conn) History {
	l.t.Helper()
	l.finish()
	history := Export(l.t, conn, aldwick)
	for _, traffic := range l.traffics {
		history.HasEachOnce(l.t, traffic.Acknowledged)
	}
	history.Replay(l.t, examples.Station())
	batches := Batches(l.t, conn, aldwick)
	l.t.Logf("%d inputs, and %d outputs in %d batches of %d epochs", len(history.Inputs), len(history.Outputs), len(batches), batches[len(batches)-1].GetEpoch())
	return history
}

func TestKillAtAnyMomentLosesAndDoublesNothing(t *testing.T) {
	t.Parallel()
	address, data := FreeAddress(t), t.TempDir()
	d := spawnDaemon(t, nil, withBriefTimes("--listen", address, "--data", data)...)
	d.awaitReady()
	conn := Connect(t, address)
	traffic := startLoad(t, conn)
	random := rand.New(rand.NewPCG(1, 2))
	for kill := range 12 {
		if kill%3 != 2 { // every third falls into the start or the recovery
			traffic.await(60)
		}
		time.Sleep(time.Duration(random.Int64N(int64(200 * time.Millisecond))))
		d.stop(syscall.SIGKILL)
		d.start()
	}
	traffic.await(60)
	if outputs := Lines(traffic.audit(conn).Outputs); strings.Contains(outputs, "-fault") {
		t.Error("a restart with a whole journal was taken for a fault")
	}

	if status := d.stop(syscall.SIGTERM); status != 0 {
		t.Errorf("SIGTERM gave status %d", status)
	}
	log := filepath.Join(t.TempDir(), "all.log.zst")
	if output := succeed(t, exec.Command(tappet(t), "log", "export", "--data", data, log)); strings.Contains(output, "warning") {
		t.Error(output)
	}
	WantIn(t, succeed(t, exec.Command(tappet(t), "replay", "--station", stationFile, "--verify", log)), "verified")
}

func TestLongPauseIsAFault(t *testing.T) {
	t.Parallel()
	address := FreeAddress(t)
	d := spawnDaemon(t, nil, "--listen", address, "--data", t.TempDir(), "--no-sync", "--outage-time", "1s")
	d.awaitReady()
	desk := NewDesk(t, Connect(t, address), aldwick)
	desk.Say("all clear")
	d.signal(syscall.SIGSTOP)
	time.Sleep(2500 * time.Millisecond)
	d.signal(syscall.SIGCONT)
	Eventually(t, "the fault", func() bool { return strings.Contains(d.log(), `kind=input-fault cause="the daemon stood still`) })
	desk.Say("check S1-N3", "rejected", "undefined")
}
