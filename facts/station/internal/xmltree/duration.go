package xmltree

import (
	"regexp"
	"time"
)

var durationPattern = regexp.MustCompile(`^(?i)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$`)

// Duration reads an XML duration, such as PT1M30S. It is 0, which means the default, for anything else.
func Duration(text string) time.Duration {
	match := durationPattern.FindStringSubmatch(text)
	if match == nil {
		return 0
	}
	const aDay = 24 * 60 * 60
	seconds := 0.0
	for i, unit := range []float64{aDay, 60 * 60, 60, 1} {
		count, _ := Number(match[i+1])
		seconds += count * unit
	}
	return time.Duration(min(seconds, aDay)*1000) * time.Millisecond
}
