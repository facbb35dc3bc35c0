package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/tappet-rail/tappet/"

// packageImports maps each of our packages to what "go list" prints for a template.
func packageImports(t *testing.T, field string) map[string][]string {
	t.Helper()
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	imports := map[string][]string{}
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, "./")) {
		words := strings.Fields(line)
		imports[words[0]] = words[1:]
	}
	return imports
}

func within(path string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return path == tree || strings.HasPrefix(path, tree+"/") })
}

func TestImportsRunDownwards(t *testing.T) {
	services := []string{"./internal/daemon", "./internal/console", "./internal/sim", "./internal/bench", "./internal/prove", "./internal/report"}
	aboveRules := append([]string{"./cmd"}, services...)
	fromRules := append([]string{"./rules"}, aboveRules...)
	const protobuf = "google.golang.org/protobuf"
	forbidden := map[string][]string{
		"./rules":            aboveRules,
		"./facts":            append([]string{"./engine", "./messages", protobuf}, fromRules...),
		"./messages":         append([]string{"./engine", "./facts"}, fromRules...),
		"./internal/logic":   fromRules,
		"./internal/journal": fromRules,
		"./internal/maps":    fromRules,
		"./internal/plain":   fromRules,
		// Two channels that share code share faults.
		"./internal/prove/world":  {"./rules", "./engine", "./internal/logic"},
		"./internal/sim/primary":  {"./rules", "./engine", "./internal/logic"},
		"./internal/sim/impolite": {"./rules", "./engine", "./internal/logic", "./internal/practice"},
	}
	reached := packageImports(t, "Deps")
	for tree, banned := range forbidden {
		if reached[tree] == nil {
			t.Errorf("there is no package %s", tree)
		}
		for pkg, deps := range reached {
			for _, dep := range deps {
				if within(pkg, tree) && within(dep, banned...) {
					t.Errorf("%s depends on %s", pkg, dep)
				}
			}
		}
	}
	for _, dep := range reached["./engine"] {
		if first, _, _ := strings.Cut(dep, "/"); strings.Contains(first, ".") && !within(dep, "./engine") {
			t.Errorf("engine depends on %s, which is not in the standard library", dep)
		}
	}
}

// Each room of the rules lists all that it may reach of ours.
func TestRoomsImportOneWay(t *testing.T) {
	const rooms = "./rules/internal/"
	deciding := []string{"./engine", "./facts", "./messages", rooms + "vocabulary"}
	readers := []string{"./internal/logic", "./internal/sheet", "./internal/textfile"}
	advice := slices.Concat(deciding, readers, []string{"./internal/walk"})
	beyondDeciding := map[string][]string{
		"conditions": readers,
		"practice":   readers,
		"advice":     advice,
		"snapshots":  append([]string{rooms + "advice"}, advice...),
	}
	for pkg, deps := range packageImports(t, "Deps") {
		room, isRoom := strings.CutPrefix(pkg, rooms)
		for _, dep := range deps {
			allowed := slices.Contains(deciding, dep) || within(dep, beyondDeciding[room]...)
			if isRoom && strings.HasPrefix(dep, "./") && !allowed {
				t.Errorf("%s depends on %s", pkg, dep)
			}
		}
	}
}

func TestOnlyLogicImportsRudd(t *testing.T) {
	for pkg, imports := range packageImports(t, "Imports") {
		if slices.Contains(imports, "github.com/dalzilio/rudd") && !within(pkg, "./internal/logic") {
			t.Errorf("%s imports rudd", pkg)
		}
	}
}
