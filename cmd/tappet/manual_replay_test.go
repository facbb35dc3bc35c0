package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/rules"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	page, err := os.ReadFile(filepath.Join("../../docs", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

// fencedAs joins a page's blocks of one language.
func fencedAs(t *testing.T, page, language string) (text string) {
	t.Helper()
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		text += block[1]
	}
	if text == "" {
		t.Fatalf("no %s block", language)
	}
	return text
}

func exampleChannel(t *testing.T) *rules.Channel {
	t.Helper()
	channel, err := rules.NewChannel(examples.Station(), rules.Config{})
	if err != nil {
		t.Fatal(err)
	}
	return channel
}

// The reader starts where the demo's story ends, and takes a few seconds over each line.
func TestTutorialIsTrue(t *testing.T) {
	channel := exampleChannel(t)
	if err := journal.RunScenario(strings.NewReader(examples.Story()), channel.Step, io.Discard); err != nil {
		t.Fatal(err)
	}
	want := fencedAs(t, manualPage(t, "start/tutorial.md"), "console")
	var got strings.Builder
	now := journal.ScenarioStart
	for line := range strings.Lines(want) {
		text, isCommand := strings.CutPrefix(line, "$ tappet send ")
		if !isCommand {
			continue
		}
		got.WriteString(line)
		now = now.Add(5 * time.Second)
		for _, text := range []string{"tick", text} {
			in, err := journal.ParseInput(text)
			if err != nil {
				t.Fatal(err)
			}
			in.TimeUnixNano = now.UnixNano()
			for _, out := range channel.Step(in) {
				if in.GetTick() == nil {
					fmt.Fprintln(&got, journal.FormatOutput(out))
				}
			}
		}
	}
	if got.String() != want {
		t.Errorf("Tappet says:\n%s", &got)
	}
}

func TestScenarioPageIsTrue(t *testing.T) {
	page := manualPage(t, "reference/scenarios.md")
	if err := journal.RunScenario(strings.NewReader(fencedAs(t, page, "scenario")), exampleChannel(t).Step, io.Discard); err != nil {
		t.Error(err)
	}
	for _, word := range append(journal.Keywords(), journal.StatusWords()...) {
		if !strings.Contains(page, "`"+word) {
			t.Errorf("the page lacks %q", word)
		}
	}
}

func TestLogAndSimulatorPagesRun(t *testing.T) {
	simulator := manualPage(t, "guides/simulator.md")
	for _, kind := range sim.FaultKinds() {
		if !strings.Contains(simulator, "| `"+kind+"` |") {
			t.Errorf("the page lacks %q", kind)
		}
	}
	dir := t.TempDir()
	for line := range strings.Lines(fencedAs(t, manualPage(t, "reference/scenarios.md")+manualPage(t, "guides/logs.md")+simulator, "sh")) {
		args := strings.Fields(line)[1:]
		for i, arg := range args {
			if strings.HasPrefix(arg, "examples/") {
				args[i] = "../../" + arg
			} else if extension := filepath.Ext(arg); extension == ".log" || extension == ".jsonl" {
				args[i] = filepath.Join(dir, arg)
			}
		}
		var stdout bytes.Buffer
		root := newRootCommand()
		root.SetArgs(args)
		root.SetOut(&stdout)
		root.SetErr(io.Discard)
		if err := root.ExecuteContext(t.Context()); err != nil || stdout.Len() == 0 && args[1] != "cut" {
			t.Errorf("%s: %v, and %d bytes of output", line, err, stdout.Len())
		}
	}
}
