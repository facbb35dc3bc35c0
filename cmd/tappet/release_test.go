package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/rules"
)

const release1 = "testdata/release1/"

func runInProcess(t *testing.T, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, errs bytes.Buffer
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&errs)
	err = root.ExecuteContext(t.Context())
	return out.String(), errs.String(), err
}

func TestReleasedLogsPrintAsTheyDid(t *testing.T) {
	sums, err := os.ReadFile(release1 + "printed.sha256")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(sums)) {
		want, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		printed, warnings, err := runInProcess(t, "log", "print", release1+name)
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(printed))); got != want || err != nil || warnings != "" {
			t.Errorf("%s does not print as the release printed it: %v %s", name, err, warnings)
		}
	}
}

// Under the same version of the rules an old log verifies. Under a later one, replay says why it may not.
func TestReplayOfAReleasedLogSaysWhetherTheRulesChanged(t *testing.T) {
	verdict, warnings, err := runInProcess(t, "replay", "--verify", "--station", release1+"aldwick.yaml", release1+"sim.log.zst")
	changed := strings.Contains(warnings, "the rules differ: recorded with version 1")
	if changed != (rules.Version > 1) {
		t.Errorf("the rules have version %d, and the warnings are %q", rules.Version, warnings)
	}
	verified := err == nil && strings.HasPrefix(verdict, "verified: 280 outputs")
	differs := err != nil && strings.HasPrefix(verdict, "first difference at input")
	if !verified && (!changed || !differs) {
		t.Errorf("%s%v", verdict, err)
	}
}
