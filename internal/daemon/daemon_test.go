package daemon

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func TestExportedJournalReplaysToTheSameBytes(t *testing.T) {
	t.Parallel()
	station := examples.Station()
	const brief = 30 * time.Millisecond // so that timeouts fall among the traffic
	d := start(t, Config{
		Stations: []*facts.Station{station},
		Broker:   broker.Config{Listen: "127.0.0.1:0", DataDir: t.TempDir(), NoSync: true},
		HTTP:     "127.0.0.1:0",
		Rules:    rules.Config{Times: rules.Times{Confirm: time.Second, Subsidiary: brief, Point: brief, Approach: brief, Overlap: brief, Grace: brief}},
	})
	conn := Connect(t, d.URL())
	desk, heard, traffic := NewDesk(t, conn, aldwick), Listen(t, conn, aldwick), NewTraffic(station, 1)
	drive(t, traffic, desk, 500)
	Check(t, conn.Publish(wire.Station(aldwick).Input(wire.Field), []byte("noise")))
	drive(t, traffic, desk, 500)

	desk.Say("all clear")
	Eventually(t, "every route to end, and no working fact to be left", func() bool {
		var view rules.View
		var stats rules.Stats
		err := d.Stations()[0].Inspect(func(channel *rules.Channel) { view, stats = channel.View(), channel.Stats() })
		for _, set := range view.Routes {
			desk.Say("cancel " + set.Route.Name)
			desk.Say("release " + set.Route.Name)
			desk.Say("confirm " + set.Route.Name)
		}
		for _, alarm := range view.Alarms {
			desk.Say("acknowledge " + alarm.GetElement())
		}
		return err == nil && stats.WorkingFacts == 0
	})
	desk.Say("subsidiary A-N2", "pending")
	Eventually(t, "a tick to end the last command", func() bool {
		return strings.Contains(metricsOf(d), `tappet_working_facts{station="Aldwick"} 0`)
	})

	history := Export(t, conn, aldwick)
	history.HasEachOnce(t, traffic.Acknowledged)
	if left := history.Replay(t, station).Stats().WorkingFacts; left != 0 {
		t.Errorf("%d working facts are left", left)
	}
	WantIn(t, Lines(history.Outputs), "accepted route", "rejected route", " proceed", "withdrawn", "alarm", "asd ", "aborted")
	var live []*messages.Output
	Eventually(t, "all outputs to be announced", func() bool {
		live = nil
		var had uint64
		for _, batch := range heard.Batches() {
			if batch.GetNumber() > had { // after a lost lease, the last batch may be announced again
				live, had = append(live, batch.GetOutputs()...), batch.GetNumber()
			}
		}
		return len(live) >= len(history.Outputs)
	})
	SameOutputs(t, live[:len(history.Outputs)], history.Outputs)
}

func (l *lab) request(msg *nats.Msg) *messages.Response {
	l.t.Helper()
	answer, err := l.conn.RequestMsg(msg, Patience)
	Check(l.t, err)
	response := &messages.Response{}
	Check(l.t, proto.Unmarshal(answer.Data, response))
	return response
}

func TestPlainRequestGetsTheReply(t *testing.T) {
	l := newLab(t)
	l.start()
	l.request(&nats.Msg{Subject: "tappet.Aldwick.request.field", Data: Encode(t, "all clear")})
	ask := &nats.Msg{Subject: "tappet.Aldwick.request.operator", Data: Encode(t, "id mine asd W1"), Header: nats.Header{jetstream.MsgIDHeader: {"once"}}}
	response := l.request(ask)
	if response.GetSequence() < 2 || response.GetOutputs()[0].GetReply().GetId() != "mine" {
		t.Errorf("got %v", response)
	}
	WantIn(t, Lines(response.GetOutputs()), "asd W1", "left")
	if again := l.request(ask); again.GetSequence() != response.GetSequence() || !strings.HasPrefix(again.GetError(), "duplicate") {
		t.Errorf("a repeated request got %v", again)
	}
}

func TestPrimaryHearsEveryCommand(t *testing.T) {
	l := newLab(t)
	l.start()
	heard := make(chan string, 3)
	_, err := l.Commands(func(in *messages.Input) { heard <- in.GetId() })
	Check(t, err)
	l.Say("id first route A-N2")
	l.Say("all clear")
	l.request(&nats.Msg{Subject: "tappet.Aldwick.request.operator", Data: Encode(t, "id second route A-N2")})
	if got := <-heard + " " + <-heard; got != "first second" {
		t.Error(got)
	}
}

