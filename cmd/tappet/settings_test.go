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
	acceptUsualSpellings(cmd)
	return flags, cmd
}

func TestFlagWinsOverEnvironmentOverFile(t *testing.T) {
	flags, cmd := newRunFlags()
	t.Setenv("TAPPET_DATA", "environment")
	t.Setenv("TAPPET_STATION_DIR", "environment")
	const file = "\ufeff---\r\ndata: file\r\nstation-dir: file # a comment\r\npassword: 0123\r\nstation: [a, 'b c']\r\nno-sync: true\r\nhttp: ''\r\nsupervise:\r\n- x\r\n- y\r\n"
	for _, err := range []error{cmd.ParseFlags([]string{"--data", "flag"}), applyEnvironment(cmd.Flags()), applySettings(cmd.Flags(), "f", []byte(file))} {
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
		"data: d\npasword: hush":                            `2:1: unknown setting "pasword"; did you mean "password"?`,
		"password: hush\npassword: b":                       `2:1: duplicate name "password"; it is first used on line 1`,
		"password: 'hush":                                   "1:1: not valid YAML: a quotation mark is not closed",
		"password: [hush]":                                  "1:1: password takes one value",
		"password: {hush: 1}":                               "1:1: password needs text",
		"token: hush\nretain-time: 12":                      "2:1: retain-time needs a time with its unit, such as",
		"no-sync: hush":                                     "1:1: no-sync needs yes or no",
		"snapshot-inputs: 1,5":                              "1:1: snapshot-inputs needs a whole number",
		"password: *hush":                                   "1:1: not valid YAML: a value that begins with * must be in quotes",
		"password:":                                         "1:1: password needs text",
		"no-sync: no\nNO_SYNC: yes":                         "2:1: no-sync is set twice",
		"data: d\nsupervise:\n\t- hush":                     "3:1: not valid YAML: this line is indented with a tab",
		"data: d\npassword:\u00a0hush\n":                    "2:10: not valid YAML: this line has a no-break space",
		"password:\u00a0hush\ndata: d\n":                    "1:10: not valid YAML: this line has a no-break space",
		"password:\u00a0hush":                               "1:10: not valid YAML: this line has a no-break space",
		"data: d\nhttp: h\nuser: u\n  token: hush\nnkey: k": "4:3: not valid YAML: a colon is out of place",
		"hush": "1:1: expected lines",
	} {
		_, cmd := newRunFlags()
		if got := fmt.Sprint(applySettings(cmd.Flags(), "f", []byte(text))); !strings.HasPrefix(got, "f:"+want) || strings.Contains(got, "hush") {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestSettingsTakeTheUsualSpellings(t *testing.T) {
	const want = `168h0m0s true 100000 ["primary" "field1"]`
	for name, apply := range map[string]func(*testing.T, *cobra.Command) error{
		"file": func(_ *testing.T, cmd *cobra.Command) error {
			return applySettings(cmd.Flags(), "f", []byte("retain-time: 7d\nno-sync: yes\nsnapshot-inputs: 100,000\nsupervise: primary, field1\n"))
		},
		"file in two documents": func(_ *testing.T, cmd *cobra.Command) error {
			return applySettings(cmd.Flags(), "f", []byte("%YAML 1.2\n---\nRetain_Time: 1 week\n--no-sync: On\n---\nsnapshot_inputs: 100 000\nsupervise: [primary, ' field1']\n---\n"))
		},
		"flags": func(_ *testing.T, cmd *cobra.Command) error {
			return cmd.ParseFlags([]string{"--retain-time", "7 days", "--no-sync=yes", "--snapshot-inputs=100,000", "--supervise", "primary , field1,"})
		},
		"environment": func(t *testing.T, cmd *cobra.Command) error {
			t.Setenv("TAPPET_RETAIN_TIME", "7d")
			t.Setenv("TAPPET_NO_SYNC", "YES")
			t.Setenv("TAPPET_SNAPSHOT_INPUTS", "100_000")
			t.Setenv("TAPPET_SUPERVISE", "primary, field1")
			return applyEnvironment(cmd.Flags())
		},
	} {
		t.Run(name, func(t *testing.T) {
			flags, cmd := newRunFlags()
			err := apply(t, cmd)
			s := flags.config.Settings
			if got := fmt.Sprintf("%v %v %v %q", s.Retention.Time, flags.config.Broker.NoSync, s.SnapshotInputs, flags.channel.supervise); err != nil || got != want {
				t.Errorf("got %s, %v", got, err)
			}
		})
	}
}

func TestSettingsOfNothingButCommentsAreNone(t *testing.T) {
	_, cmd := newRunFlags()
	if err := applySettings(cmd.Flags(), "f", []byte("# data: d\n")); err != nil {
		t.Error(err)
	}
}

func FuzzSettings(f *testing.F) {
	f.Add([]byte("station: [a, b]\nno-sync: true\nretain-time: 1h\n"))
	f.Add([]byte("a: &x [*x]\n<<: {? b}\n---\n"))
	f.Fuzz(func(_ *testing.T, text []byte) {
		_, cmd := newRunFlags()
		_ = applySettings(cmd.Flags(), "f", text)
	})
}
