package broker

import (
	"errors"
	"log/slog"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
)

const (
	reconnectWait = 200 * time.Millisecond
	pingInterval  = 3 * time.Second
	flushTime     = time.Second
)

// Config says which server to use.
type Config struct {
	// URL joins existing servers. If it is empty, one is embedded.
	URL         string
	Credentials Credentials

	// Listen is the embedded server's address. Port 0 picks one; "" opens none.
	Listen  string
	DataDir string
	// MQTT is its address for MQTT clients, likewise.
	MQTT string
	// NoSync acknowledges before the disk has the message.
	NoSync bool
	// ServerConfig is a NATS configuration file, for users, permissions and limits.
	ServerConfig string
	// AllowInsecure permits listening off loopback without credentials.
	AllowInsecure bool
}

// Broker is the daemon's connection, and the server if it is our own.
type Broker struct {
	Conn *nats.Conn
	// URL has no secret in it.
	URL string

	embedded *embedded
	logbooks []*Logbook
	onLoss   atomic.Pointer[func()]
}

// Open connects, after starting the embedded server if there is to be one.
// It does not wait for a server that is down, but keeps trying.
func Open(config Config, log *slog.Logger) (*Broker, error) {
	b := &Broker{}
	options := b.watch(log)
	var err error
	if config.URL != "" {
		err = b.join(config, options, log)
	} else {
		err = b.embed(config, options, log)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

func (b *Broker) join(config Config, options []nats.Option, log *slog.Logger) (err error) {
	if b.URL, err = Redact(config.URL); err != nil {
		return err
	}
	b.Conn, err = Dial(config.URL, config.Credentials, wire.Tappet, options...)
	if errors.Is(err, nats.ErrNoServers) {
		log.Warn("no NATS server answers yet; trying without end", "url", b.URL)
		b.Conn, err = Dial(config.URL, config.Credentials, wire.Tappet, append(options, nats.RetryOnFailedConnect(true))...)
	}
	return err
}

func (b *Broker) embed(config Config, options []nats.Option, log *slog.Logger) (err error) {
	if b.embedded, err = startEmbedded(config, log); err != nil {
		return err
	}
	b.URL = b.embedded.url
	inProcess := config.Credentials
	inProcess.CAFile, inProcess.CertFile, inProcess.KeyFile = "", "", ""
	if b.Conn, err = Dial(DefaultAddress, inProcess, wire.Tappet, append(options, nats.InProcessServer(b.embedded))...); err != nil {
		b.embedded.stop()
	}
	return err
}

func (b *Broker) watch(log *slog.Logger) []nats.Option {
	return []nats.Option{
		nats.ReconnectBufSize(-1), // what could not be said then must not be said later
		nats.PingInterval(pingInterval),
		nats.NoCallbacksAfterClientClose(),
		nats.ReconnectHandler(func(conn *nats.Conn) {
			log.Info("connected to NATS again", "server", conn.ConnectedAddr())
		}),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			log.Warn("lost the connection to NATS", "error", err)
			if onLoss := b.onLoss.Load(); onLoss != nil {
				(*onLoss)()
			}
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "error", err) }),
	}
}

// MQTTAddress is "" without an MQTT listener.
func (b *Broker) MQTTAddress() string {
	if b.embedded == nil || b.embedded.options.MQTT.Port == 0 {
		return ""
	}
	return net.JoinHostPort(b.embedded.options.MQTT.Host, strconv.Itoa(b.embedded.options.MQTT.Port))
}

// OnLoss sets what to do when the connection is lost.
func (b *Broker) OnLoss(handle func()) { b.onLoss.Store(&handle) }

// Close ends the connection and stops the embedded server.
func (b *Broker) Close() {
	if b.Conn.IsConnected() {
		_ = b.Conn.FlushTimeout(flushTime) // only last answers are at stake, and the journal has their cause
	}
	b.Conn.Close()
	for _, l := range b.logbooks {
		_ = l.file.Close() // nothing is buffered
	}
	if b.embedded != nil {
		b.embedded.stop()
	}
}
