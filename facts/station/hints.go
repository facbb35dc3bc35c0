package station

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/native"
)

// readHintsBeside reads NAME.diagram.yaml if it lies beside the station's file, since nobody can add keys to an export.
func readHintsBeside(in draft.Input, station *facts.Station) error {
	if in.Beside == nil {
		return nil
	}
	base := filepath.Base(in.Name)
	hints, err := in.Beside(strings.TrimSuffix(base, filepath.Ext(base)) + ".diagram.yaml")
	if errors.Is(err, os.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return native.ReadHints(hints, station)
}
