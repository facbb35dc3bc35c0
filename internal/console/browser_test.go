package console

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

// One browser serves all tests, each in a tab of its own.
var (
	closeBrowser = func() {}
	browser      = sync.OnceValues(startBrowser)
)

func TestMain(m *testing.M) {
	defer func() { closeBrowser() }()
	m.Run()
}

func chromiumPath() string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// startBrowser leaves it to chromedp to turn the sandbox off, which it does only for root.
func startBrowser() (context.Context, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromiumPath()), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	closeBrowser = func() {
		stop()
		stopAllocator()
	}
	return ctx, chromedp.Do(ctx)
}

// tab fails its test on anything that the page writes to the browser's console.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu sync.Mutex
	// outage excuses the browser's own reports of failed connections.
	outage bool
}

func openTab(t *testing.T, url string) *tab {
	t.Helper()
	if chromiumPath() == "" && os.Getenv("CI") != "true" {
		t.Skip("chromium is not on the PATH")
	}
	parent, err := browser()
	daemontest.Check(t, err)
	ctx, closeTab := chromedp.NewContext(parent)
	p := &tab{t: t, ctx: ctx}
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err != nil {
				return
			}
			p.mu.Lock()
			if !p.outage || message.Source != "network" {
				t.Errorf("the browser's console says: %v", message)
			}
			p.mu.Unlock()
		}
	}()
	t.Cleanup(func() {
		closeTab()
		<-done
	})
	p.do(chromedp.EmulateViewport(1366, 768), chromedp.Navigate(url))
	p.awaitText("#link", "Live|Replay")
	return p
}

func (p *tab) expectOutage() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outage = true
}

func (p *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, *patience)
	defer cancel()
	if err := chromedp.Do(ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

func evaluate[T any](p *tab, expression string) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (p *tab) await(condition string) {
	p.t.Helper()
	poll := chromedp.Poll[bool]("Boolean("+condition+")", chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(*patience))
	if _, err := chromedp.Run(p.ctx, poll); err != nil {
		p.t.Fatalf("waiting for %s: %v\nThe page says:\n%s", condition, err, evaluate[string](p, "document.body.innerText"))
	}
}

// visible is JavaScript for the elements that a selector finds and a user can see.
func visible(selector string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility())", selector)
}

func (p *tab) awaitSome(selector string) {
	p.t.Helper()
	p.await(visible(selector) + ".length > 0")
}

func (p *tab) awaitNone(selector string) {
	p.t.Helper()
	p.await(visible(selector) + ".length === 0")
}

func (p *tab) awaitText(selector, pattern string) {
	p.t.Helper()
	p.await(fmt.Sprintf(`%s.some((e) => new RegExp(%q, "s").test(e.innerText ?? e.textContent))`, visible(selector), pattern))
}

// part is a selector for the parts of the diagram that bear a name and have some classes.
func part(name string, classes ...string) string {
	return fmt.Sprintf("#canvas [data-name='%s']%s", name, strings.Join(slices.Insert(classes, 0, ""), "."))
}

// highlighted is a selector for the parts of a name that have a highlight.
func highlighted(name, highlight string) string {
	return fmt.Sprintf("#canvas .%s > [data-name='%s']", highlight, name)
}

// clickOn puts the real pointer on the middle of an element, so that whatever covers it would get the click.
func (p *tab) clickOn(element string) {
	p.t.Helper()
	p.await(element)
	spot := evaluate[[2]float64](p, `((e) => {
		if (e instanceof HTMLElement) e.scrollIntoView({block: "nearest"});
		const box = e.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(`+element+`)`)
	p.do(chromedp.MouseClickXY(spot[0], spot[1]))
}

func (p *tab) click(selector string) {
	p.t.Helper()
	p.clickOn(visible(selector) + "[0]")
}

// pick clicks a symbol, or else a rail.
func (p *tab) pick(name string) {
	p.t.Helper()
	p.clickOn(fmt.Sprintf("(document.querySelector(%q) ?? document.querySelector(%q))", part(name)+" .target", part(name)+" .line"))
}

func (p *tab) press(within, label string) {
	p.t.Helper()
	p.clickOn(fmt.Sprintf("%s.find((e) => e.textContent === %q && !e.disabled)", visible(within+" button"), label))
}

func (p *tab) keys(keys ...string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

// shortcut presses a key as a keyboard does. keys sends the character apart, where the page cannot hold it back.
func (p *tab) shortcut(key string) {
	p.t.Helper()
	for _, event := range []input.DispatchKeyEventParams{{Type: "keyDown", Key: key, Text: key}, {Type: "keyUp", Key: key}} {
		_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, event)
		daemontest.Check(p.t, err)
	}
}

// search finds something by name, from the keyboard.
func (p *tab) search(name string) {
	p.t.Helper()
	p.shortcut("/")
	p.keys(name, kb.Enter)
}

// fill types over what a field holds.
func (p *tab) fill(selector, text string) {
	p.t.Helper()
	p.click(selector)
	evaluate[chromedp.Void](p, "document.activeElement.select()")
	p.keys(text)
}
