package textfile

import (
	"errors"
	"regexp"
	"strings"
	"time"
)

// ErrNoDuration shows the form. It does not quote the text, which may stand in a file of secrets.
var ErrNoDuration = errors.New("write a time with its unit, such as 200ms, 90s, 2m, 1h30m or 7d")

var (
	durationPart = regexp.MustCompile(`^([0-9]+(?:\.[0-9]+|,[0-9]{1,2})?)[\s\pZ]*(\pL+)[\s\pZ]*`)
	grouped      = regexp.MustCompile(`^[0-9]{1,3}([,'’\pZ][0-9]{3})+$`)
)

func unitNamed(word string) time.Duration {
	switch strings.ToLower(word) {
	case "ms", "msec", "millisecond", "milliseconds":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours":
		return time.Hour
	case "d", "day", "days":
		return 24 * time.Hour
	case "w", "week", "weeks":
		return 7 * 24 * time.Hour
	}
	return 0
}

// ParseDuration takes what time.ParseDuration does, and also "7d", "2 min" and "1,5 s".
// It refuses "1,500s" and "1M", which people mean in two ways.
func ParseDuration(text string) (time.Duration, error) {
	text = strings.TrimSpace(text)
	if duration, err := time.ParseDuration(text); err == nil {
		return duration, nil
	}
	var total time.Duration
	for {
		part := durationPart.FindStringSubmatch(text)
		if part == nil || part[2] == "M" {
			return 0, ErrNoDuration
		}
		unit := unitNamed(part[2])
		thousandths, err := time.ParseDuration(strings.Replace(part[1], ",", ".", 1) + "us")
		if err != nil || unit == 0 || thousandths > (1<<63-1-total)/(unit/1000) {
			return 0, ErrNoDuration
		}
		total += thousandths * (unit / 1000)
		if text = text[len(part[0]):]; text == "" {
			return total, nil
		}
	}
}

// ParseBool reads yes and no as people write them.
func ParseBool(text string) (value, ok bool) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "t", "yes", "y", "on", "1":
		return true, true
	case "false", "f", "no", "n", "off", "0":
		return false, true
	}
	return false, false
}

// Ungrouped writes "100,000" and "100 000" as "100000". Other text is only trimmed.
func Ungrouped(text string) string {
	if text = strings.TrimSpace(text); !grouped.MatchString(text) {
		return text
	}
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' }), "")
}
