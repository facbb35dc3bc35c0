package report

import (
	"bytes"
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/rules"
)

var screenshots = flag.String("screenshots", "", "write pictures of the page to this folder, for a person to look at")

// need skips a test that lacks something, except in CI.
func need(t *testing.T, err error) {
	t.Helper()
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	check(t, err)
}

// browser is a Chromium in which no host's name resolves. It fails the test on anything
// that a page writes to its console, as it does when the page's policy stops a load.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	need(t, err)
	patient, giveUp := context.WithTimeout(context.Background(), 5*time.Minute)
	allocator, stopAllocator := chromedp.NewExecAllocator(patient, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path),
		chromedp.DisableGPU, chromedp.Flag("hide-scrollbars", true), chromedp.WSURLReadTimeout(2*time.Minute), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.Flag("disable-component-update", true))...)
	ctx, stop := chromedp.NewContext(allocator)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err != nil {
				return
			}
			t.Errorf("the browser's console says: %v", message)
		}
	}()
	t.Cleanup(func() {
		stop()
		<-done
		stopAllocator()
		giveUp()
	})
	return browser{t, ctx}
}

func (b browser) open(r *Report) {
	b.t.Helper()
	var page bytes.Buffer
	path := filepath.Join(b.t.TempDir(), "report.html")
	check(b.t, r.WritePage(&page))
	check(b.t, os.WriteFile(path, page.Bytes(), 0o666))
	check(b.t, chromedp.Do(b.ctx, chromedp.EmulateViewport(1366, 768), chromedp.Navigate("file://"+path)))
	b.holds(`performance.getEntriesByType("resource").length === 0 && !document.querySelector("script, img, iframe")`)
	b.holds(`document.documentElement.scrollWidth <= innerWidth`)
}

func (b browser) text(expression string) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	check(b.t, err)
	return value
}

func (b browser) holds(condition string) {
	b.t.Helper()
	if b.text(condition) != "true" {
		b.t.Errorf("the page fails %s", condition)
	}
}

func (b browser) shows(selector string, words ...string) {
	b.t.Helper()
	text := b.text(`document.querySelector("` + selector + `").textContent`)
	for _, word := range words {
		if !strings.Contains(text, word) {
			b.t.Errorf("%s lacks %q: %s", selector, word, text)
		}
	}
}

func (b browser) screenshot(name string, width, height int64) {
	if *screenshots == "" {
		return
	}
	check(b.t, chromedp.Do(b.ctx, chromedp.EmulateViewport(width, height)))
	for _, scheme := range []string{"dark", "light"} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
		must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features}))
		check(b.t, os.WriteFile(filepath.Join(*screenshots, name+"-"+scheme+".png"), must(chromedp.Run(b.ctx, chromedp.CaptureScreenshot())), 0o666))
	}
}

// The manual's picture is oakby-light.png, from: go test ./internal/report -run ExampleRecording -screenshots FOLDER
func TestTheExampleRecordingsPage(t *testing.T) {
	const folder = "../../examples/recorder/"
	plant, file := must(station.Load(folder+"oakby.yaml")), must(os.Open(folder+"monday.csv"))
	defer file.Close()
	r := reportOn(plant, rules.Config{Follow: true}, must(maps.Open(file, must(maps.Load(folder+"map.yaml")), maps.Options{Station: plant})).Reader, true)
	r.Log = "monday.csv"
	b := startBrowser(t)
	b.open(r)
	b.shows("article", "Signal S5", "T5 is occupied")
	b.shows("#maintenance", "slower by 1.68 s")
	b.holds(`!document.querySelector("article .diagram .undefined")`)
	b.screenshot("oakby", 1100, 620)
	b.screenshot("oakby-whole", 1366, 1500)
}

func TestNamesStayTextInThePage(t *testing.T) {
	r, signal := oddNames(true)
	r.Log, r.Command = signal, signal
	b := startBrowser(t)
	b.open(r)
	b.shows("title", r.Station)
	for _, selector := range []string{"h1", "#summary", "article h3", "article .diagram", "article .chart", "article dl", "#alarms"} {
		b.shows(selector, signal)
	}
}
