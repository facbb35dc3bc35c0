package console

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

// morning has a fault at 00:01:10 and a danger at 00:12:00, and so many idle reports that a seek crosses reels.
var morning = "all clear\nstatus T1 free\nwait 1m\nroute B-N1\nwait 1m\n" + strings.Repeat("status T1 free\n", 1500) +
	"status T4 occupied\nstatus T4 occupied\nwait 10m\nstatus W4 trailed\nwait 1m\nstatus W4 left\nwait 1h\nstatus T4 free\n"

func openReplay(t *testing.T, scenario string) (*tab, string) {
	t.Helper()
	url := serve(t, Replay(Options{}, record(t, strings.NewReader(scenario)))).URL
	p := openTab(t, url)
	p.awaitText("#activity .current", "all clear")
	return p, url
}

func (p *tab) awaitTime(clock string) {
	p.t.Helper()
	p.await(fmt.Sprintf("document.getElementById('moment').value.includes(' %s')", clock))
}

func TestPageStepsOverWhatChangesNothing(t *testing.T) {
	p, _ := openReplay(t, morning)
	changes := []string{"route B-N1", "time passes.*did not arrive", "status T4 occupied", "status W4 trailed"}
	for _, change := range changes {
		p.press("#timeline", "Next")
		p.awaitText("#activity .current", change)
	}
	p.awaitText("#activity .current", "rule firings")
	p.pick("W4")
	p.awaitText("#asd", "position is trailed")
	p.press("#timeline", "Back")
	p.awaitText("#asd", "position is left")
	p.keys(",,")
	p.awaitText("#activity .current", changes[0])

	p.fill("#moment", "0:12:30"+kb.Enter)
	p.awaitSome(part("W4", "trailed", "danger"))
	p.fill("#moment", "0"+kb.Enter)
	p.awaitSome(part("T4", "undefined"))
	p.fill("#moment", "teatime"+kb.Enter)
	p.awaitText("#trouble", "has not moved: write a sequence number")
	p.fill("#command", "route A-N2"+kb.Enter)
	p.awaitText("#command-error", "a log cannot be changed")
}

func TestPageListsAndFiltersIncidents(t *testing.T) {
	p, _ := openReplay(t, morning)
	p.awaitSome("#axis .severity.fault")
	p.click("#axis .severity.danger")
	p.awaitTime("00:12:00")
	p.awaitText("#selection", "Point run through.*W4 was run through.*What to do")
	p.awaitSome(highlighted("W4", "finding"))
	p.keys("p")
	p.awaitTime("00:01:10") // the deadline, which no input of the log has for its time
	p.awaitText("#incidents [aria-current]", "did not arrive")

	p.fill("#incident-filter", "w4 trailed")
	p.awaitNone("#axis .severity.fault")
	p.awaitText("#incidents", `^\s*00:12:00\s*Point W4 was run through.\s*$`)
	p.do(chromedp.SendKeys("#incident-severity", "fault"))
	p.awaitText("#incidents", "No incident passes the filter")
}

func TestPagePlaysUntilAnIncident(t *testing.T) {
	p, _ := openReplay(t, morning)
	p.do(chromedp.SendKeys("#incident-severity", "danger"), chromedp.SendKeys("#speed", "10 minutes"))
	p.press("#timeline", "Play")
	p.awaitText("#selection", "W4 was run through")
	p.awaitText("#play", "Play")
	p.awaitTime("00:12:00")

	p.do(chromedp.SendKeys("#speed", "Real"))
	p.press("#timeline", "Play")
	p.await("!document.getElementById('moment').value.includes('00:12:00.0')")
	p.press("#timeline", "Pause")
	p.do(chromedp.SendKeys("#speed", kb.End))
	p.press("#timeline", "Play")
	p.awaitTime("01:13:00")
	p.awaitNone(part("T4", "occupied"))
	p.awaitText("#play", "Play")
}

func TestPageZoomsItsAxisAndLinksToAMoment(t *testing.T) {
	p, url := openReplay(t, morning)
	p.awaitText("#axis-ticks", "00:30.*01:00")
	p.click("#axis")
	p.awaitTime("00:36")
	for range 4 {
		p.click("#axis-in")
	}
	p.awaitText("#axis-ticks", `00:36:\d\d`)
	p.awaitNone("#axis .severity")

	p.click("#incidents .danger")
	p.awaitTime("00:12:00")
	p.pick("W4")
	p.press("#timeline", "Copy link")
	p.await("location.search.includes('element=W4')")
	other := openTab(t, evaluate[string](p, "location.href"))
	other.awaitText("#asd", "position is trailed")
	other.awaitText("#incidents [aria-current]", "W4")

	typed := openTab(t, url+"/?at=5m")
	typed.awaitSome(part("T4", "occupied"))
	typed.awaitNone(part("W4", "trailed"))
}

func TestPageHasNoRedOrAmberInOrdinaryWorking(t *testing.T) {
	p, _ := openReplay(t, "all clear\nstatus L1 occupied\nroute B-N1\nstatus W5 right\nstatus W6 right\nstatus W7 right\nstatus W8 right\nstatus D1 right\n"+
		"status B proceed\nstatus T11 occupied\nstatus B stop\nstatus W4 trailed\n")
	const warnings = `((wanted) => [...document.querySelectorAll("#station-page *, header *")].filter((e) => e.getBoundingClientRect().width > 0 && !e.closest("#timeline, #incidents"))
		.filter((e) => ["fill", "stroke", "color", "backgroundColor"].some((key) => wanted.includes(getComputedStyle(e)[key]))))(
		["--red", "--amber", "--amber-ink"].map((name) => { document.head.style.color = "var(" + name + ")"; return getComputedStyle(document.head).color; }))`
	p.fill("#moment", "11"+kb.Enter)
	p.awaitText("#routes", "entered")
	if found := evaluate[[]string](p, warnings+".map((e) => e.outerHTML)"); len(found) > 0 {
		t.Errorf("these warn of nothing: %q", found)
	}
	p.press("#timeline", "Next")
	p.await(warnings + ".length > 0")
}

func TestPageShowsTheTimesOfTheRecordersZone(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	daemontest.Check(t, err)
	// A scenario begins at New Year, and 100 days later the clocks have gone forward.
	recording := record(t, strings.NewReader("all clear\nwait 2400h\nstatus W4 trailed\nwait 1h\nstatus W4 left\n"))
	p := openTab(t, serve(t, Replay(Options{Zone: berlin}, recording)).URL)
	p.awaitText("#clock", "2026-01-01 01:00:00 CET")
	p.awaitText("#incidents", "11 Apr 02:00:00")
	p.fill("#moment", "2026-04-11 02:30"+kb.Enter)
	p.awaitText("#clock", "2026-04-11 02:00:00 CEST")
	p.awaitSome(part("W4", "trailed"))
}
