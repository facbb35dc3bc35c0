package console

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	natsserver "github.com/nats-io/nats-server/v2/server"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// atWork opens the console of the example station, with commands on and all clear.
func atWork(t *testing.T) (*site, *tab) {
	t.Helper()
	s := startSite(t, Options{Commands: true})
	s.say("all clear")
	p := openTab(t, s.server.URL)
	p.awaitSome(part("A", "stop"))
	return s, p
}

// journalled lists the inputs in the journal, without their ids.
func (s *site) journalled() []string {
	return mapped(daemontest.Export(s.t, s.daemon.Conn(), "Aldwick").Inputs, func(in *messages.Input) string {
		return journal.FormatInput(&messages.Input{Body: in.GetBody()})
	})
}

func TestPageShowsAnElementsASD(t *testing.T) {
	s := startSite(t, Options{Commands: true})
	p := openTab(t, s.server.URL)
	p.awaitSome(part("W1", "undefined"))
	p.awaitSome(part("T1", "undefined"))
	s.say("all clear", "status W1 right", "status T1 occupied")
	p.awaitNone(part("W1", "undefined"))

	p.pick("W1")
	p.awaitText("#asd", "position is right")
	p.press("#selection", "Lock")
	p.awaitSome(part("W1", "single-lock"))
	p.pick("T1")
	p.awaitText("#asd", "occupancy is occupied")
	if journal := s.journalled(); !slices.Contains(journal, "asd W1") || !slices.Contains(journal, "lock W1") {
		t.Errorf("the journal holds %q", journal)
	}
}

func TestPageSetsARouteAndFollowsItsTrain(t *testing.T) {
	s, p := atWork(t)
	p.pick("B")
	p.awaitSome(highlighted("N1", "goal"))
	p.pick("N1")
	p.awaitSome(highlighted("T1", "walked"))
	p.press("#selection", "Set route")
	p.awaitText("#outcome", "route accepted")
	p.awaitSome(part("T1", "route", "reserved"))
	p.awaitSome(part("K1", "overlap"))
	p.awaitSome(part("P2", "flank"))
	p.awaitSome(part("W6", "consent"))

	s.say("status W6 right", "status W5 right", "status W7 right", "status W8 right", "status D1 right")
	p.awaitText("#routes", `B-N1\s+locked`)
	p.awaitNone(part("T1", "reserved"))
	p.awaitSome(part("B", "consent"))
	s.say("status B proceed", "status L1 occupied")
	p.awaitSome(part("B", "proceed"))

	s.say("status T11 occupied", "status B stop", "status L1 free")
	p.awaitSome(part("T11", "occupied", "route"))
	p.awaitNone(part("B", "consent"))
	s.say("status W1 occupied", "status T11 free")
	p.awaitNone(part("T11", "route"))
	p.awaitSome(part("T1", "route"))
	s.say("status T1 occupied", "status W1 free")
	p.awaitText("#routes", `B-N1\s+arrived`)
	p.awaitNone("#canvas .route")
	p.awaitText("#alarms", "^None$")
}

func TestPageExplainsARejection(t *testing.T) {
	s, p := atWork(t)
	s.say("block T2")
	p.pick("A")
	p.pick("N2")
	p.press("#selection", "Check")
	p.awaitText("#outcome", "check rejected.*T2 is closed to trains")
	p.awaitSome(highlighted("T2", "finding"))
	p.press("#selection", "Why?")
	p.awaitText("#activity .current .firings", `\d+ rule firings`)
	p.clickOn(visible("#activity .current .firings summary") + ".find((e) => /ZPZ/.test(e.innerText))")
	p.awaitText("#activity .current dd", "T2.*blocked")
}

func TestPageConfirmsOneSubsidiarySignalAndLosesAnother(t *testing.T) {
	s, p := atWork(t)
	s.say("status T2 occupied")
	p.pick("A")
	p.pick("N2")
	p.press("#selection", "Subsidiary signal")
	p.awaitText("#confirmation", "Subsidiary signal for A-N2.*T2 is occupied")
	p.awaitSome(highlighted("T2", "finding"))
	p.press("#confirmation", "Confirm")
	p.awaitNone("#confirmation")
	p.awaitText("#outcome", "confirm accepted")

	p.press("#selection", "Subsidiary signal")
	p.awaitSome("#confirm:enabled")
	s.say("status W2 occupied")
	p.awaitText("#confirmation", "aborted.*W2 changed")
	p.awaitSome("#confirm:disabled")
	p.press("#confirmation", "Close")
	p.awaitText("#outcome", "subsidiary aborted")
	if journal := strings.Join(s.journalled(), "\n"); strings.Count(journal, "confirm A-N2") != 1 {
		t.Errorf("the journal holds:\n%s", journal)
	}
}

