package station_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/facts/station"
)

// Random bytes seldom leave XML well-formed. This drops and repeats lines, and swaps
// values for others of the same file, which sends references and positions astray.
func TestXMLWithAnyValueAstrayLoadsOrIsRefused(t *testing.T) {
	value := regexp.MustCompile(`="([^"]*)"|<Wert>([^<]*)<`)
	files := []string{
		planPro(passingLoop), planPro(doubleSlip), planPro(singleSlip), planPro(diamond),
		textOf(t, railML2File), railML2Crossing("simpleSwitchCrossing"), textOf(t, railML3File), textOf(t, railML3File),
		railML3Slip(doubleSlipRelations, twoDrives), railML3Slip(singleSlipRelations, twoParts), railML3Slip("nw-ne nw-se nw-sw", twoParts),
	}
	rapid.Check(t, func(t *rapid.T) {
		text := files[rapid.IntRange(0, len(files)-1).Draw(t, "file")]
		anyOf := func(count int) int { return int(rapid.Uint32().Draw(t, "choice")*2654435761>>8) % count } // rapid favours small numbers
		for range rapid.IntRange(1, 4).Draw(t, "edits") {
			lines, values := strings.Split(text, "\n"), value.FindAllStringSubmatchIndex(text, -1)
			if len(values) == 0 {
				break
			}
			span := func(match []int) (int, int) { return max(match[2], match[4]), max(match[3], match[5]) }
			switch line := anyOf(len(lines)); anyOf(8) {
			case 0:
				text = strings.Join(slices.Delete(lines, line, line+1), "\n")
			case 1:
				text = strings.Join(slices.Insert(lines, line, lines[line]), "\n")
			default:
				target := anyOf(len(values))
				from, to := span(values[target])
				nearFrom, nearTo := span(values[min(max(target+anyOf(41)-20, 0), len(values)-1)])
				text = text[:from] + text[nearFrom:nearTo] + text[to:]
			}
		}
		if s, err := station.Parse("file", []byte(text)); err == nil {
			mustSurviveSaving(t, s)
		}
	})
}
