// Package console serves the web page on which a station is watched and worked,
// or a log is stepped through.
//
// The page, in the folder of that name, only shows what it is sent: this package
// turns a channel's view into the classes of the diagram's parts. Its routes under
// /api/ belong to the page, and are no interface for other programs.
package console

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/rules"
)

//go:embed page
var page embed.FS

// Options say who may do what.
type Options struct {
	// Commands lets the page send inputs to a live station.
	Commands bool
	// Token, if set, must come with every request. Without one, only loopback is served.
	Token string
	// Hosts are the names by which the console may be reached, beside localhost and IP addresses.
	Hosts []string
	// Zone is that in which a replay shows its times; UTC if nil.
	Zone *time.Location
}

// history is a channel's past. Steps are numbered by the implementation.
type history interface {
	// firings runs a step again on a copy of the channel, to learn which rules fired.
	firings(number uint64) ([]firing, error)
	// after returns a copy of the channel after a step, or for a live station as it is now, and its time.
	after(number uint64) (*rules.Channel, int64, error)
	// counts returns the firings of each rule, likewise.
	counts(number uint64) (map[string]uint64, error)
}

// desk is one station on the console.
type desk struct {
	station *facts.Station
	// picture is drawn when it is first asked for, so that a daemon starts no slower for having a console.
	picture func() *picture
	history history
	live    *live // nil in a replay
}

type server struct {
	options Options
	desks   []*desk
	routes  *http.ServeMux
}

func newServer(options Options) *server {
	s := &server{options: options, routes: http.NewServeMux()}
	files, _ := fs.Sub(page, "page") // it is embedded
	s.routes.Handle("GET /", http.FileServerFS(files))
	s.routes.HandleFunc("GET /diagram.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		fmt.Fprint(w, diagram.StyleSheet)
	})
	route(s, "GET /api/setup", s.setup)
	route(s, "GET /api/plan", func(d *desk, _ *http.Request) (plan, error) { return d.picture().plan, nil })
	route(s, "GET /api/rules", func(*desk, *http.Request) ([]rule, error) { return listRules() })
	route(s, "GET /api/counts", func(d *desk, r *http.Request) (map[string]uint64, error) { return d.history.counts(stepOf(r)) })
	route(s, "GET /api/firings", func(d *desk, r *http.Request) ([]firing, error) { return d.history.firings(stepOf(r)) })
	route(s, "POST /api/send", s.send)
	s.routeWorkbench()
	return s
}

func (s *server) add(station *facts.Station, past history) *desk {
	d := &desk{station: station, history: past, picture: sync.OnceValue(func() *picture { return newPicture(station) })}
	s.desks = append(s.desks, d)
	return d
}

// deskOf finds the station that a request names, or the first if it names none.
func (s *server) deskOf(r *http.Request) (*desk, error) {
	name := r.URL.Query().Get("station")
	for _, d := range s.desks {
		if name == "" || name == d.station.Name {
			return d, nil
		}
	}
	return nil, fmt.Errorf("no station named %q is served here", name)
}

// route answers with {result} or {problem}. A problem is meant for the user, as
// a misspelt command is, and so it is no error of HTTP.
func route[Result any](s *server, pattern string, answer func(*desk, *http.Request) (Result, error)) {
	s.routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		var body struct {
			Result  Result `json:"result"`
			Problem string `json:"problem,omitempty"`
		}
		r.Body = http.MaxBytesReader(w, r.Body, maxRequestBytes)
		d, err := s.deskOf(r)
		if err == nil {
			body.Result, err = answer(d, r)
		}
		if err != nil {
			body.Problem = err.Error()
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(body) // fails only if the browser has gone
	})
}

const maxRequestBytes = 8 << 20

func readBody[Body any](r *http.Request) (Body, error) {
	var body Body
	err := json.NewDecoder(r.Body).Decode(&body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		err = fmt.Errorf("the request is larger than the console's limit of %d MiB", maxRequestBytes>>20)
	}
	return body, err
}

// stepOf is 0 if the request gives none.
func stepOf(r *http.Request) uint64 {
	number, _ := strconv.ParseUint(r.URL.Query().Get("step"), 10, 64)
	return number
}

type setup struct {
	Stations []string         `json:"stations"`
	Replay   bool             `json:"replay"`
	Commands bool             `json:"commands"`
	Legend   []diagram.Sample `json:"legend"`
}

func (s *server) setup(d *desk, _ *http.Request) (setup, error) {
	answer := setup{Replay: d.live == nil, Commands: d.live != nil && s.options.Commands, Legend: diagram.Legend()}
	for _, served := range s.desks {
		answer.Stations = append(answer.Stations, served.station.Name)
	}
	return answer, nil
}

// mapped never returns nil, so that the page gets a list and not null.
func mapped[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}
