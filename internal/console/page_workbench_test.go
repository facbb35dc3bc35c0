package console

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	chrome "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/sheet"
)

func openWorkbench(t *testing.T) *tab {
	t.Helper()
	p := openTab(t, serve(t, Replay(Options{}, record(t, strings.NewReader("all clear\n")))).URL+"/#logic")
	p.awaitSome("#bench-B select:has(option)")
	return p
}

func (p *tab) upload(within, path string) {
	p.t.Helper()
	path, err := filepath.Abs(path)
	daemontest.Check(p.t, err)
	p.do(chromedp.SetUploadFiles(within+" input[type=file]", []string{path}))
}

// download presses a button, and reads the spreadsheet that the browser saves.
func (p *tab) download(within, label, name string) []sheet.Sheet {
	p.t.Helper()
	folder := p.t.TempDir()
	_, err := chromedp.CallBrowser(p.ctx, chrome.SetDownloadBehavior, chrome.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
	daemontest.Check(p.t, err)
	p.press(within, label)
	var data []byte
	daemontest.Eventually(p.t, "the download of "+name, func() bool {
		data, _ = os.ReadFile(filepath.Join(folder, name))
		return len(data) > 0
	})
	sheets, err := sheet.Read(data)
	daemontest.Check(p.t, err)
	return sheets
}

func TestWorkbenchMendsATable(t *testing.T) {
	p := openWorkbench(t)
	p.upload("#bench-A", "../../examples/logic/figure-5.6.csv")
	p.awaitText("#bench-A .checked", "^failed")
	p.await(visible("#bench-A td.missing") + ".map((e) => e.innerText).join() === 'R4,N,N,Y,?'")

	p.press("#bench-A", "Add the missing rules")
	p.awaitSome("#bench-A [name=E5][aria-invalid]")
	p.fill("#bench-A [name=E5]", "N")
	p.awaitText("#bench-A .checked", "^passed")
	p.awaitNone("#bench-A .missing")

	p.keys(kb.ArrowUp, kb.ArrowUp, "-") // R4 now also covers what R2 admits
	p.awaitSome("#bench-A [name=C1].contradicting")
	p.awaitSome("#bench-A [name=E1].contradicting")
	p.awaitNone("#bench-A [name=B1].contradicting")
	p.keys(kb.Backspace, "N")
	p.awaitText("#bench-A[aria-busy=false] .checked", "^passed")

	p.do(chromedp.SendKeys("#bench-A select[name=X1]", "N"), chromedp.SendKeys("#bench-A select[name=X2]", "Y"))
	p.awaitText("#bench-A .verdict", "^admitted")
	p.awaitSome("#bench-A [name=C1].applies")

	for _, format := range []string{"CSV", "xlsx"} {
		rows := p.download("#bench-A", format, "table."+strings.ToLower(format))[0].Rows
		if got := strings.Join(mapped(rows, func(row []string) string { return row[4] }), " "); got != "R4 N N Y N" {
			t.Errorf("the new rule is saved in %s as %q", format, got)
		}
	}
}

func TestWorkbenchComparesTwoRequirements(t *testing.T) {
	p := openWorkbench(t)
	p.fill("#bench-A textarea", "a & (b |"+kb.Enter)
	p.awaitText("#bench-A .error", `column \d+.*\^`)
	p.keys("c)", kb.Enter)
	p.awaitText("#bench-A .checked", "^passed")
	p.fill("#bench-B textarea", "a"+kb.Enter)
	p.awaitText("#bench-B .checked", "^passed")
	p.press("#comparison", "Compare")
	p.awaitText("#comparison-result", "A is stricter")
	p.awaitSome("#comparison-result table")
	if sheets := p.download("#comparison", "xlsx", "comparison.xlsx"); len(sheets) < 2 {
		t.Errorf("the comparison is saved as %v", sheets)
	}

	p.press("#bench-B", "Copy rule")
	p.awaitNone("#comparison-result table") // it was about the table as it had been
	p.awaitSome("#bench-B .redundant")
	p.press("#bench-B", "Delete rule")
	p.awaitNone("#bench-B .redundant")

	p.upload("#scope", "../../examples/logic/thesis.conditions")
	p.awaitText("#scope", "thesis.conditions")
	p.fill("#bench-A textarea", "Requirement2.2.1"+kb.Enter)
	p.awaitSome("#bench-A select[name=Solllage]")
}
