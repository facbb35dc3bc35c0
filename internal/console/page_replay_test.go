package console

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestPageStepsThroughALog(t *testing.T) {
	const filler = 1500 // so that a seek crosses reels
	scenario := "all clear\nstatus S1 stop\nstatus T4 occupied\n" + strings.Repeat("asd W1\n", filler) + "status W4 trailed\nstatus W4 left\nroute A-N2\n"
	recording := record(t, strings.NewReader(scenario))
	p := openTab(t, serve(t, Replay(Options{}, recording)).URL)
	at := func(step string) { p.await("document.getElementById('step-number').dataset.shown === '" + step + "'") }
	at("1")
	p.await(visible("#alarm-marks span") + ".length === 1")

	p.press("#timeline", "Next alarm")
	at("1504")
	p.awaitText("#alarms", "W4 trailed")
	p.awaitSome(part("T4", "occupied"))
	p.awaitText("#activity .current", "status W4 trailed.*rule firings")
	p.pick("W4")
	p.awaitText("#asd", "position is trailed")

	p.press("#timeline", "Step back")
	at("1503")
	p.awaitText("#asd", "position is left")
	p.awaitNone("#alarm-count")
	p.keys("...")
	at("1506")
	p.awaitText("#routes", "A-N2")
	p.keys("p")
	at("1504")

	p.click("#seek")
	p.await("Math.abs(document.getElementById('step-number').dataset.shown - 753) < 10")
	p.fill("#step-number", "0"+kb.Enter)
	at("0")
	p.awaitSome(part("T4", "undefined"))
	p.fill("#command", "route A-N2"+kb.Enter)
	p.awaitText("#command-error", "a log cannot be changed")
}
