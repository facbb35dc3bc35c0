package store

import (
	"errors"
	"testing"
)

func TestOldServersAreRefused(t *testing.T) {
	for version, fit := range map[string]bool{"1.4.1": false, "2.9.10": false, "2.10.0": true, "2.15.3-beta": true, "3.0.0": true} {
		if err := checkInfo(version, 1<<20); errors.Is(err, ErrUnfit) == fit {
			t.Errorf("%s: %v", version, err)
		}
	}
}
