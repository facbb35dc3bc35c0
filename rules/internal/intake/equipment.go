package intake

import (
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// aggregateEquipment reads the sorts of position that only one kind has each.
func aggregateEquipment(n *Notification, status *messages.Status) {
	has := func(kind facts.Kind, sort string) bool {
		if n.Element != nil && n.Element.Node().Kind != kind {
			n.Foreign = sort
			return false
		}
		n.Groups |= facts.PositionGroup
		return true
	}
	if bits := status.GetRoad(); bits != nil && has(facts.KindLevelCrossing, "road") {
		n.States.Road = facts.RoadOf(bits.GetOpen(), bits.GetClosing(), bits.GetSecured(), bits.GetOpening(), bits.GetObstructed(), bits.GetFailed())
	}
	if bits := status.GetDirection(); bits != nil && has(facts.KindLineBlock, "direction") {
		n.States.Direction = facts.DirectionOf(bits.GetOutgoing(), bits.GetIncoming())
	}
	if bits := status.GetKey(); bits != nil && has(facts.KindKeyLock, "key") {
		n.States.Key = facts.KeyOf(bits.GetHeld(), bits.GetReleased(), bits.GetOut())
	}
}

// aspectOf gives an indication only to proceed, which a colour implies.
func aspectOf(bits *messages.AspectBits) (facts.Aspect, facts.Indication) {
	colour, consistent := facts.ColourOf(bits.GetYellow(), bits.GetDoubleYellow(), bits.GetGreen())
	aspect := facts.AspectOf(bits.GetStop(), bits.GetProceed() || colour != facts.NoColour, bits.GetShunt(), bits.GetSubsidiary())
	switch {
	case !consistent:
		return facts.AspectUndefined, facts.Indication{}
	case aspect != facts.Proceed:
		return aspect, facts.Indication{}
	}
	return aspect, facts.Indication{Colour: colour, Speed: speedOf(bits.Speed), Expect: speedOf(bits.ExpectSpeed)}
}

func speedOf(kmh *uint32) facts.Speed {
	switch {
	case kmh == nil:
		return 0
	case *kmh == 0 || *kmh > uint32(facts.MaxSpeed):
		return facts.LineSpeed
	}
	return facts.Speed(*kmh)
}
