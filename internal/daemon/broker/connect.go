// Package broker embeds a NATS server or joins one.
package broker

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

// DefaultAddress is where the embedded server listens and clients look, unless told otherwise.
const DefaultAddress = "127.0.0.1:4222"

// Credentials are what a client shows. The embedded server demands the same
// user or token of others, and serves TLS with the certificate.
type Credentials struct {
	User, Password string
	Token          string
	CredsFile      string
	NKeyFile       string
	CAFile         string
	CertFile       string
	KeyFile        string
}

func (c Credentials) check() error {
	switch {
	case (c.User == "") != (c.Password == ""):
		return errors.New("--user and --password go together")
	case (c.CertFile == "") != (c.KeyFile == ""):
		return errors.New("--tls-cert and --tls-key go together")
	case c.User != "" && c.Token != "":
		return errors.New("give --user or --token, not both")
	}
	return nil
}

func (c Credentials) identity() ([]nats.Option, error) {
	options := []nats.Option{nats.UserInfo(c.User, c.Password), nats.Token(c.Token)}
	if c.CredsFile != "" {
		options = append(options, nats.UserCredentials(c.CredsFile))
	}
	if c.NKeyFile != "" {
		option, err := nats.NkeyOptionFromSeed(c.NKeyFile)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.NKeyFile, err)
		}
		options = append(options, option)
	}
	return options, nil
}

func (c Credentials) transport() []nats.Option {
	var options []nats.Option
	if c.CAFile != "" {
		options = append(options, nats.RootCAs(c.CAFile))
	}
	if c.CertFile != "" {
		options = append(options, nats.ClientCert(c.CertFile, c.KeyFile))
	}
	return options
}

// Dial connects in a role, to any of the comma-separated URLs, and reconnects without end.
func Dial(urls string, credentials Credentials, role wire.Role, extra ...nats.Option) (*nats.Conn, error) {
	shown, err := Redact(urls)
	if err != nil {
		return nil, err
	}
	if err := credentials.check(); err != nil {
		return nil, err
	}
	options, err := credentials.identity()
	if err != nil {
		return nil, err
	}
	options = append(options, credentials.transport()...)
	options = append(options,
		nats.Name("tappet "+string(role)),
		nats.CustomInboxPrefix(role.InboxPrefix()),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(reconnectWait),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}), // the default prints
	)
	conn, err := nats.Connect(urls, append(options, extra...)...)
	if err != nil {
		return nil, fmt.Errorf("connecting to %s: %w", shown, err)
	}
	return conn, nil
}

// Redact returns the URLs without their passwords and tokens. Its error does not
// quote them either, as the URL parser's would.
func Redact(urls string) (string, error) {
	var shown []string
	for address := range strings.SplitSeq(urls, ",") {
		address = strings.TrimSpace(address)
		if !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		parsed, err := url.Parse(address)
		if err != nil || parsed.Host == "" || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") {
			return "", errors.New("--nats is not of the form nats://HOST:PORT; a password in it must be percent-encoded")
		}
		shown = append(shown, parsed.Scheme+"://"+parsed.Host)
	}
	return strings.Join(shown, ","), nil
}
