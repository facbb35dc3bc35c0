package planpro

import (
	"cmp"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

var derailerPositions = map[string]facts.Position{"abgelegt": facts.Left, "aufgelegt": facts.Right}

// readKeyLocks follows the chain of keys from each Schluesselsperre. A key that is held there
// has come out of a lock, which holds its point and traps the key of the next.
func (r *reader) readKeyLocks() {
	opens := r.referring("Schloss", "ID_Schluessel", "Schluessel")
	traps, followed := map[*object][]*object{}, map[*object]bool{}
	for _, lock := range r.all("Schloss") {
		if holder := r.holderOf(lock); holder != nil && (trapsKey(lock) || holder.Is("Schluesselsperre")) {
			traps[holder] = append(traps[holder], lock)
		}
	}
	for _, o := range r.all("Schluesselsperre") {
		keyLock := r.addEquipment(facts.KindKeyLock, label(o, "key-lock"), o)
		for holders := []*object{o}; len(holders) > 0; holders = holders[1:] {
			for _, trap := range traps[holders[0]] {
				followed[trap] = true
				for _, lock := range opens[r.follow(trap.Child("ID_Schluessel"), "Schluessel")] {
					if holder := r.holderOf(lock); !followed[lock] && !trapsKey(lock) && holder != nil {
						followed[lock], holders = true, append(holders, holder)
						r.prove(keyLock, lock, holder)
					}
				}
			}
		}
	}
	for _, lock := range r.all("Schloss") {
		if !followed[lock] {
			r.draft.Skipped(draft.Warning, "locks whose key leads to no key lock (Schloss)", lock.At())
		}
	}
}

func (r *reader) prove(keyLock *facts.Node, lock, holder *object) {
	position := cmp.Or(positions[keyword(lock, "W_Lage")], derailerPositions[keyword(lock, "Gsp_Lage")])
	for _, node := range r.nodes[holder] {
		if !layout.Prove(keyLock, facts.Setting{Node: node, Position: position}) {
			r.draft.Skipped(draft.Warning, "locks with no position, or on a point that another key lock proves (Schloss)", lock.At())
		}
	}
}

func trapsKey(lock *object) bool {
	return xmltree.IsTrue(keyword(lock, "Schluessel_In_Grdst_Eingeschl"))
}

// holderOf is what a lock is fitted to; nil if the plan does not say.
func (r *reader) holderOf(lock *object) *object {
	return cmp.Or(r.follow(lock.Find("ID_Schluesselsperre"), "Schluesselsperre"), r.follow(lock.Find("ID_Schlosskombination"), "Schlosskombination"),
		r.follow(cmp.Or(lock.Find("ID_W_Kr_Element"), lock.Find("ID_Gsp_Element")), "W_Kr_Gsp_Element"))
}
