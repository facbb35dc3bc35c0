package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// Find asks the daemons for a station, or for the only one if name is empty.
// It keeps asking until ctx ends, since a daemon may be starting.
func Find(ctx context.Context, conn *nats.Conn, name string) (string, error) {
	for {
		attempt, cancel := context.WithTimeout(ctx, attemptTime+time.Second)
		msg, err := conn.RequestWithContext(attempt, wire.DirectorySubject, nil)
		cancel()
		if directory := (&messages.Directory{}); err == nil && wire.Read(msg, directory) {
			return Choose(directory.GetStations(), name)
		}
		if denied := conn.LastError(); errors.Is(denied, nats.ErrPermissionViolation) {
			return "", fmt.Errorf("these credentials are for another role: %w", denied)
		}
		if !sleep(ctx, retryPause) {
			return "", errors.New("NATS answers, but no tappet does; is 'tappet run' running?")
		}
	}
}

// Overview asks what is in force. It keeps asking until ctx ends, since the station may be changing hands.
func (c *Client) Overview(ctx context.Context) (*messages.Overview, error) {
	for {
		attempt, cancel := context.WithTimeout(ctx, attemptTime)
		msg, err := c.conn.RequestWithContext(attempt, c.station.Overview(), nil)
		cancel()
		if overview := (&messages.Overview{}); err == nil && wire.Read(msg, overview) {
			return overview, nil
		}
		if denied := c.conn.LastError(); errors.Is(denied, nats.ErrPermissionViolation) {
			return nil, fmt.Errorf("the server's permissions must allow %s: %w", c.station.Overview(), denied)
		}
		if !sleep(ctx, retryPause) {
			return nil, fmt.Errorf("no daemon serves %s now; its /readyz says why", c.station)
		}
	}
}

// Choose picks the named station, or the only one, from a list of them as subjects write them.
func Choose(stations []string, name string) (string, error) {
	const mostShown = 10
	shown := strings.Join(stations[:min(len(stations), mostShown)], ", ")
	if len(stations) > mostShown {
		shown += fmt.Sprintf(" and %d more", len(stations)-mostShown)
	}
	wanted := string(wire.StationNamed(name))
	switch {
	case len(stations) == 0:
		return "", errors.New("there is no station here")
	case name == "" && len(stations) == 1:
		return stations[0], nil
	case name == "":
		return "", fmt.Errorf("name one of the stations with --station: %s", shown)
	case !slices.Contains(stations, wanted):
		return "", fmt.Errorf("no station %q among %s%s", name, shown, textfile.Suggest(name, stations))
	}
	return wanted, nil
}
