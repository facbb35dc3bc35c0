//go:build unix

package systemtest

import (
	"context"
	"net"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

// layout is a daemon under the shipped roles and map, and Mosquitto's clients.
type layout struct {
	daemon
	Desk
	t    *testing.T
	mqtt string
}

func newLayout(t *testing.T) layout {
	t.Parallel()
	Require(t, "mosquitto_pub")
	address, mqtt := FreeAddress(t), FreeAddress(t)
	d := spawnDaemon(t, append(passwords(), "TAPPET_USER=tappet", "TAPPET_PASSWORD="+passwordOf("tappet")),
		"--listen", address, "--data", t.TempDir(), "--server-config", "../nats/roles.conf", "--no-sync", "--outage-time", Patience.String(),
		"--mqtt", mqtt, "--map", "../../examples/maps/jmri-mqtt.yaml")
	d.awaitReady()
	return layout{d, NewDesk(t, connectAs(t, address, "tappet"), aldwick), t, mqtt}
}

func (l layout) client(program, user string, flags ...string) []string {
	host, port, _ := net.SplitHostPort(l.mqtt)
	return append([]string{program, "-h", host, "-p", port, "-u", user, "-P", passwordOf(user)}, flags...)
}

func (l layout) publish(user, topic, payload string, flags ...string) {
	l.t.Helper()
	argv := l.client("mosquitto_pub", user, append(flags, "-t", topic, "-m", payload)...)
	succeed(l.t, exec.CommandContext(Context(l.t), argv[0], argv[1:]...))
}

func (l layout) awaitState(element, word string) {
	l.t.Helper()
	Eventually(l.t, element+" to be "+word, func() bool {
		ctx, cancel := context.WithTimeout(l.t.Context(), Patience/10) // an answer is lost with its connection
		defer cancel()
		response, _ := l.Send(ctx, Input(l.t, "asd "+element))
		return strings.Contains(Lines(response.GetOutputs()), word)
	})
}

// hear returns once the subscription stands, and tells what has come since.
func (l layout) hear(user, filter string) *process {
	p := spawn(l.t, nil, append([]string{"stdbuf", "-oL"}, l.client("mosquitto_sub", user, "-d", "-v", "-t", filter)...)...)
	Eventually(l.t, "a subscription", func() bool { return strings.Contains(p.log(), "SUBACK") })
	return p
}

func TestLayoutReportsOverMQTT(t *testing.T) {
	l := newLayout(t)
	alarms, everything := l.hear("observer", "tappet/Aldwick/alarm"), l.hear("tappet", "track/#")
	for _, report := range []struct{ topic, payload, qos, state string }{
		{"track/sensor/T1", "ACTIVE", "0", "occupied"}, {"track/sensor/T2", "INACTIVE", "1", "free"},
		{"track/turnout/W1", "THROWN", "2", "right"}, {"track/turnout/W1", "closed\r\n", "1", "left"},
		{"track/signalmast/A", "Stop; Lit; Unheld", "1", "stop"},
	} {
		l.publish("field", report.topic, report.payload, "-q", report.qos)
		l.awaitState(report.topic[strings.LastIndexByte(report.topic, '/')+1:], report.state)
	}

	l.publish("observer", "track/sensor/T1", "INACTIVE")
	l.publish("field", "tappet/Aldwick/input/operator", `{"command": {"verb": "VERB_BLOCK", "element": "T1"}}`)
	l.publish("field", "track/sensor/Doorbell", "ACTIVE", "-q", "1")
	l.publish("field", "track/signalmast/A", "Clear; Lit; Unheld", "-q", "1")
	Eventually(t, "the alarm", func() bool { return strings.Contains(alarms.log(), `"element":"A","kind":"proceed-without-consent"`) })
	if said := l.Say("asd T1", "occupied"); strings.Contains(said, "is blocked") {
		t.Error(said)
	}
	if heard := strings.Count(everything.log(), "received PUBLISH"); heard != 7 {
		t.Errorf("the layout's topics carried %d messages, and it sent 7:\n%s", heard, everything.log())
	}
	_, page := Get("http://" + l.http + "/metrics")
	WantIn(t, page, `tappet_mqtt_messages_total{result="reported",station="Aldwick"} 6`, `{result="unmapped",station="Aldwick"} 1`)
	WantIn(t, l.log(), "Doorbell")

	l.publish("field", "track/sensor/T2", "BANANA", "-q", "1")
	l.awaitState("T2", "undefined")
	Eventually(t, "the alarm", func() bool { return strings.Contains(alarms.log(), `"element":"T2","kind":"unusable-report"`) })

	argv := l.client("mosquitto_pub", "nobody", "-t", "track/sensor/T1", "-m", "INACTIVE")
	if output, status := run(t, exec.Command(argv[0], argv[1:]...)); status == 0 {
		t.Errorf("a stranger got in: %s", output)
	}
}

func TestLayoutAloneCanEarnAConsent(t *testing.T) {
	l := newLayout(t)
	for _, report := range []string{"signalmast/S1 Stop", "signalmast/N3 Stop", "turnout/W3 CLOSED", "sensor/W3 INACTIVE", "sensor/T3 INACTIVE"} {
		topic, payload, _ := strings.Cut(report, " ")
		l.publish("field", "track/"+topic, payload, "-q", "1")
	}
	l.awaitState("T3", "is free")
	l.Say("route S1-N3", "consent S1 shunt")
}

func TestRetainedMessageCountsOnceAndAClientReconnects(t *testing.T) {
	l := newLayout(t)
	l.publish("field", "track/sensor/T1", "INACTIVE", "-q", "1", "-r")
	l.awaitState("T1", "free")
	l.publish("field", "track/sensor/T1", "ACTIVE", "-q", "1") // the broker still keeps INACTIVE
	l.awaitState("T1", "occupied")

	jmri := spawn(t, nil, append([]string{"stdbuf", "-oL"}, l.client("mosquitto_sub", "field", "-d", "-v", "-t", "track/sensor/#",
		"--will-topic", "track/$state", "--will-payload", "lost")...)...)
	retained := func(times int) func() bool {
		return func() bool { return strings.Count(jmri.log(), "track/sensor/T1 INACTIVE") == times }
	}
	Eventually(t, "the retained message", retained(1))
	l.stop(syscall.SIGKILL)
	l.start()
	l.awaitReady()
	Eventually(t, "the client to be back", retained(2))
	l.publish("field", "track/sensor/T2", "INACTIVE", "-q", "1")
	l.awaitState("T2", "free")
	l.Say("asd T1", "occupied")

	jmri.stop(syscall.SIGKILL)
	l.awaitState("T2", "undefined")
	l.publish("field", "track/sensor/T2", "INACTIVE", "-q", "1", "-r")
	l.awaitState("T2", "free")
	l.publish("field", "track/sensor/T2", "", "-q", "1", "-r") // deletes the retained one
	l.awaitState("T2", "undefined")
}
