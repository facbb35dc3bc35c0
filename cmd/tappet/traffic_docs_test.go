package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic/exclusion"
)

// TestTrafficManual runs each command that the pages show, and compares what it prints and draws.
func TestTrafficManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("the examples need a shell")
	}
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	read := func(path string) []byte {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	keep := func(name string, made []byte) {
		if path := "../../docs/guides/" + name; *update {
			if err := os.WriteFile(path, made, 0o644); err != nil {
				t.Fatal(err)
			}
		} else if !bytes.Equal(read(path), made) {
			t.Errorf("%s is out of date; it should read\n%s", path, made)
		}
	}
	for _, name := range []string{"route-choice.md", "collisions.md", "corridor.md", "../reference/equipment.md"} {
		page := string(read("../../docs/guides/" + name))
		keep(name, []byte(logicTranscript.ReplaceAllStringFunc(page, func(shown string) string { return rerunLogicTranscript(dir, shown) })))
		if _, sample, found := strings.Cut(page, "```text\n"); found {
			sample, _, _ = strings.Cut(sample, "```")
			if _, err := exclusion.Parse(name, []byte(sample)); err != nil {
				t.Error(err)
			}
		}
	}
	keep("corridor.svg", read(filepath.Join(dir, "corridor.svg")))
}
