package console

import (
	"encoding/json"
	"errors"
	"flag"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/daemon"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/rules"
)

var patience = flag.Duration("patience", daemontest.Patience, "how long to wait for the page")

// site is a real daemon on a real NATS server, with its console on a link that a test can stall.
type site struct {
	t      *testing.T
	daemon *daemon.Daemon
	server *httptest.Server
	field  daemontest.Desk // of the first station
	link   sync.RWMutex    // nothing is written to a browser while it is locked
}

// slowTimes keep a loaded machine from running into a timeout that a test did not ask for.
var slowTimes = rules.Times{Confirm: daemontest.Patience, Point: daemontest.Patience}

func startSite(t *testing.T, options Options, stations ...*facts.Station) *site {
	t.Helper()
	return startSiteOn(t, broker.Config{Listen: "127.0.0.1:0", DataDir: t.TempDir(), NoSync: true}, options, stations...)
}

func startSiteOn(t *testing.T, nats broker.Config, options Options, stations ...*facts.Station) *site {
	t.Helper()
	if stations == nil {
		stations = []*facts.Station{examples.Station()}
	}
	s := &site{t: t}
	var err error
	s.daemon, err = daemon.Start(t.Context(), daemon.Config{Stations: stations, Rules: rules.Config{Times: slowTimes}, Broker: nats})
	daemontest.Check(t, err)
	t.Cleanup(func() { _ = s.daemon.Close() }) // it may have lost its broker on purpose
	var served []Station
	for _, station := range s.daemon.Stations() {
		served = append(served, station)
	}
	console := Live(options, served...)
	s.server = serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { console.ServeHTTP(stallable{w, &s.link}, r) }))
	daemontest.Check(t, s.daemon.WaitReady(daemontest.Context(t)))
	s.field = daemontest.NewDesk(t, s.daemon.Conn(), stations[0].Name)
	return s
}

func serve(t *testing.T, handler http.Handler) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return server
}

func (s *site) say(lines ...string) {
	s.t.Helper()
	for _, line := range lines {
		s.field.Say(line)
	}
}

type stallable struct {
	http.ResponseWriter
	link *sync.RWMutex
}

func (w stallable) Write(data []byte) (int, error) {
	w.link.RLock()
	defer w.link.RUnlock()
	return w.ResponseWriter.Write(data)
}

func (w stallable) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// record plays scenario text on the example station.
func record(t testing.TB, scenario io.Reader) *Recording {
	t.Helper()
	station := examples.Station()
	channel, err := rules.NewChannel(station, rules.Config{})
	daemontest.Check(t, err)
	recording, err := NewRecording(station, rules.Config{}, channel)
	daemontest.Check(t, err)
	log, err := journal.NewReader(scenario)
	daemontest.Check(t, err)
	_, err = (&journal.Player{Step: recording.Step}).Play(log)
	daemontest.Check(t, errors.Join(err, recording.Err()))
	return recording
}

// call posts a body, or with none gets the address. It returns the result and the problem.
func call[Result any](t *testing.T, url, body string) (Result, string) {
	t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	daemontest.Check(t, err)
	response, err := http.DefaultClient.Do(request)
	daemontest.Check(t, err)
	defer response.Body.Close()
	var answer struct {
		Result  Result
		Problem string
	}
	daemontest.Check(t, json.NewDecoder(response.Body).Decode(&answer))
	return answer.Result, answer.Problem
}
