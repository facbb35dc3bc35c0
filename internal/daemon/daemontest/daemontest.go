// Package daemontest is what the tests of the daemon share: real servers, traffic, and the audit of a history.
package daemontest

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// Patience is how long a test waits for anything. It is long because no test may depend on speed.
const Patience = 90 * time.Second

// Context ends with the test, or when patience does.
func Context(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), Patience)
	t.Cleanup(cancel)
	return ctx
}

// Main runs a package's parallel tests all at once, as they spend their time waiting for leases and pulses.
func Main(m *testing.M) {
	_ = flag.Set("test.parallel", "8") // m.Run parses the command line after this, so a flag there wins
	m.Run()
}

// Require skips a test that needs a program which this machine lacks. In CI it fails instead.
func Require(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Eventually waits for a condition.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !condition(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain for", what)
		}
	}
}

var portsGiven sync.Map

// FreeAddress is a loopback address that nothing listens on. Its port lies below those that
// the system hands out, so that no connection takes it while its server is being restarted.
func FreeAddress(t testing.TB) string {
	t.Helper()
	for range 100 {
		address := fmt.Sprint("127.0.0.1:", 10_000+rand.IntN(20_000))
		if _, given := portsGiven.LoadOrStore(address, true); given {
			continue
		}
		if listener, err := net.Listen("tcp", address); err == nil {
			Check(t, listener.Close())
			return address
		}
	}
	t.Fatal("no free port")
	return ""
}

// Get returns status 0 if nothing answers.
func Get(url string) (status int, body string) {
	response, err := (&http.Client{Timeout: 10 * time.Second}).Get(url)
	if err != nil {
		return 0, err.Error()
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(text)
}

// Connect makes a connection that ends with the test.
func Connect(t testing.TB, url string, options ...nats.Option) *nats.Conn {
	t.Helper()
	defaults := []nats.Option{nats.MaxReconnects(-1), nats.ReconnectWait(50 * time.Millisecond), nats.Timeout(Patience)}
	conn, err := nats.Connect(url, append(defaults, options...)...)
	Check(t, err)
	t.Cleanup(conn.Close)
	return conn
}

// Input parses a scenario line.
func Input(t testing.TB, line string) *messages.Input {
	t.Helper()
	in, err := journal.ParseInput(line)
	Check(t, err)
	return in
}

// Desk sends scenario lines to a station.
type Desk struct {
	*client.Client
	t testing.TB
}

// NewDesk ends with its connection.
func NewDesk(t testing.TB, conn *nats.Conn, station string) Desk {
	t.Helper()
	c, err := client.New(conn, station)
	Check(t, err)
	return Desk{c, t}
}

// Say returns the outputs as lines, and fails the test unless they hold each of the phrases.
func (d Desk) Say(line string, phrases ...string) string {
	d.t.Helper()
	response, err := d.Send(Context(d.t), Input(d.t, line))
	Check(d.t, err)
	said := Lines(response.GetOutputs())
	WantIn(d.t, said, phrases...)
	return said
}

// ClearSignal sets a route in the example station that ends in consents for the signals B and S3.
func (d Desk) ClearSignal() {
	d.t.Helper()
	d.Say("all clear")
	for _, point := range []string{"W5", "W6", "W7", "W8", "D1"} {
		d.Say("status " + point + " right")
	}
	d.Say("route B-N1", "accepted", "consent B proceed")
}

// Encode is a scenario line as it goes over the wire.
func Encode(t testing.TB, line string) []byte {
	t.Helper()
	data, err := proto.Marshal(Input(t, line))
	Check(t, err)
	return data
}

// WantIn fails the test unless the text holds each of the phrases.
func WantIn(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Fatalf("want %q in:\n%.5000s", phrase, text)
		}
	}
}

// Lines prints outputs as "tappet send" does.
func Lines(outputs []*messages.Output) string {
	var text strings.Builder
	for _, out := range outputs {
		text.WriteString(journal.FormatOutput(out) + "\n")
	}
	return text.String()
}

// shortly is for one of many attempts.
func shortly(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
	t.Cleanup(cancel)
	return ctx
}
