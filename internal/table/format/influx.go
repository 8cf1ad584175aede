package format

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/influxdata/line-protocol/v2/lineprotocol"
)

// influxLine reads a point in InfluxDB's line protocol: its measurement, tags, fields and time.
func influxLine(m *message, line string) (flaw string) {
	d := lineprotocol.NewDecoderWithBytes([]byte(line))
	d.Next()
	measurement, err := d.Measurement()
	if err != nil || bytes.ContainsRune(measurement, '=') { // a=1 b=2 would lose its first value
		return NotInflux
	}
	m.add("measurement", string(measurement), asideTag)
	for {
		key, value, err := d.NextTag()
		if err != nil {
			return NotInflux
		} else if key == nil {
			break
		}
		m.add(string(key), string(value), asideTag)
	}
	for {
		key, value, err := d.NextField()
		if err != nil {
			return NotInflux
		} else if key == nil {
			break
		}
		text := fmt.Sprint(value.Interface())
		if value.Kind() == lineprotocol.Float {
			text = strconv.FormatFloat(value.FloatV(), 'g', -1, 64)
		}
		m.add(string(key), text, "")
	}
	stamp, err := d.TimeBytes()
	if err != nil {
		return NotInflux
	}
	if stamp != nil {
		m.add("time", string(stamp), AsideTime)
	}
	return ""
}
