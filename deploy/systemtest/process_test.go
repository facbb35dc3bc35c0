//go:build unix

package systemtest

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

const (
	aldwick     = "Aldwick"
	stationFile = "../../examples/aldwick.yaml"
	// natsConfig makes this test binary a NATS server on that configuration file.
	natsConfig = "SYSTEMTEST_NATS_CONFIG"
)

var binaries string

func TestMain(m *testing.M) {
	if path := os.Getenv(natsConfig); path != "" {
		fmt.Println(runNATS(path))
		os.Exit(1)
	}
	var err error
	if binaries, err = os.MkdirTemp("", "tappet-systemtest"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(binaries) }()
	Main(m)
}

func runNATS(path string) error {
	options, err := server.ProcessConfigFile(path)
	if err != nil {
		return err
	}
	s, err := server.NewServer(options)
	if err != nil {
		return err
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
	return nil
}

var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-buildvcs=false", "-o", binaries, "../../cmd/tappet").CombinedOutput()
})

func tappet(t *testing.T) string {
	t.Helper()
	if output, err := build(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return filepath.Join(binaries, "tappet")
}

// run returns all that a program printed, and its exit status.
func run(t *testing.T, command *exec.Cmd) (string, int) {
	t.Helper()
	output, err := command.CombinedOutput()
	if !errors.As(err, new(*exec.ExitError)) {
		Check(t, err)
	}
	return string(output), command.ProcessState.ExitCode()
}

func succeed(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	output, status := run(t, command)
	if status != 0 {
		t.Fatalf("%s: status %d\n%s", command, status, output)
	}
	return output
}

// process can be killed and started again. Its log is shown if the test fails.
type process struct {
	t       *testing.T
	argv    []string
	env     []string
	logPath string
	command *exec.Cmd
}

func spawn(t *testing.T, env []string, argv ...string) *process {
	t.Helper()
	p := &process{t: t, argv: argv, env: env, logPath: filepath.Join(t.TempDir(), "log")}
	p.start()
	t.Cleanup(func() {
		p.stop(syscall.SIGKILL)
		if log := p.log(); t.Failed() {
			t.Logf("%s:\n%s", strings.Join(argv, " "), log[max(0, len(log)-4000):])
		}
	})
	return p
}

func (p *process) start() {
	log, err := os.OpenFile(p.logPath, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	Check(p.t, err)
	defer log.Close()
	p.command = exec.Command(p.argv[0], p.argv[1:]...)
	p.command.Env, p.command.Stdout, p.command.Stderr = append(os.Environ(), p.env...), log, log
	Check(p.t, p.command.Start())
}

func (p *process) signal(signal syscall.Signal) { Check(p.t, p.command.Process.Signal(signal)) }

func (p *process) stop(signal syscall.Signal) (status int) {
	if p.command.ProcessState == nil {
		p.signal(signal)
		_ = p.command.Wait() // the status tells
	}
	return p.command.ProcessState.ExitCode()
}

func (p *process) log() string {
	text, _ := os.ReadFile(p.logPath)
	return string(text)
}

type daemon struct {
	*process
	http string
}

func spawnDaemon(t *testing.T, env []string, flags ...string) daemon {
	t.Helper()
	address := FreeAddress(t)
	return daemon{spawn(t, env, append([]string{tappet(t), "run", "--station", stationFile, "--http", address}, flags...)...), address}
}

func (d daemon) awaitReady() {
	d.t.Helper()
	Eventually(d.t, "/readyz", func() bool {
		status, _ := Get("http://" + d.http + "/readyz")
		return status == http.StatusOK
	})
}

func (d daemon) active() bool {
	_, body := Get("http://" + d.http + "/readyz")
	return strings.Contains(body, `"active":true`)
}

func passwordOf(user string) string { return "secretOf" + user }

func passwords() []string {
	var env []string
	for _, user := range []string{"tappet", "field", "operator", "primary", "observer", "route"} {
		env = append(env, "NATS_"+strings.ToUpper(user)+"_PASSWORD="+passwordOf(user))
	}
	return env
}

func spawnNATS(t *testing.T, config, address string, env ...string) *process {
	t.Helper()
	self, err := os.Executable()
	Check(t, err)
	env = append(append(env, passwords()...), natsConfig+"=../nats/"+config, "NATS_LISTEN="+address, "NATS_DATA="+t.TempDir())
	p := spawn(t, env, self)
	Eventually(t, "NATS to start", func() bool { return strings.Contains(p.log(), "Server is ready") })
	return p
}

func connectAs(t *testing.T, url, user string, options ...nats.Option) *nats.Conn {
	t.Helper()
	return Connect(t, url, append(options, nats.UserInfo(user, passwordOf(user)), nats.CustomInboxPrefix("_INBOX."+user))...)
}
