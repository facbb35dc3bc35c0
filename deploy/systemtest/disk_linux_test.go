package systemtest

import (
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tappet-rail/tappet/examples"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

// limitFiles makes every write past a size fail, as on a full disk.
func (p *process) limitFiles(size uint64) {
	Check(p.t, unix.Prlimit(p.command.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
}

func awaitUnready(d daemon) {
	d.t.Helper()
	Eventually(d.t, "/readyz to fail", func() bool {
		status, _ := Get("http://" + d.http + "/readyz")
		return status == http.StatusServiceUnavailable
	})
}

func TestWriteErrorInTheEmbeddedServer(t *testing.T) {
	t.Parallel()
	for name, mend := range map[string]func(daemon){
		"room again": func(d daemon) { d.limitFiles(unix.RLIM_INFINITY) },
		"restart":    func(d daemon) { d.stop(syscall.SIGKILL); d.start() },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			address := FreeAddress(t)
			d := spawnDaemon(t, nil, "--listen", address, "--data", t.TempDir())
			d.awaitReady()
			conn := Connect(t, address)
			NewDesk(t, conn, aldwick).ClearSignal()

			d.limitFiles(0)
			Check(t, conn.Publish(wire.Station(aldwick).Input(wire.Field), Encode(t, "status T1 occupied")))
			Eventually(t, "the failure to be found", func() bool {
				_, body := Get("http://" + d.http + "/readyz")
				return strings.Contains(body, "storage was full or failing")
			})
			mend(d)
			d.awaitReady()
			history := Export(t, conn, aldwick)
			history.Replay(t, examples.Station())
			WantIn(t, Lines(history.Outputs), "withdrawn B", "alarm tappet input-fault the broker's storage was full or failing")
		})
	}
}

// The server drops the input without a word, and the disk as a whole is fine.
func TestWriteErrorInTheJournalAlone(t *testing.T) {
	t.Parallel()
	address := FreeAddress(t)
	server := spawnNATS(t, "single.conf", address)
	d := spawnDaemon(t, []string{"TAPPET_PASSWORD=" + passwordOf("tappet")}, "--nats", address, "--user", "tappet")
	d.awaitReady()
	conn := connectAs(t, address, "tappet")
	desk, heard := NewDesk(t, conn, aldwick), Listen(t, conn, aldwick)
	desk.ClearSignal()
	const journalSize = 2 << 20 // far more than the other files reach
	for range journalSize / 4000 {
		desk.Say("id " + strings.Repeat("x", 4000) + " status T4 free")
	}

	server.limitFiles(journalSize)
	Check(t, conn.Publish(wire.Station(aldwick).Input(wire.Field), Encode(t, "status T1 occupied")))
	awaitUnready(d)
	time.Sleep(wire.PulseValidity)
	if pulses := heard.Pulses(); time.Now().UnixNano() < pulses[len(pulses)-1].GetValidUntilUnixNano() {
		t.Error("pulses go on")
	}
	server.stop(syscall.SIGKILL)
	server.start()
	d.awaitReady()
	WantIn(t, Lines(Export(t, conn, aldwick).Outputs), "withdrawn B", "alarm tappet input-fault")
}
