package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Each command of these pages runs, and a block of text after one is what it prints.
func TestRecorderPagesAreTrue(t *testing.T) {
	pages := manualPage(t, "guides/recorder.md") + manualPage(t, "guides/report.md") + manualPage(t, "start/tutorial.md")
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.CopyFS("examples/recorder", os.DirFS(filepath.Join(examples, "recorder"))); err != nil {
		t.Fatal(err)
	}
	if shipped, err := os.ReadFile("examples/recorder/map.yaml"); err != nil || !strings.HasSuffix(string(shipped), fencedAs(t, pages, "yaml")) {
		t.Errorf("the page's map is not the example's (%v)", err)
	}
	compared := 0
	for _, blocks := range regexp.MustCompile("(?s)```sh\n(.*?)```\n+(?:```text\n(.*?)```)?").FindAllStringSubmatch(pages, -1) {
		var said strings.Builder
		for line := range strings.Lines(blocks[1]) {
			said.Reset()
			root := newRootCommand()
			root.SetArgs(strings.Fields(line)[1:])
			root.SetOut(&said)
			root.SetErr(&strings.Builder{})
			if err := root.ExecuteContext(t.Context()); err != nil && blocks[2] == "" {
				t.Errorf("%s: %v", line, err)
			} else if err != nil {
				said.WriteString("tappet: " + err.Error() + "\n")
			}
		}
		if blocks[2] == "" {
			continue
		}
		if compared++; said.String() != blocks[2] {
			t.Errorf("%sprints:\n%s", blocks[1], &said)
		}
	}
	if compared < 4 {
		t.Errorf("only %d blocks were compared", compared)
	}
}
