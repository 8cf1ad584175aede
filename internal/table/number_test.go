package table

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParseNumber(t *testing.T) {
	for s, want := range map[string]number{
		"12":           {value: 12},
		"-1.5e3":       {value: -1500, sure: point},
		"0.125":        {value: 0.125, sure: point},
		"1,5E-1":       {value: 0.15, sure: comma},
		"1234,567":     {value: 1234.567, sure: comma},
		"1,234":        {value: 1.234, unsure: comma},
		"-12.345":      {value: -12.345, unsure: point},
		"1,234.5":      {value: 1234.5, sure: point},
		"1.234,5":      {value: 1234.5, sure: comma},
		"1.234.567":    {value: 1234567, sure: comma},
		"12,34,567":    {value: 1234567, sure: point},
		"1\u00a0234,5": {value: 1234.5, sure: comma},
		"1’234":        {value: 1234},
		"−2":           {value: -2},
		"(2)":          {value: -2},
		"2-":           {value: -2},
		"-$1,200.50":   {value: -1200.5, sure: point},
		"45 %":         {value: 45},
		"１２":           {value: 12},
		"1e999":        {value: math.Inf(1)},
	} {
		if got, ok := parseNumber(s); !ok || got != want {
			t.Errorf("%q: got %+v, %v; want %+v", s, got, ok, want)
		}
	}
	for _, s := range []string{"", "-", "e", "0x10", "1_000", "2024-01-31", "31.01.2024", "12:30", "1,2,3", "1 2", "1,", "10²", "<5", "--1", "nan", "$", "192.168.1.1"} {
		if got, ok := parseNumber(s); ok {
			t.Errorf("%q is no number, but gave %+v", s, got)
		}
	}
}

func TestNumbersRoundTripUnderEitherMark(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e30, 1e30).Draw(t, "value")
		s := strconv.FormatFloat(want, rapid.SampledFrom([]byte("efg")).Draw(t, "format"), -1, 64)
		for _, s := range []string{s, strings.Replace(s, ".", ",", 1)} {
			if got, ok := parseNumber(s); !ok || got.value != want {
				t.Fatalf("%q gave %+v, %v", s, got, ok)
			}
		}
	})
}
