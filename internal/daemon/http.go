package daemon

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/metrics"
	"github.com/tappet-rail/tappet/internal/daemon/runner"
)

// web is nil in a daemon without an HTTP address.
type web struct {
	listener net.Listener
	url      string
	server   *http.Server
}

func checkHTTP(config Config) error {
	if _, _, err := net.SplitHostPort(config.HTTP); err != nil {
		return fmt.Errorf("--http: %q is not HOST:PORT", config.HTTP)
	}
	if (config.HTTPCertFile == "") != (config.HTTPKeyFile == "") {
		return errors.New("--http-cert and --http-key go together")
	}
	if !broker.IsLoopback(config.HTTP) && config.HTTPToken == "" && !config.Broker.AllowInsecure {
		return fmt.Errorf("--http %s would show the console to anyone on the network: give --http-token, or say --allow-insecure", config.HTTP)
	}
	return nil
}

func listenHTTP(config Config) (*web, error) {
	if config.HTTP == "" {
		return nil, nil
	}
	if err := checkHTTP(config); err != nil {
		return nil, err
	}
	var secure *tls.Config
	if config.HTTPCertFile != "" {
		certificate, err := tls.LoadX509KeyPair(config.HTTPCertFile, config.HTTPKeyFile)
		if err != nil {
			return nil, fmt.Errorf("--http-cert: %w", err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{certificate}}
	}
	listener, err := net.Listen("tcp", config.HTTP)
	if err != nil {
		return nil, fmt.Errorf("--http: %w", err)
	}
	if secure != nil {
		return &web{listener: tls.NewListener(listener, secure), url: "https://" + listener.Addr().String()}, nil
	}
	return &web{listener: listener, url: "http://" + listener.Addr().String()}, nil
}

// HTTPURL is "" without an HTTP address.
func (d *Daemon) HTTPURL() string {
	if d.web == nil {
		return ""
	}
	return d.web.url
}

func (d *Daemon) serveHTTP(config Config, measures *metrics.Metrics) error {
	if d.web == nil {
		return nil
	}
	routes := http.NewServeMux()
	routes.HandleFunc("/healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	routes.HandleFunc("/readyz", func(w http.ResponseWriter, r *http.Request) { d.readyz(w, r, admitted(r, config.HTTPToken)) })
	routes.Handle("/metrics", guarded(measures.Handler(), config.HTTPToken))
	if config.Console != nil {
		console, err := config.Console(d)
		if err != nil {
			return err
		}
		routes.Handle("/", guarded(console, config.HTTPToken))
	}
	// No write timeout: the console streams.
	d.web.server = &http.Server{
		Handler: routes, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: slog.NewLogLogger(d.log.Handler(), slog.LevelWarn),
	}
	go func() {
		if err := d.web.server.Serve(d.web.listener); !errors.Is(err, http.ErrServerClosed) {
			d.log.Error("HTTP has stopped", "error", err)
		}
	}()
	return nil
}

func (w *web) close() error {
	switch {
	case w == nil:
		return nil
	case w.server == nil:
		return w.listener.Close()
	}
	return w.server.Close()
}

// readyz answers for all stations, or for the one in ?station=. Without the token it gives no details.
func (d *Daemon) readyz(w http.ResponseWriter, r *http.Request, details bool) {
	report := struct {
		Ready    bool            `json:"ready"`
		Stations []runner.Status `json:"stations,omitempty"`
	}{Ready: true}
	wanted := r.URL.Query().Get("station")
	for _, station := range d.runners {
		if wanted == "" || wanted == station.Station().Name || wanted == string(station.Name()) {
			status := station.Status()
			report.Ready, report.Stations = report.Ready && status.Ready, append(report.Stations, status)
		}
	}
	if len(report.Stations) == 0 {
		http.Error(w, "no such station", http.StatusNotFound)
		return
	}
	if !details {
		report.Stations = nil
	}
	w.Header().Set("Content-Type", "application/json")
	if !report.Ready {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_ = json.NewEncoder(w).Encode(report) // fails only if the asker has gone
}

// guarded takes the token as a bearer token, or as the password that a browser asks for.
func guarded(next http.Handler, token string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !admitted(r, token) {
			w.Header().Set("WWW-Authenticate", `Basic realm="tappet"`)
			http.Error(w, "give the HTTP token as a password or a bearer token", http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func admitted(r *http.Request, token string) bool {
	_, password, _ := r.BasicAuth()
	given := sha256.Sum256([]byte(cmp.Or(password, strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "))))
	wanted := sha256.Sum256([]byte(token))
	return token == "" || subtle.ConstantTimeCompare(given[:], wanted[:]) == 1
}
