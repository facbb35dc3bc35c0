package console

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/messages"
)

var screenshots = flag.String("screenshots", "", "write pictures of the page to this folder, for a person to look at")

func (p *tab) screenshot(name string) {
	p.t.Helper()
	for _, scheme := range []string{"dark", "light"} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}, {Name: "prefers-reduced-motion", Value: "reduce"}}
		_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
		daemontest.Check(p.t, err)
		picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
		daemontest.Check(p.t, err)
		daemontest.Check(p.t, os.WriteFile(filepath.Join(*screenshots, name+"-"+scheme+".png"), picture, 0o666))
	}
}

// setRoute asks for a route, and plays the field until its signal is clear.
func (s *site) setRoute(route *facts.Route) bool {
	tell := func(line string) []*messages.Output {
		response, err := s.field.Send(s.t.Context(), daemontest.Input(s.t, line))
		daemontest.Check(s.t, err)
		return response.GetOutputs()
	}
	accepted := false
	for outputs := tell("route " + journal.Quote(route.Name)); len(outputs) > 0; outputs = outputs[1:] {
		accepted = accepted || outputs[0].GetReply().GetVerdict() == messages.Verdict_VERDICT_ACCEPTED
		if consent := outputs[0].GetConsent(); consent != nil {
			outputs = append(outputs, tell("status "+journal.Quote(consent.GetElement())+" "+consent.GetPermits())...)
		}
	}
	return accepted
}

// TestScreenshots checks only that the pages come up without an error. The
// manual's pictures are aldwick-light.png and replay-light.png from
//
//	go test ./internal/console -run Screenshots -screenshots FOLDER
func TestScreenshots(t *testing.T) {
	if *screenshots == "" {
		t.Skip("-screenshots names no folder")
	}
	t.Run("example", func(t *testing.T) {
		s, p := atWork(t)
		routes := s.daemon.Stations()[0].Station().Routes
		s.say("status T3 occupied", "status L1 occupied")
		s.setRoute(routes[slices.IndexFunc(routes, func(r *facts.Route) bool { return r.Name == "B-N1" })])
		s.say("status L3 occupied", "status T5 occupied", "status T5 free")
		p.awaitText("#alarms", "T5")
		p.pick("F")
		p.pick("P2")
		p.press("#selection", "Check")
		p.awaitText("#outcome", "rejected")
		p.do(chromedp.EmulateViewport(1366, 640, chromedp.EmulateScale(1.5)))
		p.screenshot("aldwick")
		p.do(chromedp.EmulateViewport(1366, 768))
		p.press("#selection", "Why?")
		p.awaitText(".firings", "firings")
		p.press("#tools", "Legend")
		p.screenshot("legend")
		p.keys(kb.Escape)
		s.say("block T4", "status L4 stale", "status T5 occupied", "lock W2")
		p.pick("A")
		p.pick("N3")
		p.press("#selection", "Subsidiary signal")
		p.awaitSome("#confirmation")
		p.screenshot("subsidiary")
		p.click("nav a[href='#rules']")
		p.awaitText("#rule-totals", "firings")
		p.screenshot("rules")
		p.click("nav a[href='#station']")
		s.link.Lock()
		defer s.link.Unlock()
		p.awaitSome("#stale")
		p.screenshot("stale")
	})
	t.Run("equipment", func(t *testing.T) {
		millford, err := station.Load("../../examples/millford.yaml")
		daemontest.Check(t, err)
		s := startSite(t, Options{Commands: true}, millford)
		p := openTab(t, s.server.URL)
		s.say("all clear", "route A-N2", "status Mill crossing-secured", "status A yellow speed=40", "status Farm crossing-closing",
			"status ToWest incoming occupied", "status L1 occupied", "status T1 occupied", "status T1 free", "status W2 trailed")
		p.awaitSome(part("T1", "lost"))
		p.pick("ToWest")
		p.awaitText("#asd", "incoming")
		p.screenshot("equipment")
	})
	t.Run("replay and workbench", func(t *testing.T) {
		morning := "all clear\nwait 4m\nroute B-N1\nwait 11s\ncancel B-N1\nwait 9m\nstatus W5 right\nstatus W6 right\nstatus W7 right\nstatus W8 right\nstatus D1 right\n" +
			"wait 7m\nroute B-N1\nstatus B proceed\nstatus L1 occupied\nwait 40s\nstatus T11 occupied\nstatus B stop\nwait 5s\nstatus W1 right\nwait 3m\nasd W1\n"
		p := openTab(t, serve(t, Replay(Options{}, record(t, strings.NewReader(morning)))).URL)
		p.awaitText("#activity .current", "all clear")
		p.click("#incidents .danger")
		p.awaitText("#selection", "What to do")
		p.do(chromedp.EmulateViewport(1366, 700))
		p.screenshot("replay")
		p.do(chromedp.EmulateViewport(1366, 768))
		p.click("nav a[href='#logic']")
		p.upload("#bench-A", "../../examples/logic/figure-5.6.csv")
		p.fill("#bench-A [name=C2]", "-")
		p.fill("#bench-A [name=B5]", "N")
		p.fill("#bench-B textarea", "X1 | X2 & ~X3"+kb.Enter)
		p.do(chromedp.SendKeys("#bench-B select[name=X1]", "Y"))
		p.awaitSome("#bench-A[aria-busy=false]")
		p.press("#comparison", "Compare")
		p.awaitSome("#comparison-result p")
		p.screenshot("workbench")
	})
	for name, path := range map[string]string{
		"swtbahn": "swtbahn/standard/config.bahn", "holmlia": "railml2/holmlia.railml", "p-hausen": "planpro/ABC_01_01_Ibn-Zustand_DT.planpro",
		"gretz": "../recordings/ts2/gretz.yaml", "railml": "railml3/Example_3.railml",
	} {
		t.Run(name, func(t *testing.T) {
			loaded, err := station.Load(filepath.Join(os.Getenv("TAPPET_STATIONS"), path))
			if err != nil {
				t.Skipf("TAPPET_STATIONS does not name the public station files: %v", err)
			}
			s := startSite(t, Options{Commands: true}, loaded)
			p := openTab(t, s.server.URL)
			s.say("all clear")
			var last *facts.Route
			for i := 0; i < len(loaded.Routes); i += 1 + len(loaded.Routes)/5 {
				if s.setRoute(loaded.Routes[i]) {
					last = loaded.Routes[i]
				}
			}
			path, err := walk.Route(last)
			daemontest.Check(t, err)
			s.say("status " + journal.Quote(path.Sections()[0].Name) + " occupied")
			p.awaitSome("#canvas .occupied")
			p.screenshot(name)
			p.search(last.Start.Name)
			p.awaitText("#asd", "aspect")
			p.screenshot(name + "-close")
		})
	}
}
