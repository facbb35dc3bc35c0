package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func newRunFlags() (*runFlags, *cobra.Command) {
	flags, cmd := &runFlags{}, &cobra.Command{}
	flags.register(cmd)
	return flags, cmd
}

func TestFlagWinsOverEnvironmentOverFile(t *testing.T) {
	flags, cmd := newRunFlags()
	t.Setenv("TAPPET_DATA", "environment")
	t.Setenv("TAPPET_STATION_DIR", "environment")
	const file = "\ufeff---\r\ndata: file\r\nstation-dir: file # a comment\r\npassword: 0123\r\nstation: [a, 'b c']\r\nno-sync: true\r\nhttp: ''\r\nsupervise:\r\n- x\r\n- y\r\n"
	for _, err := range []error{cmd.ParseFlags([]string{"--data", "flag"}), applyEnvironment(cmd.Flags()), applySettings(cmd.Flags(), []byte(file))} {
		if err != nil {
			t.Fatal(err)
		}
	}
	server := flags.config.Broker
	got := fmt.Sprintf("%s %s %s %q %v %q %v", server.DataDir, flags.stationDir, server.Credentials.Password, flags.stations, server.NoSync, flags.config.HTTP, flags.channel.supervise)
	if want := `flag environment 0123 ["a" "b c"] true "" [x y]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBadSettingsNameThePlaceAndNoSecret(t *testing.T) {
	for text, want := range map[string]string{
		"data: d\npasword: hush":       `2:1: unknown setting "pasword"; did you mean "password"?`,
		"password: hush\npassword: b":  "2:1: not valid YAML, or a setting is given twice",
		"password: 'hush":              "1:11: not valid YAML",
		"password: [hush]":             "1:1: password takes one value",
		"password: {hush: 1}":          "1:1: password needs a string",
		"token: hush\nretain-time: 12": "2:1: retain-time needs a duration",
		"hush":                         "1:1: expected lines",
	} {
		_, cmd := newRunFlags()
		if got := fmt.Sprint(applySettings(cmd.Flags(), []byte(text))); !strings.HasPrefix(got, want) || strings.Contains(got, "hush") {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func FuzzSettings(f *testing.F) {
	f.Add([]byte("station: [a, b]\nno-sync: true\nretain-time: 1h\n"))
	f.Add([]byte("a: &x [*x]\n<<: {? b}\n---\n"))
	f.Fuzz(func(_ *testing.T, text []byte) {
		_, cmd := newRunFlags()
		_ = applySettings(cmd.Flags(), text)
	})
}
