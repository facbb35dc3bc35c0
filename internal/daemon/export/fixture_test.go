package export_test

import (
	"archive/zip"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	. "github.com/tappet-rail/tappet/internal/daemon/daemontest"
)

// Each fixture is a data directory as a release left it. None is ever rewritten.
func TestDataDirectoriesOfEveryFormatOpen(t *testing.T) {
	fixtures, err := filepath.Glob("testdata/*.zip")
	if err != nil || len(fixtures) == 0 {
		t.Fatal("no fixtures", err)
	}
	for _, path := range fixtures {
		archive, err := zip.OpenReader(path)
		Check(t, err)
		dir := t.TempDir()
		Check(t, os.CopyFS(dir, archive))
		Check(t, archive.Close())
		server, err := broker.Open(broker.Config{DataDir: dir}, slog.New(slog.DiscardHandler))
		Check(t, err)
		t.Cleanup(server.Close)

		history := Export(t, server.Conn, "")
		if history.Header.Station != "Aldwick" || len(history.Header.StationHash) != 64 || len(history.Header.Snapshot) == 0 || len(history.Inputs) != 3 {
			t.Errorf("%s: %d inputs of %q after a snapshot of %d bytes", path, len(history.Inputs), history.Header.Station, len(history.Header.Snapshot))
		}
		WantIn(t, Lines(history.Outputs), "accepted route S1-N3", "accepted block T4")
	}
}
