package station

import (
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/native"
	"github.com/tappet-rail/tappet/facts/station/internal/planpro"
	"github.com/tappet-rail/tappet/facts/station/internal/railml2"
	"github.com/tappet-rail/tappet/facts/station/internal/railml3"
	"github.com/tappet-rail/tappet/facts/station/internal/swtbahn"
)

// formats are tried in order. Those that are told by a mere line of text come last.
var formats = []draft.Format{
	planpro.Format,
	railml3.Format,
	railml2.Format,
	swtbahn.Table,
	native.Format,
	swtbahn.Layout,
}
