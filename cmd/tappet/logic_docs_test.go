package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
)

var logicTranscript = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestLogicManual runs each command that the pages show, and compares what it prints.
func TestLogicManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("the examples need a shell")
	}
	for _, name := range []string{"reference/conditions", "guides/logic", "guides/logic-tables", "internals/logic-methods", "guides/explanations", "reference/scenarios"} {
		path, dir := "../../docs/"+name+".md", t.TempDir()
		page, err := os.ReadFile(path)
		if err == nil {
			err = os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples"))
		}
		if err != nil {
			t.Fatal(err)
		}
		rerun := logicTranscript.ReplaceAllStringFunc(string(page), func(shown string) string {
			printed := rerunLogicTranscript(dir, shown)
			if printed != shown && !*update {
				t.Errorf("%s shows\n%s\nbut the commands print\n%s", path, shown, printed)
			}
			return printed
		})
		if *update {
			if err := os.WriteFile(path, []byte(rerun), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if _, sample, found := strings.Cut(string(page), "```text\n"); found && name == "reference/conditions" {
			sample, _, _ = strings.Cut(sample, "```")
			if _, err := logic.ReadFile(path, []byte(sample)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestManualExplainsEveryAttribute(t *testing.T) {
	file, err := logic.ReadFile("default", []byte(builtin.Default))
	if err != nil {
		t.Fatal(err)
	}
	page := manualPage(t, "reference/conditions.md")
	for _, attribute := range file.Attributes {
		if !strings.Contains(page, "\n| `"+attribute.Name+"` | ") {
			t.Errorf("the page lacks %s", attribute.Name)
		}
	}
}

func TestManualsJSONLinesPlay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "typed.jsonl")
	if err := os.WriteFile(path, []byte(fencedAs(t, manualPage(t, "reference/scenarios.md"), "jsonl")), 0o644); err != nil {
		t.Fatal(err)
	}
	said, _, err := runInProcess(t, "replay", "--station", "../../examples/aldwick.yaml", path)
	if err != nil || !strings.Contains(said, "pending subsidiary A-N2 ; T2 not-free") {
		t.Errorf("%s%v", said, err)
	}
}

func rerunLogicTranscript(dir, shown string) string {
	printed := "```console\n"
	for line := range strings.Lines(shown) {
		if command, isCommand := strings.CutPrefix(line, "$ "); isCommand {
			shell := exec.Command("sh", "-c", command)
			shell.Dir = dir
			output, _ := shell.CombinedOutput() // many of them exit 1; the scripts test that
			printed += line + string(output)
		}
	}
	return printed + "```"
}
