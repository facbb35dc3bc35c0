//go:build unix

package systemtest

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

const version = "v0.99.0"

func onlyInCI(t *testing.T) {
	if os.Getenv("CI") != "true" {
		t.Skip("it compiles every dependency anew; set CI=true to run it")
	}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("it would build the same binary as in the run without -race")
	}
}

func runDemoElsewhere(t *testing.T, binary string) {
	WantIn(t, succeed(t, exec.Command(binary, "version")), "tappet "+version)
	demo := exec.Command(binary, "demo", "--once", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0")
	demo.Dir = t.TempDir()
	WantIn(t, succeed(t, demo), "accepted", "consent")
}

func TestBinaryFromAnArchiveRunsTheDemo(t *testing.T) {
	onlyInCI(t)
	dir := t.TempDir()
	release := exec.Command("../release.sh", version, dir)
	release.Env = append(os.Environ(), "TARGETS="+runtime.GOOS+"/"+runtime.GOARCH)
	succeed(t, release)
	name := "tappet-" + version + "-" + runtime.GOOS + "-" + runtime.GOARCH
	WantIn(t, read(t, filepath.Join(dir, "SHA256SUMS")), name+".tar.gz")
	succeed(t, exec.Command("tar", "-xzf", filepath.Join(dir, name+".tar.gz"), "-C", dir))

	binary := filepath.Join(dir, name, "tappet")
	if file, err := elf.Open(binary); err == nil {
		if file.Section(".interp") != nil {
			t.Error("the binary is not static")
		}
		Check(t, file.Close())
	}
	runDemoElsewhere(t, binary)
	succeed(t, exec.Command(binary, "station", "check", filepath.Join(dir, name, "examples", "aldwick.yaml")))
}

// TestBinaryFromGoInstallRunsTheDemo uses no network: git may read only a local
// repository of the last commit, and the dependencies come from the module cache.
func TestBinaryFromGoInstallRunsTheDemo(t *testing.T) {
	onlyInCI(t)
	const module = "github.com/tappet-rail/tappet"
	repository, dir := t.TempDir(), t.TempDir()
	succeed(t, exec.Command("git", "clone", "--quiet", "--bare", "../..", repository))
	succeed(t, exec.Command("git", "-C", repository, "tag", "--force", version))
	cache := strings.TrimSpace(succeed(t, exec.Command("go", "env", "GOMODCACHE")))

	install := exec.Command("go", "install", "-trimpath", "-modcacherw", module+"/cmd/tappet@"+version)
	install.Dir = dir
	install.Env = append(os.Environ(),
		"GOBIN="+dir, "CGO_ENABLED=0", "GOMODCACHE="+t.TempDir(), "GOTOOLCHAIN=local",
		"GOPROXY=file://"+cache+"/cache/download", "GONOPROXY="+module, "GOSUMDB=off",
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://"+repository+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	succeed(t, install)
	runDemoElsewhere(t, filepath.Join(dir, "tappet"))
}

func TestSystemdUnit(t *testing.T) {
	t.Parallel()
	Require(t, "systemd-analyze")
	unit := filepath.Join(t.TempDir(), "tappet.service")
	Check(t, os.WriteFile(unit, []byte(strings.ReplaceAll(read(t, "../systemd/tappet.service"), "/usr/local/bin/tappet", tappet(t))), 0o644))
	if complaints := succeed(t, exec.Command("systemd-analyze", "verify", unit)); strings.Contains(complaints, "tappet") {
		t.Error(complaints)
	}
	succeed(t, exec.Command("systemd-analyze", "security", "--offline=true", "--threshold=20", unit))
}

func TestShippedSettingsRun(t *testing.T) {
	t.Parallel()
	address := FreeAddress(t)
	d := spawnDaemon(t, nil, "--config", "../systemd/tappet.yaml", "--station-dir", t.TempDir(), "--data", t.TempDir(), "--listen", address)
	d.awaitReady()
	refusal, _ := run(t, exec.Command(tappet(t), "send", "--nats", address, "all clear"))
	WantIn(t, refusal, "forbidden")
	WantIn(t, read(t, "../container/compose.yaml"), "--all-clear=false")
	WantIn(t, succeed(t, exec.Command(tappet(t), "send", "--nats", address, "--plain", "block T4")), "T4")
	WantIn(t, succeed(t, exec.Command(tappet(t), "status", "--nats", address)), "Aldwick, after input", "\nblocked T4\n")
	WantIn(t, succeed(t, exec.Command(tappet(t), "status", "--nats", address, "--json")), `"T4"`, `"alarms": []`)
	WantIn(t, d.log(), `"msg":"serving","station":"Aldwick"`)
}
