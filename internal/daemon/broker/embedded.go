package broker

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"
)

// addressFile in the data directory says where its server listens.
const addressFile = "address"

// ErrInUse means that another process has the data directory.
var ErrInUse = errors.New("another tappet is using it")

type embedded struct {
	dir     string
	url     string
	lock    *flock.Flock
	options *server.Options
	log     serverLog
	// server is replaced by Mend.
	server atomic.Pointer[server.Server]
}

func startEmbedded(config Config, log *slog.Logger) (*embedded, error) {
	options, err := serverOptions(config)
	if err != nil {
		return nil, err
	}
	e := &embedded{dir: config.DataDir, options: options}
	e.log = serverLog{log: log.With("component", "nats"), fatal: make(chan error, 1), erred: new(atomic.Bool)}
	if e.lock, err = lockDirectory(config.DataDir); err != nil {
		return nil, fmt.Errorf("data directory %s: %w", config.DataDir, err)
	}
	var ends []streamEnd
	if !failureNoted(e.dir) { // a write that failed leaves half a message, which nobody was told is stored
		ends = streamEnds(e.dir)
	}
	dropIndexes(e.dir)
	if err := e.start(); err != nil {
		_ = e.lock.Close()
		return nil, fmt.Errorf("starting the embedded NATS server: %w", err)
	}
	if err := noteCuts(e.dir, ends); err != nil {
		e.stop()
		return nil, fmt.Errorf("data directory %s is damaged, and that cannot be noted: %w", config.DataDir, err)
	}
	if options.MQTT.Port == server.RANDOM_PORT { // a restart must keep it
		info, err := e.server.Load().Varz(nil)
		if err != nil {
			e.stop()
			return nil, err
		}
		options.MQTT.Port = info.MQTT.Port
	}
	if !options.DontListen {
		e.url, options.Port = e.server.Load().ClientURL(), e.server.Load().Addr().(*net.TCPAddr).Port
		// Only "log export --data" reads it, and a full disk is reported by the journal.
		_ = os.WriteFile(filepath.Join(config.DataDir, addressFile), []byte(e.url), 0o600)
	}
	return e, nil
}

// lockDirectory keeps two servers from writing one store.
func lockDirectory(dir string) (*flock.Flock, error) {
	if dir == "" {
		return nil, errors.New("none is named")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	locked, err := lock.TryLock()
	if err == nil && !locked {
		err = ErrInUse
	}
	return lock, err
}

// RunningAt is the URL of the server that has a data directory in use.
func RunningAt(dir string) (string, error) {
	address, err := os.ReadFile(filepath.Join(dir, addressFile))
	return string(address), err
}

func (e *embedded) start() error {
	s, err := server.NewServer(e.options.Clone())
	if err != nil {
		return err
	}
	s.SetLogger(e.log, false, false)
	s.Start()
	e.server.Store(s)
	for !e.options.DontListen && !s.ReadyForConnections(50*time.Millisecond) {
		if err := e.log.failure(s); err != nil {
			return err
		}
	}
	return e.log.failure(s)
}

func (e *embedded) shutDown() {
	e.server.Load().Shutdown()
	e.server.Load().WaitForShutdown()
}

// InProcessConn connects without a socket.
func (e *embedded) InProcessConn() (net.Conn, error) { return e.server.Load().InProcessConn() }

func (e *embedded) stop() {
	e.shutDown()
	_ = e.lock.Close() // the end of the process would release it too
}

// serverLog passes the server's log on. Its debug and trace lines could hold secrets.
type serverLog struct {
	log   *slog.Logger
	fatal chan error
	erred *atomic.Bool
}

// failure stops a server that has given up, and says why it did.
func (l serverLog) failure(s *server.Server) error {
	select {
	case err := <-l.fatal:
		s.Shutdown()
		return err
	default:
		return nil
	}
}

func (l serverLog) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }
func (l serverLog) Warnf(format string, v ...any)   { l.log.Warn(fmt.Sprintf(format, v...)) }
func (serverLog) Debugf(string, ...any)             {}
func (serverLog) Tracef(string, ...any)             {}

func (l serverLog) Errorf(format string, v ...any) {
	l.erred.Store(true)
	l.log.Error(fmt.Sprintf(format, v...))
}

func (l serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
		l.Errorf(format, v...)
	}
}
