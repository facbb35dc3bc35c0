package daemon

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

func requestOf(t *testing.T, line string) *nats.Msg {
	return &nats.Msg{Subject: wire.Station(aldwick).Request(wire.RoleOf(Input(t, line))), Data: Encode(t, line)}
}

func nextResponse(t *testing.T, inbox *nats.Subscription) *messages.Response {
	t.Helper()
	answer, err := inbox.NextMsg(Patience)
	Check(t, err)
	response := &messages.Response{}
	Check(t, proto.Unmarshal(answer.Data, response))
	return response
}

func TestFloodKeepsNoOtherRoleOutAndNoCancelOrBlock(t *testing.T) {
	l := newLab(t)
	const limit, flood = 5, 50
	l.config.Settings.MaxPending = limit
	d := l.start()
	l.ClearSignal()
	inbox := must(l.conn.SubscribeSync(l.conn.NewInbox()))
	send := func(line string, times int) {
		for range times {
			request := requestOf(t, line)
			request.Reply = inbox.Subject
			Check(t, l.conn.PublishMsg(request))
		}
	}
	Check(t, d.Stations()[0].Inspect(func(*rules.Channel) { // holds the channel up
		send("status L4 free", flood)
		send("asd W1", flood)
		send("cancel B-N1", 1)
		send("block T4", 1)
		send("asd W1", 1)
		for range 2*(flood-limit) + 1 {
			if refusal := nextResponse(t, inbox).GetError(); refusal != "overloaded: more than 5 requests are pending" {
				t.Errorf("got %q", refusal)
			}
		}
	}))
	said := ""
	for range 2*limit + 2 {
		response := nextResponse(t, inbox)
		said += response.GetError() + Lines(response.GetOutputs())
	}
	if WantIn(t, said, "accepted cancel B-N1", "accepted block T4"); strings.Count(said, "asd W1") != limit {
		t.Error(said)
	}
	WantIn(t, Lines(l.request(requestOf(t, "asd W1")).GetOutputs()), "asd W1")
}

func TestJSONWorksWhereverBinaryDoes(t *testing.T) {
	l := newLab(t)
	l.start()
	outputs, pulses := must(l.conn.SubscribeSync("tappet.Aldwick.output.json")), must(l.conn.SubscribeSync("tappet.Aldwick.heartbeat.json"))
	alarms, commands := must(l.conn.SubscribeSync("tappet.Aldwick.alarm")), must(l.conn.SubscribeSync("tappet.Aldwick.input.operator"))
	ask := func(subject, text string, phrases ...string) {
		t.Helper()
		answer := must(l.conn.Request(subject, []byte(text), Patience))
		if !json.Valid(answer.Data) {
			t.Fatalf("%q", answer.Data)
		}
		WantIn(t, string(answer.Data), phrases...)
	}
	ask("tappet.stations", `{}`, `{"stations":["Aldwick"]}`)
	ask("tappet.Aldwick.request.field", "\ufeff\r\n"+` {"allClear": {}}`, `{"sequence":"`)
	ask("tappet.Aldwick.request.operator", `{"id": "mine", "command": {"verb": "VERB_BLOCK", "element": "T4"}}`, `"id":"mine"`, `"verdict":"VERDICT_ACCEPTED"`)
	ask("tappet.Aldwick.request.operator", `{"command": {"verb": "VERB_BLOCK", "elemnt": "T4"}}`, `"error":"malformed`, `elemnt`)
	ask("tappet.Aldwick.request.field", `{"command": {"verb": "VERB_UNBLOCK", "element": "T4"}}`, `"error":"wrong-role`)
	ask("tappet.Aldwick.request.operator", `{"stream": "TAPPET_JOURNAL_Aldwick", "seq": 1}`, `"error":"malformed`) // the server's acknowledgement
	ask("tappet.Aldwick.status", `{}`, `"blocks":["T4"]`)
	if heard := (&messages.Input{}); proto.Unmarshal(must(commands.NextMsg(Patience)).Data, heard) != nil || heard.GetId() != "mine" {
		t.Errorf("a primary that knows only binary hears %v", heard)
	}

	inbox := must(l.conn.SubscribeSync(l.conn.NewInbox()))
	must(l.jetStream().PublishMsg(Context(t), &nats.Msg{
		Subject: "tappet.Aldwick.input.field", Header: nats.Header{wire.ReplyHeader: {inbox.Subject}},
		Data: []byte(`{"status": {"element": "W1", "position": {"trailed": true}}}`),
	}))
	WantIn(t, string(must(inbox.NextMsg(Patience)).Data), `"kind":"trailed"`)
	WantIn(t, string(must(alarms.NextMsg(Patience)).Data), `"alarm":{"element":"W1","kind":"trailed"`)
	for _, want := range Batches(t, l.conn, aldwick) {
		got := &messages.Batch{}
		if Check(t, protojson.Unmarshal(must(outputs.NextMsg(Patience)).Data, got)); !proto.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	WantIn(t, string(must(pulses.NextMsg(Patience)).Data), `"valid_until_unix_nano"`)
	l.export().Replay(t, l.config.Stations[0])
}

func TestLateClientAndTheLogLearnOfAlarms(t *testing.T) {
	l := newLab(t)
	var log syncedBuffer
	l.config.Log = slog.New(slog.NewTextHandler(&log, nil))
	d := l.start()
	l.restrict()
	l.Say("status W4 trailed", "alarm W4 trailed")
	o := overview(t, d)
	wantInForce(t, o, restricted)
	WantIn(t, fmt.Sprint(o.GetAlarms(), o.GetRoutes()), `"W4"`, `"trailed"`, `"locked"`)
	Eventually(t, "the log", func() bool {
		return strings.Contains(log.String(), "msg=alarm station=Aldwick element=W4 kind=trailed")
	})
}

// This only checks the settings. Nothing listens.
func TestAllClearOffLoopbackIsWarnedOf(t *testing.T) {
	for _, try := range []struct {
		broker      broker.Config
		off, warned bool
	}{
		{broker.Config{Listen: ":4222"}, false, true}, {broker.Config{Listen: ":4222"}, true, false},
		{broker.Config{Listen: "127.0.0.1:4222"}, false, false}, {broker.Config{}, false, false},
		{broker.Config{URL: "localhost,nats://user:secret@nats.invalid"}, false, true},
		{broker.Config{URL: "nats://[::1]:4222", Listen: ":4222"}, false, false},
	} {
		var log syncedBuffer
		config := Config{Broker: try.broker}
		config.Settings.NoAllClear = try.off
		(&Daemon{log: slog.New(slog.NewTextHandler(&log, nil))}).warnOfAllClear(config)
		if strings.Contains(log.String(), "--all-clear=false") != try.warned || strings.Contains(log.String(), "secret") {
			t.Errorf("%+v: %s", try, log.String())
		}
	}
}

func TestUnusableReportIsCountedAndItsOldStateNotReliedOn(t *testing.T) {
	l := newLab(t)
	d := l.start()
	l.ClearSignal()
	l.Say("status T1 left", "rejected T1", "withdrawn B", "alarm T1 unusable-report")
	l.Say("status nowhere free", "rejected nowhere")
	WantIn(t, metricsOf(d), `tappet_reports_rejected_total{station="Aldwick"} 2`, `tappet_alarms_active{kind="unusable-report",station="Aldwick"} 1`)
	l.Say("status T1 free", "cleared T1 unusable-report")
}
