//go:build unix

package systemtest

import (
	"context"
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/messages"
)

// startCluster runs three servers on the shipped configuration.
func startCluster(t *testing.T) (nodes map[string]*process, urls string) {
	var clients, routes []string
	for range 3 {
		clients, routes = append(clients, FreeAddress(t)), append(routes, FreeAddress(t))
	}
	nodes = map[string]*process{}
	for i, name := range []string{"a", "b", "c"} {
		env := []string{"NATS_NAME=" + name, "NATS_CLUSTER_LISTEN=" + routes[i]}
		for other := 1; other <= 2; other++ {
			env = append(env, fmt.Sprintf("NATS_ROUTE_%d=nats://route:%s@%s", other, passwordOf("route"), routes[(i+other)%3]))
		}
		nodes[name] = spawnNATS(t, "cluster.conf", clients[i], env...)
	}
	return nodes, strings.Join(clients, ",")
}

// leaderOf waits until all three copies of a stream are current.
func leaderOf(t *testing.T, conn *nats.Conn, stream string) (leader string) {
	js, err := jetstream.New(conn)
	Check(t, err)
	Eventually(t, "three current copies of "+stream, func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		found, err := js.Stream(ctx, stream)
		if err != nil {
			return false
		}
		cluster := found.CachedInfo().Cluster
		leader = cluster.Leader
		return leader != "" && len(cluster.Replicas) == 2 && cluster.Replicas[0].Current && cluster.Replicas[1].Current
	})
	return leader
}

// TestFailover logs how long each takeover took. Run it with -v on an idle machine for those figures.
func TestFailover(t *testing.T) {
	t.Parallel()
	nodes, urls := startCluster(t)
	env, flags := []string{"TAPPET_PASSWORD=" + passwordOf("tappet")}, withBriefTimes("--nats", urls, "--user", "tappet")
	active, standby := spawnDaemon(t, env, flags...), spawnDaemon(t, env, flags...)
	settle := func() {
		Eventually(t, "one active process and one standby", func() bool {
			active.awaitReady()
			standby.awaitReady()
			if standby.active() {
				active, standby = standby, active
			}
			return active.active() && !standby.active()
		})
	}
	settle()
	conn := connectAs(t, urls, "tappet")
	heard, traffic := Listen(t, conn, aldwick), startLoad(t, conn)
	// timed measures from a blow to the first pulse that vouches for a later moment.
	timed := func(what string, blow func()) {
		traffic.await(100)
		blow()
		struck := time.Now()
		Eventually(t, "a pulse after "+what, func() bool {
			pulses := heard.Pulses()
			return len(pulses) > 0 && pulses[len(pulses)-1].GetTimeUnixNano() > struck.UnixNano()
		})
		t.Logf("%s: served again after %.1f s", what, time.Since(struck).Seconds())
		traffic.await(100)
	}

	timed("kill -9 of the active process", func() { active.stop(syscall.SIGKILL) })
	active.start()
	settle()
	timed("a pause of the active process", func() { active.signal(syscall.SIGSTOP) })
	// The server still hands plain requests to the paused process too.
	var requested []string
	for i := range 50 {
		id := fmt.Sprint("request-", i)
		if _, err := conn.Request("tappet.Aldwick.request.operator", Encode(t, "id "+id+" asd W1"), 5*time.Second); err == nil {
			requested = append(requested, id)
		}
	}
	active.signal(syscall.SIGCONT)
	settle()
	timed("SIGTERM to the active process", func() { active.stop(syscall.SIGTERM) })
	active.start()
	for _, stream := range []string{store.JournalName(aldwick), store.OutputsName(aldwick)} {
		settle()
		leader := nodes[leaderOf(t, conn, stream)]
		timed("kill -9 of the leader of "+stream, func() { leader.stop(syscall.SIGKILL) })
		leader.start()
	}
	settle()
	history := traffic.audit(conn)
	if history.HasEachOnce(t, requested); len(requested) == 0 {
		t.Error("the successor answered no plain request")
	}
	t.Logf("faults: %d", strings.Count(Lines(history.Outputs), "alarm tappet"))

	// Never two writers: whatever anyone announced is what the one record holds.
	recorded := Batches(t, conn, aldwick)
	if epochs := recorded[len(recorded)-1].GetEpoch(); epochs < 4 {
		t.Errorf("only %d epochs", epochs)
	}
	for _, announced := range heard.Batches() {
		if number := int(announced.GetNumber()); number <= len(recorded) && !sameBatch(announced, recorded[number-1]) {
			t.Fatalf("announced %v, but recorded %v", announced, recorded[number-1])
		}
	}
}

// sameBatch allows for a batch that a successor announces again, as late.
func sameBatch(announced, recorded *messages.Batch) bool {
	announced = proto.CloneOf(announced)
	announced.Late = announced.GetLate() && recorded.GetLate()
	return proto.Equal(announced, recorded)
}
