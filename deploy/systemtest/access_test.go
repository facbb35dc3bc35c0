//go:build unix

package systemtest

import (
	"errors"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/examples"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// guardedDaemon serves under the shipped roles, on single.conf or on the embedded server.
func guardedDaemon(t *testing.T, embedded bool) (d daemon, address string) {
	address = FreeAddress(t)
	env := append(passwords(), "TAPPET_USER=tappet", "TAPPET_PASSWORD="+passwordOf("tappet"), "TAPPET_LOG_LEVEL=debug")
	if embedded {
		d = spawnDaemon(t, env, "--listen", address, "--data", t.TempDir(), "--server-config", "../nats/roles.conf")
	} else {
		spawnNATS(t, "single.conf", address)
		d = spawnDaemon(t, env, "--nats", address)
	}
	d.awaitReady()
	return d, address
}

func TestEachRoleMaySayOnlyItsOwn(t *testing.T) {
	t.Parallel()
	d, address := guardedDaemon(t, true)
	printed := ""
	send := func(url, line string, flags ...string) (string, int) {
		output, status := run(t, exec.Command(tappet(t), append([]string{"send", "--nats", url, "--timeout", Patience.String(), line}, flags...)...))
		printed += output
		return output, status
	}
	for _, try := range []struct {
		user, line string
		allowed    bool
	}{
		{"field", "all clear", true}, {"operator", "asd W1", true}, {"primary", "primary accepted", true}, {"observer", "wait 1ms", true},
		{"field", "route A-N2", false}, {"field", "primary accepted", false}, {"operator", "status T1 free", false},
		{"primary", "fault ended", false}, {"observer", "asd W1", false},
	} {
		output, status := send(address, try.line, "--user", try.user, "--password", passwordOf(try.user))
		if try.allowed && status != 0 || !try.allowed && (status != 2 || !strings.Contains(output, "Permissions Violation")) {
			t.Errorf("%s sends %q: status %d: %s", try.user, try.line, status, output)
		}
	}
	for _, url := range []string{address, "nats://operator:" + passwordOf("field") + "@" + address} {
		if output, status := send(url, "asd W1"); status != 2 || !strings.Contains(output, "Authorization Violation") {
			t.Errorf("without the password: status %d: %s", status, output)
		}
	}
	_, page := Get("http://" + d.http + "/metrics")
	if all := printed + d.log() + page; strings.Contains(all, passwordOf("")) {
		t.Errorf("a password is printed:\n%s", all)
	}
}

func TestFieldCannotCommandOrForgeAConsent(t *testing.T) {
	t.Parallel()
	d, address := guardedDaemon(t, false)
	denials := make(chan error, 100)
	field := connectAs(t, address, "field", nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { denials <- err }))
	heard, desk := Listen(t, connectAs(t, address, "observer"), aldwick), NewDesk(t, field, aldwick)
	desk.Say("all clear")
	command := Encode(t, "route S1-N3")
	consent, err := proto.Marshal(&messages.Batch{Number: 1, Outputs: []*messages.Output{{Body: &messages.Output_Consent{Consent: &messages.Consent{Element: "A", Permits: "proceed"}}}}})
	Check(t, err)
	wantDenied := func(subject string) {
		t.Helper()
		select {
		case err := <-denials:
			if !errors.Is(err, nats.ErrPermissionViolation) || !strings.Contains(err.Error(), subject) {
				t.Errorf("%s: %v", subject, err)
			}
		case <-Context(t).Done():
			t.Fatalf("%s is allowed", subject)
		}
	}
	forbidden := []string{
		"tappet.Aldwick.input.operator", "tappet.Aldwick.request.operator", "tappet.Aldwick.input.tappet", "tappet.Aldwick.output", "tappet.Aldwick.heartbeat",
		"_TAPPET.members", "_TAPPET.*.batch", "$KV.TAPPET_LEASES.Aldwick", "$O.TAPPET_SNAPSHOTS_Aldwick.M.x",
	}
	for _, subject := range append(forbidden, "$JS.API.STREAM.INFO.TAPPET_OUTPUTS_Aldwick") {
		Check(t, field.PublishMsg(&nats.Msg{Subject: subject, Data: consent, Header: nats.Header{wire.FormatHeader: {"1"}}}))
		wantDenied(subject)
	}
	for _, subject := range []string{"_INBOX.>", "_INBOX.tappet.>", "_TAPPET.>"} {
		_, err := field.SubscribeSync(subject)
		Check(t, err)
		wantDenied(subject)
	}

	// The server does not check a reply address, so each of these gets whoever answers to publish there.
	for _, reply := range forbidden {
		for _, subject := range []string{"tappet.Aldwick.input.field", "tappet.Aldwick.request.field", "tappet.stations"} {
			for _, data := range [][]byte{command, consent, Encode(t, "status nowhere free")} {
				Check(t, field.PublishMsg(&nats.Msg{Subject: subject, Reply: reply, Data: data, Header: nats.Header{wire.ReplyHeader: {reply}}}))
			}
		}
	}
	_, err = field.Request("tappet.Aldwick.request.field", Encode(t, "all clear"), Patience) // all before it are through
	Check(t, err)
	d.stop(syscall.SIGTERM) // and recovery must not stumble over what the server has stored
	d.start()
	d.awaitReady()
	WantIn(t, d.log(), "restored a snapshot")

	own := connectAs(t, address, "tappet")
	history := Export(t, own, aldwick)
	history.Replay(t, examples.Station())
	for _, in := range history.Inputs {
		if wire.RoleOf(in) != wire.Field {
			t.Errorf("the channel was given %v", in)
		}
	}
	recorded := Batches(t, own, aldwick)
	if said := BatchLines(recorded) + BatchLines(heard.Batches()); strings.Contains(said, "consent") || !strings.Contains(said, "rejected nowhere") {
		t.Error(said)
	}
	for _, batch := range heard.Batches() {
		if number := int(batch.GetNumber()); number < 1 || number > len(recorded) || !sameBatch(batch, recorded[number-1]) {
			t.Errorf("heard a batch that is not recorded: %v", batch)
		}
	}
	for _, pulse := range heard.Pulses() {
		if pulse.GetValidUntilUnixNano()-pulse.GetTimeUnixNano() != int64(wire.PulseValidity) || len(pulse.GetConsents()) > 0 {
			t.Errorf("heard %v", pulse)
		}
	}
}
