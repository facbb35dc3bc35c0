package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

func registerCredentials(cmd *cobra.Command, c *broker.Credentials) {
	flags := cmd.Flags()
	flags.StringVar(&c.User, "user", "", "NATS user `name`")
	flags.StringVar(&c.Password, "password", "", "its `password`; others can see a command line, so prefer $TAPPET_PASSWORD")
	flags.StringVar(&c.Token, "token", "", "NATS `token`; prefer $TAPPET_TOKEN")
	flags.StringVar(&c.CredsFile, "creds", "", "NATS credentials `file`")
	flags.StringVar(&c.NKeyFile, "nkey", "", "`file` with an NKey seed")
	flags.StringVar(&c.CAFile, "tls-ca", "", "`file` of the authority that signed the other side's certificate")
	flags.StringVar(&c.CertFile, "tls-cert", "", "own certificate `file`, for NATS over TLS")
	flags.StringVar(&c.KeyFile, "tls-key", "", "its key `file`")
}

// clientFlags are those of a command that talks to a daemon.
type clientFlags struct {
	url, station string
	credentials  broker.Credentials
}

func (f *clientFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.url, "nats", "nats://"+broker.DefaultAddress, "`URL` of the NATS server, or several with commas")
	cmd.Flags().StringVar(&f.station, "station", "", "the station's `name` or file, if there are several")
	registerCredentials(cmd, &f.credentials)
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error { return applyEnvironment(cmd.Flags()) }
}

// dial listens for answers where the role may. A user named after a role has that one, whatever it sends.
func (f *clientFlags) dial(role wire.Role) (*nats.Conn, error) {
	if user := wire.Role(f.credentials.User); slices.Contains(wire.Roles, user) {
		role = user
	}
	conn, err := broker.Dial(f.url, f.credentials, role)
	if errors.Is(err, nats.ErrNoServers) {
		return nil, fmt.Errorf("%w; is 'tappet run' running there?", err)
	}
	return conn, err
}

// reach connects in a role, and finds the station.
func (f *clientFlags) reach(ctx context.Context, role wire.Role) (station *client.Client, disconnect func(), err error) {
	name, err := f.stationName()
	if err != nil {
		return nil, nil, err
	}
	conn, err := f.dial(role)
	if err != nil {
		return nil, nil, err
	}
	if name, err = client.Find(ctx, conn, name); err == nil {
		station, err = client.New(conn, name)
	}
	if err != nil {
		conn.Close()
		return nil, nil, err
	}
	return station, conn.Close, nil
}

// stationName is "" if the daemon is to be asked.
func (f *clientFlags) stationName() (string, error) {
	if info, err := os.Stat(f.station); err == nil && info.Mode().IsRegular() {
		loaded, err := station.Load(f.station)
		if err != nil {
			return "", err
		}
		return loaded.Name, nil
	}
	return f.station, nil
}