func TestPageKeepsAnAlarmInView(t *testing.T) {
	s, p := atWork(t)
	s.say("status W4 trailed")
	p.awaitText("#alarms", "danger Point W4 was run through")
	p.awaitSome(part("W4", "alarm", "trailed"))
	p.click("nav a[href='#rules']")
	p.awaitText("#alarm-count", "1 alarm")
	s.say("status W4 left")
	p.awaitNone("#alarm-count")
	p.click("nav a[href='#station']")
	p.awaitText("#activity", "cleared.*Over at W4")
}

func TestPageSaysThatItIsStale(t *testing.T) {
	nats := daemontest.StartServer(t, &natsserver.Options{})
	s := startSiteOn(t, broker.Config{URL: nats.ClientURL()}, Options{Commands: true})
	s.say("all clear")
	p := openTab(t, s.server.URL)

	// A link that falls silent gives no error: only the missing frames tell.
	s.link.Lock()
	reconnect := sync.OnceFunc(s.link.Unlock)
	defer reconnect()
	p.awaitText("#stale", "link to the daemon is down")
	p.awaitSome("body.stale #canvas")
	p.pick("W1")
	p.awaitText("#asd", "Nothing is sent")
	s.say("status T1 occupied") // which also shows that a stuck browser does not hold the channel up
	reconnect()
	p.awaitNone("#stale")
	p.awaitSome(part("T1", "occupied"))

	nats.Stop()
	p.awaitText("#stale", "This picture is stale")
	nats.Start()
	p.awaitNone("#stale")

	p.expectOutage()
	daemontest.Check(t, s.server.Listener.Close())
	s.server.CloseClientConnections()
	p.awaitText("#stale", "link to the daemon is down")
}

func TestPageIsReadOnlyByDefault(t *testing.T) {
	s := startSite(t, Options{})
	s.say("all clear")
	p := openTab(t, s.server.URL)
	p.awaitText("#mode", "Read-only")
	p.pick("A")
	p.awaitText("#asd", "aspect is stop")
	p.pick("N2")
	p.awaitText("#selection .actions", "^Check$")
	p.press("#selection", "Check")
	p.awaitText("#outcome", "check accepted")
	p.fill("#command", "route A-N2"+kb.Enter)
	p.awaitText("#command-error", "read-only")
	if journal := s.journalled(); !slices.Equal(journal, []string{"all clear"}) {
		t.Errorf("the journal holds %q", journal)
	}
}

// tabTo presses Tab until a control has the focus.
func (p *tab) tabTo(label string) {
	p.t.Helper()
	for range 100 {
		if p.keys(kb.Tab); evaluate[string](p, "document.activeElement.textContent") == label {
			return
		}
	}
	p.t.Fatalf("Tab never reaches %q", label)
}

const viewBox = "document.querySelector('#canvas svg').viewBox.baseVal"

func TestPageWorksFromTheKeyboard(t *testing.T) {
	_, p := atWork(t)
	fitted := evaluate[string](p, "String("+viewBox+".width)")
	p.search("n2")
	p.awaitText("#selection h2", "^N2 main signal")
	p.keys("+")
	p.await(viewBox + ".width < " + fitted)
	left := evaluate[string](p, "String("+viewBox+".x)")
	p.do(chromedp.KeyEvent(kb.ArrowRight, chromedp.KeyModifiers(kb.ModifierShift)))
	p.await(viewBox + ".x > " + left)
	p.keys("0")
	p.await(viewBox + ".width === " + fitted)

	p.keys(kb.ArrowRight, kb.Enter)
	p.awaitText("#selection h2", "^W4 point")
	p.keys(kb.Escape)
	p.search("N2")
	p.tabTo("East")
	p.keys(kb.Enter)
	p.awaitText("#selection h2", "N2 → East")
	p.keys(kb.ArrowDown) // the detour
	p.awaitSome(highlighted("K1", "walked"))
	p.tabTo("Subsidiary signal")
	p.keys(kb.Enter)
	p.await("document.activeElement.id === 'dismiss'")
	p.tabTo("Confirm")
	p.keys(kb.Enter)
	p.awaitText("#outcome", "confirm accepted")

	p.shortcut(":")
	p.keys("rout P1-West1", kb.Enter)
	p.awaitText("#command-error", "did you mean.*route")
	p.keys(kb.Home, kb.Delete, kb.Delete, kb.Delete, kb.Delete, "route", kb.Enter)
	p.awaitText("#routes", "P1-West1")
	p.tabTo("Legend")
	p.keys(kb.Enter)
	p.awaitText("#legend", "overlap")
}

