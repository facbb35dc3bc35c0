package broker

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// One of these two empty files is in the data directory. On a full disk no
// new file can be written, but one can be renamed.
const (
	storageFine   = "storage-fine"
	storageFailed = "storage-failed"
)

// roomToMend is the free space without which a restart could not even open the streams.
const roomToMend = 1 << 20

// Broken tells whether the embedded server has met a write error, after which a stream takes no more.
func (b *Broker) Broken() bool {
	e := b.embedded
	if e == nil || !e.log.erred.Load() { // spares the check, which visits every stream
		return false
	}
	s := e.server.Load()
	return !s.Running() || !s.JetStreamEnabled() || strings.Contains(s.Healthz(nil).Error, "write error")
}

// Mend restarts a Broken server, if the disk has room again.
func (b *Broker) Mend() error {
	e := b.embedded
	trial := filepath.Join(e.dir, "trial")
	if err := errors.Join(os.WriteFile(trial, make([]byte, roomToMend), 0o600), os.Remove(trial)); err != nil {
		return err
	}
	e.shutDown()
	return e.start()
}

// NoteFailure has the data directory remember a storage failure, or forget it. The
// journal cannot be told until it is over, and the process may be restarted before that.
func (b *Broker) NoteFailure(failed bool) {
	if b.embedded == nil {
		return
	}
	from, to := filepath.Join(b.embedded.dir, storageFailed), filepath.Join(b.embedded.dir, storageFine)
	if failed {
		from, to = to, from
	}
	if _, err := os.Stat(from); err == nil && os.Rename(from, to) == nil {
		return
	}
	if _, err := os.Stat(to); err != nil {
		_ = os.WriteFile(to, nil, 0o600) // if the disk takes nothing at all, there is nowhere to note it
	}
}

// FailureNoted tells whether an earlier process left a storage failure unreported.
func (b *Broker) FailureNoted() bool { return b.embedded != nil && failureNoted(b.embedded.dir) }

func failureNoted(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, storageFailed))
	return err == nil
}
