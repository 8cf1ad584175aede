package cell

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParseNumber(t *testing.T) {
	for s, want := range map[string]Numeral{
		"12":           {Value: 12},
		"-1.5e3":       {Value: -1500, Sure: Point},
		"0.125":        {Value: 0.125, Sure: Point},
		"1,5E-1":       {Value: 0.15, Sure: Comma},
		"1234,567":     {Value: 1234.567, Sure: Comma},
		"1,234":        {Value: 1.234, Unsure: Comma},
		"-12.345":      {Value: -12.345, Unsure: Point},
		"1,234.5":      {Value: 1234.5, Sure: Point},
		"1.234,5":      {Value: 1234.5, Sure: Comma},
		"1.234.567":    {Value: 1234567, Sure: Comma},
		"12,34,567":    {Value: 1234567, Sure: Point},
		"1\u00a0234,5": {Value: 1234.5, Sure: Comma},
		"1’234":        {Value: 1234},
		"−2":           {Value: -2},
		"(2)":          {Value: -2},
		"2-":           {Value: -2},
		"-$1,200.50":   {Value: -1200.5, Sure: Point},
		"45 %":         {Value: 45},
		"１２":           {Value: 12},
		"1e999":        {Value: math.Inf(1)},
	} {
		if got, ok := ParseNumber(s); !ok || got != want {
			t.Errorf("%q: got %+v, %v; want %+v", s, got, ok, want)
		}
	}
	for _, s := range []string{"", "-", "e", "0x10", "1_000", "2024-01-31", "31.01.2024", "12:30", "1,2,3", "1 2", "1,", "10²", "<5", "--1", "nan", "$", "192.168.1.1"} {
		if got, ok := ParseNumber(s); ok {
			t.Errorf("%q is no number, but gave %+v", s, got)
		}
	}
}

func TestNumbersRoundTripUnderEitherMark(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e30, 1e30).Draw(t, "value")
		s := strconv.FormatFloat(want, rapid.SampledFrom([]byte("efg")).Draw(t, "format"), -1, 64)
		for _, s := range []string{s, strings.Replace(s, ".", ",", 1)} {
			if got, ok := ParseNumber(s); !ok || got.Value != want {
				t.Fatalf("%q gave %+v, %v", s, got, ok)
			}
		}
	})
}