func TestPagePansAndZoomsWithThePointer(t *testing.T) {
	_, p := atWork(t)
	p.pick("T1")
	p.awaitText("#selection h2", "^T1")
	_, err := chromedp.Call(p.ctx, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: "mouseWheel", X: 680, Y: 300, DeltaX: 1, DeltaY: -400})
	daemontest.Check(t, err)
	p.await(viewBox + ".width < 600")
	left := evaluate[string](p, "String("+viewBox+".x)")
	p.do(chromedp.DragAndDropXY(680, 300, 480, 300, 5))
	p.await(viewBox + ".x > 50 + " + left)
	p.awaitText("#selection h2", "^T1") // a drag is no click
}

func TestPageListsTheRulesWithLiveCounts(t *testing.T) {
	s, p := atWork(t)
	p.click("nav a[href='#rules']")
	p.fill("#rule-filter", "A confirmation accepts")
	p.await(visible("#rules [data-rule]") + ".length === 1")
	p.awaitText("#rules [data-rule] .number", "^0$")
	s.say("subsidiary A-N2", "confirm A-N2")
	p.awaitText("#rules [data-rule] .number", "^1$")
}

func TestPageServesSeveralStationsAndKeepsNamesText(t *testing.T) {
	const name = `<b id="x">&amp;</b>`
	other := examples.Station()
	other.Name = "<i>Other</i> & Co"
	other.NodesByName()["A"].Name, other.Routes[0].Name = name, name+"-N2"
	s := startSite(t, Options{Commands: true}, examples.Station(), other)
	daemontest.NewDesk(t, s.daemon.Conn(), other.Name).Say("all clear")
	p := openTab(t, s.server.URL)
	p.awaitSome(part("N2", "undefined"))
	_, err := chromedp.RunResponse(p.ctx, chromedp.SendKeys("#station-choice", kb.ArrowDown))
	daemontest.Check(t, err)
	p.awaitSome(part("N2", "stop"))

	p.pick(name)
	p.awaitText("#asd", "aspect is stop")
	p.pick("N2")
	p.press("#selection", "Set route")
	p.awaitText("#routes", name+"-N2")
	p.awaitText("#canvas .label", name)
	if evaluate[bool](p, "document.querySelector('b, i') !== null") {
		t.Error("a name has become markup")
	}
}

func TestPageOffersTheRemediesForALostVehicleAndATrailedPoint(t *testing.T) {
	s, p := atWork(t)
	p.pick("T2")
	p.awaitText("#selection .actions", "Block")
	p.awaitNone("#selection [data-when]")
	s.say("status T2 occupied", "status T2 free")
	p.awaitSome(part("T2", "lost"))
	p.awaitText("#doubts", "T2 counts as occupied")
	p.press("#selection", "Reset")
	p.awaitText("#confirmation", "Reset of T2")
	p.press("#confirmation", "Confirm")
	p.awaitNone(part("T2", "lost"))
	p.awaitNone("#selection [data-when]")

	s.say("status W1 trailed", "status W1 left")
	p.awaitSome(part("W1", "barred"))
	p.press("#doubts", "W1")
	p.awaitText("#selection", "barred until inspected") // the answer moves the buttons
	p.press("#selection", "Inspected")
	p.awaitNone(part("W1", "barred"))
	p.awaitNone("#doubts")
}

func TestPageShowsWhyTappetRefusedWhatThePrimaryAccepted(t *testing.T) {
	s, p := atWork(t)
	s.say("block T2", "id r1 route A-N2", "primary accepted r1")
	p.awaitText("#alarms .danger", "The primary accepted.*A-N2.*T2 is closed to trains")
	p.awaitText("#routes", `A-N2\s+primary alone`)
	p.awaitSome(part("T12", "unconsented"))
	p.awaitSome(part("A", "danger"))
}