func TestUnfitMessagesGetAnErrorAreCountedAndChangeNothing(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	before := stateOf(t, d)
	inbox, err := l.conn.SubscribeSync(l.conn.NewInbox())
	Check(t, err)
	for _, unfit := range []struct {
		role   wire.Role
		data   []byte
		reason string
	}{
		{wire.Operator, []byte("cancel B-N1"), "malformed"},
		{wire.Operator, []byte{0xff}, "malformed"},
		{wire.Field, nil, "malformed"},
		{wire.Field, Encode(t, "cancel B-N1"), "wrong-role"},
		{wire.Operator, Encode(t, "status T1 occupied"), "wrong-role"},
		{wire.Field, Encode(t, "fault anything"), "wrong-role"},
		{"stranger", Encode(t, "cancel B-N1"), "wrong-role"},
		{wire.Field, make([]byte, wire.MaxInput+1), "too-large"},
	} {
		requested := l.request(&nats.Msg{Subject: wire.Station(aldwick).Request(unfit.role), Data: unfit.data})
		Check(t, l.conn.PublishMsg(&nats.Msg{Subject: wire.Station(aldwick).Input(unfit.role), Data: unfit.data, Header: nats.Header{wire.ReplyHeader: {inbox.Subject}}}))
		answer, err := inbox.NextMsg(Patience)
		Check(t, err)
		journalled := &messages.Response{}
		Check(t, proto.Unmarshal(answer.Data, journalled))
		for _, response := range []*messages.Response{requested, journalled} {
			if !strings.HasPrefix(response.GetError(), unfit.reason+": ") || len(response.GetOutputs()) > 0 {
				t.Errorf("%.20q as %s: got %v, want %s", unfit.data, unfit.role, response, unfit.reason)
			}
		}
	}
	if !sameState(t, l.config, before, stateOf(t, d)) {
		t.Error("the channel has changed")
	}
	WantIn(t, metricsOf(d),
		`tappet_inputs_refused_total{reason="malformed",station="Aldwick"} 6`,
		`tappet_inputs_refused_total{reason="wrong-role",station="Aldwick"} 8`,
		`tappet_inputs_refused_total{reason="too-large",station="Aldwick"} 2`)

	_, err = l.jetStream().Publish(Context(t), wire.Station(aldwick).Input(wire.Field), make([]byte, 100<<10))
	WantIn(t, fmt.Sprint(err), "exceeds maximum")
}

func TestMetrics(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	l.Say("route B-N1", "rejected")
	l.Say("heartbeat east")
	WantIn(t, metricsOf(d),
		`tappet_rule_firings_total{rule="`, `tappet_facts{station="Aldwick"}`,
		`tappet_inputs_total{kind="status",station="Aldwick"} 5`,
		`tappet_verdicts_total{station="Aldwick",verb="route",verdict="accepted"} 1`,
		`tappet_verdicts_total{station="Aldwick",verb="route",verdict="rejected"} 1`,
		`tappet_step_duration_seconds_count{station="Aldwick"}`,
		`tappet_consumer_lag{station="Aldwick"} 0`, `tappet_consents{station="Aldwick"} 2`,
		`tappet_supervised_sources{station="Aldwick"} 1`, `tappet_unsupervised_sources{station="Aldwick"} 1`)
}

func TestMetricLabelsStayBoundedWhateverArrives(t *testing.T) {
	l := newLab(t)
	l.config.Log = slog.New(slog.DiscardHandler)
	d := l.start()
	send := func(from, to int) int {
		for i := from; i < to; i++ {
			l.Say(fmt.Sprintf("from source%d status nowhere%d free", i, i))
			if i%50 != 0 {
				continue
			}
			_, err := l.Send(Context(t), &messages.Input{Body: &messages.Input_Command{Command: &messages.Command{Verb: messages.Verb(100 + i)}}})
			Check(t, err)
			l.request(&nats.Msg{Subject: fmt.Sprintf("tappet.Aldwick.request.role%d", i), Data: Encode(t, "asd W1")})
		}
		return strings.Count(metricsOf(d), "\ntappet_")
	}
	l.Say("tick")
	if first, later := send(0, 1), send(1, 300); later != first {
		t.Errorf("%d series grew to %d", first, later)
	}
	WantIn(t, metricsOf(d), `tappet_unsupervised_sources{station="Aldwick"} 256`)
}

func TestCloseDrains(t *testing.T) {
	l := newLab(t)
	d := l.start()
	var last uint64
	for range 200 {
		last = l.publish("asd W1")
	}
	Check(t, d.Close())
	if got := strings.Count(l.recorded(), "asd W1"); got != 200 {
		t.Errorf("%d of 200 replies are recorded", got)
	}
	if kept := l.snapshots(); len(kept) != 1 || kept[0].Sequence < last {
		t.Errorf("snapshots: %v", kept)
	}
}
