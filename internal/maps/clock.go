package maps

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // a map's zone must not depend on what the machine has installed

	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// clockFormat is how a recorder writes the time. The zero value takes any date that is not ambiguous, in UTC.
type clockFormat struct {
	order string // of year, month and day, such as "dmy"
	count *counter
	zone  *time.Location
}

// counter is a time that is written as one number.
type counter struct {
	unit  time.Duration
	epoch int64 // in units, from 1970
	local bool  // it counts the wall clock
}

var counters = map[string]*counter{
	"unix":        {unit: time.Second},
	"unix-ms":     {unit: time.Millisecond},
	"unix-us":     {unit: time.Microsecond},
	"unix-ns":     {unit: time.Nanosecond},
	"spreadsheet": {unit: 24 * time.Hour, epoch: -25569, local: true},
}

var (
	datePicture = regexp.MustCompile(`^(y+|m+|d+)\W*(y+|m+|d+)\W*(y+|m+|d+)`)
	fixedZone   = regexp.MustCompile(`^(?i:UTC|GMT)?([+-]\d\d?)(?::?([0-5]\d))?$`)
	decimal     = regexp.MustCompile(`^(\d{1,19})(?:[.,](\d+))?$`)
)

func readClockFormat(format, zone yamldoc.Value) (f clockFormat) {
	if f.count = counters[format.Keyword()]; f.count == nil && !format.Missing() {
		if parts := datePicture.FindStringSubmatch(format.Keyword()); parts != nil {
			f.order = parts[1][:1] + parts[2][:1] + parts[3][:1]
		}
		if f.order != "ymd" && f.order != "dmy" && f.order != "mdy" {
			format.Failf("%.60q is no time format; write DD/MM/YYYY, MM/DD/YYYY, YYYY-MM-DD, unix, unix-ms, unix-us, unix-ns or spreadsheet", format.Text())
		}
	}
	if zone.Missing() {
		return f
	}
	var err error
	if offset, ok := zoneOffset(zone.Text()); ok {
		f.zone = time.FixedZone(zone.Text(), offset)
	} else if f.zone, err = time.LoadLocation(zone.Text()); err != nil || f.zone == time.Local {
		zone.Failf("%.60q is no time zone; write one such as Europe/London, UTC or +01:00", zone.Text())
	}
	return f
}

// zoneOffset reads a zone that needs no calendar, in seconds east.
func zoneOffset(text string) (int, bool) {
	parts := fixedZone.FindStringSubmatch(text)
	if parts == nil {
		return 0, strings.EqualFold(text, "Z") || strings.EqualFold(text, "UTC") || strings.EqualFold(text, "GMT")
	}
	hours, _ := strconv.Atoi(parts[1][1:]) // the pattern lets only digits through
	minutes, _ := strconv.Atoi(parts[2])
	if parts[1][0] == '-' {
		return -hours*3600 - minutes*60, hours <= 14
	}
	return hours*3600 + minutes*60, hours <= 14
}

// clock reads the times of one file, in the file's order.
type clock struct {
	clockFormat
	lastText string
	last     time.Time
}

// Nanoseconds since 1970 fit the years between these, with room for timers.
const firstYear, lastYear = 1970, 2200

func (c *clock) read(text string) (int64, error) {
	if text == c.lastText && text != "" {
		return c.last.UnixNano(), nil
	}
	var when time.Time
	var err error
	if c.count != nil {
		when, err = c.readNumber(text)
	} else {
		when, err = c.readDate(text)
	}
	if err == nil && (when.UTC().Year() < firstYear || when.Year() > lastYear) {
		err = fmt.Errorf("is not between the years %d and %d", firstYear, lastYear)
	}
	if err != nil {
		return 0, fmt.Errorf("the time %.60q %w", text, err)
	}
	c.lastText, c.last = text, when
	return when.UnixNano(), nil
}

func (c *clock) readNumber(text string) (time.Time, error) {
	parts := decimal.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, errors.New("is not the number that the map's format asks for")
	}
	whole, err := strconv.ParseInt(parts[1], 10, 64)
	if whole += c.count.epoch; err != nil || whole >= (1<<63-1)/int64(c.count.unit) {
		return time.Time{}, errors.New("is too large for the map's format")
	}
	fraction, _ := strconv.ParseFloat("0."+parts[2], 64) // digits, or none
	when := time.Unix(0, whole*int64(c.count.unit)+int64(fraction*float64(c.count.unit)+0.5)).UTC()
	if c.count.local {
		return c.inZone(when.Round(time.Millisecond)) // a spreadsheet's digits reach no further
	}
	return when, nil
}

// inZone places a wall clock's reading. In the hour that the autumn repeats, it takes the
// first pass unless that would go back behind the row before.
func (c *clock) inZone(wall time.Time) (time.Time, error) {
	if c.zone == nil {
		return wall, nil
	}
	const disorder = time.Minute
	var found time.Time
	for _, near := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(near).In(c.zone).Zone()
		when := wall.Add(-time.Duration(offset) * time.Second)
		if _, there := when.In(c.zone).Zone(); there != offset {
			continue
		}
		if back := c.last.Sub(found); found.IsZero() || back > disorder && back < 2*time.Hour {
			found = when
		}
	}
	if found.IsZero() {
		return found, fmt.Errorf("does not exist in %s, where the clocks went forward; if the recorder's did not, give the map a zone such as +01:00", c.zone)
	}
	return found, nil
}
