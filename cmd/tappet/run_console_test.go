package main

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

func TestCommandsServeTheConsole(t *testing.T) {
	const station = "../../examples/aldwick.yaml"
	log := filepath.Join(t.TempDir(), "day.txt")
	daemontest.Check(t, os.WriteFile(log, []byte("all clear\n"), 0o600))
	run := func(flags ...string) []string {
		return append([]string{"run", "--station", station, "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--no-sync"}, flags...)
	}
	for name, c := range map[string]struct {
		args []string
		user string
		want string
	}{
		"run":               {run(), "", `"replay":false,"commands":false`},
		"run with commands": {run("--console-commands", "--http-token", "secret"), "anyone:secret@", `"commands":true`},
		"demo":              {[]string{"demo", "--no-trains", "--listen", "127.0.0.1:0"}, "", `"commands":true`},
		"replay":            {[]string{"replay", "--station", station, "--serve", "--http-token", "secret", log}, "anyone:secret@", `"replay":true,"commands":false`},
	} {
		t.Run(name, func(t *testing.T) {
			address := daemontest.FreeAddress(t)
			ctx, interrupt := context.WithCancel(t.Context())
			root, ended := newRootCommand(), make(chan error)
			root.SetArgs(append(c.args, "--http", address))
			root.SetOut(io.Discard)
			root.SetErr(io.Discard)
			go func() { ended <- root.ExecuteContext(ctx) }()

			var status int
			var setup string
			daemontest.Eventually(t, "the console", func() bool {
				status, setup = daemontest.Get("http://" + c.user + address + "/api/setup")
				return status != 0
			})
			if !strings.Contains(setup, c.want) {
				t.Errorf("status %d, and the setup is %.200s", status, setup)
			}
			if status, _ := daemontest.Get("http://" + address + "/"); (status == http.StatusOK) != (c.user == "") {
				t.Errorf("without a token the status is %d", status)
			}
			interrupt()
			daemontest.Check(t, <-ended)
		})
	}
}
