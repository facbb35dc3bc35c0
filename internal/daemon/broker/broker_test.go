package broker

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// This only works out the options. Nothing listens.
func TestListeningOffLoopbackNeedsCredentials(t *testing.T) {
	file := func(text string) string {
		path := filepath.Join(t.TempDir(), "nats.conf")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	const everywhere, users = ":4222", "authorization {users: [{user: a, password: b}]}\n"
	for _, try := range []struct {
		config  Config
		allowed bool
	}{
		{Config{Listen: "127.0.0.1:4222"}, true},
		{Config{Listen: "localhost:4222"}, true},
		{Config{Listen: "[::1]:4222"}, true},
		{Config{Listen: everywhere}, false},
		{Config{Listen: "0.0.0.0:4222"}, false},
		{Config{Listen: "localhost.example:4222"}, false},
		{Config{Listen: everywhere, AllowInsecure: true}, true},
		{Config{Listen: everywhere, Credentials: Credentials{Token: "t"}}, true},
		{Config{Listen: everywhere, Credentials: Credentials{User: "a", Password: "b"}}, true},
		{Config{Listen: everywhere, Credentials: Credentials{CredsFile: "only for joining"}}, false},
		{Config{Listen: everywhere, ServerConfig: file(users)}, true},
		{Config{Listen: everywhere, ServerConfig: file("max_connections: 5")}, false},
		{Config{Listen: everywhere, ServerConfig: file(users + "no_auth_user: a")}, false},
	} {
		_, err := serverOptions(try.config)
		if try.allowed != (err == nil) || err != nil && !strings.Contains(err.Error(), "--allow-insecure") {
			t.Errorf("%+v: %v", try.config, err)
		}
	}
}

func TestServerSyncsUnlessToldOtherwise(t *testing.T) {
	for _, noSync := range []bool{false, true} {
		b, err := Open(Config{DataDir: t.TempDir(), NoSync: noSync}, slog.New(slog.DiscardHandler))
		if err != nil {
			t.Fatal(err)
		}
		if syncs := b.embedded.server.Load().JetStreamConfig().SyncAlways; syncs == noSync {
			t.Errorf("with NoSync %v it syncs: %v", noSync, syncs)
		}
		b.Close()
	}
}

func TestDirectoryOrPortInUseIsRefused(t *testing.T) {
	config, log := Config{Listen: "127.0.0.1:0", DataDir: t.TempDir()}, slog.New(slog.DiscardHandler)
	first, err := Open(config, log)
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	if _, err := Open(config, log); !errors.Is(err, ErrInUse) {
		t.Error(err)
	}
	config = Config{Listen: strings.TrimPrefix(first.URL, "nats://"), DataDir: t.TempDir()}
	if _, err := Open(config, log); err == nil || !strings.Contains(err.Error(), config.Listen) {
		t.Error(err)
	}
}

func TestRedact(t *testing.T) {
	for _, urls := range []string{"nats://u:hush@h:1", "hush@h:1, tls://u:hush@h:2", "nats://u:hush%zz@h", "nats://u:hush,hush@h", "nats://hush/x@h"} {
		if shown, err := Redact(urls); strings.Contains(shown, "hush") || err != nil && strings.Contains(err.Error(), "hush") {
			t.Errorf("%s: %s, %v", urls, shown, err)
		}
	}
}
