package table

import (
	"fmt"
	"strings"
	"testing"

	"actc/internal/table/format"
)

// outcome words the features and rows that contents give, those of the last, or else the refusal.
func outcome(t *testing.T, o Options, contents ...string) string {
	t.Helper()
	layout, rows, err := load(t, o, contents...)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(layout.Features, rows.X, rows.Y, layout.LeftOut, layout.Warnings, " ", rows.Tally.Why())
}

type reading struct {
	o     Options
	files []string
	want  string
}

func expectReadings(t *testing.T, cases map[string]reading) {
	t.Helper()
	for name, c := range cases {
		if c.o.Target == "" {
			c.o.Target = "y"
		}
		if got := outcome(t, c.o, c.files...); !strings.Contains(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestMessagesNameTheirOwnCells(t *testing.T) {
	const two = `{"x":1,"y":2}` + "\n" + `{"x":3,"y":4}` + "\n"
	deep := strings.Repeat(`{"a":`, 33) + "1" + strings.Repeat("}", 33)
	expectReadings(t, map[string]reading{
		"nested": {files: []string{`{"env":{"t":1,"axes":[2,3]},"y":4}` + "\n" + `{"y":8,"env":{"axes":[6,7],"t":5}}`},
			want: "[env.t env.axes.0 env.axes.1] [1 2 3 5 6 7] [4 8]"},
		"not a number":      {files: []string{two + `{"x":NaN,"y":1,"z":[nan,nan]}` + "\n" + `{"x":-Infinity,"y":1}`}, want: "1 with a missing value in x and 1 with an infinite value in x"},
		"a decimal point":   {files: []string{`{"x":1.234,"y":2,"z":"1,5"}` + "\n" + `{"x":2.345,"y":4,"z":"1,5"}`}, want: "[x] [1.234 2.345]"},
		"a last comma":      {files: []string{two + `{"x":5,"y":6, }`}, want: "[2 4 6]"},
		"many cut short":    {files: []string{strings.Repeat(two+"{\n", 10)}, want: "[t.csv has 10 of 30 rows with text that is no JSON object, first at line 3"},
		"columns as arrays": {files: []string{`{"x":[1,2],"y":[3,4]}`}, want: "write it as JSON Lines"},
		"cut short":         {files: []string{two + `{"x":5,"y":6`}, want: "[2 4] [] [] 1 with text that is no JSON object (t.csv line 3)"},
		"too deep":          {files: []string{two + deep}, want: "1 with " + format.TooIntricate},
		"all too deep":      {files: []string{deep + "\n" + deep}, want: "2 of 2 rows with " + format.TooIntricate},
		"too long a name":   {files: []string{two + `{"` + strings.Repeat("n", 257) + `":1}`}, want: "1 with " + format.TooIntricate},
		"too many values":   {files: []string{two + `{"z":[` + strings.Repeat("1,", format.MaxColumns) + "1]}"}, want: "1 with " + format.TooIntricate},
		"ever new keys":     {files: []string{two + lines(format.MaxColumns, func(i int) string { return fmt.Sprintf(`{"%d":1}`, i) })}, want: "a line holds under 1% of them"},
		"tags and time":     {files: []string{"m,id=1 x=1,on=t,y=2 10\nm,id=5 x=3,on=F,y=4 30\n"}, want: "[x on] [1 1 3 0] [2 4] [measurement (text) id (a tag) time (a timestamp)]"},
		"a tag, named":      {o: Options{Features: []string{"id"}}, files: []string{"m,id=1 x=1,y=2\nm,id=5 x=3,y=4\n"}, want: "[id] [1 5]"},
		"escapes":           {files: []string{`m\ n,a\,b=c\ d wind\ speed=1,y=2` + "\n" + `m wind\ speed=3e2,y=4`}, want: "[wind speed] [1 300]"},
		"a broken point":    {files: []string{"m x=1,y=2\nm x=3,y=4\nm x=5,y=\n"}, want: "1 with text that is not line protocol (t.csv line 3)"},
		"other quantities":  {files: []string{"m x=1,y=2\ncpu idle=1\ncpu idle=2\nm x=3,y=4\n"}, want: "[x] [1 3] [2 4] [measurement (text) idle (never in a row with the target)]"},
	})
}

func TestBooleansReadAsOneAndZero(t *testing.T) {
	const switches = "a,b,c,y\nTrue,on,no,1\nFALSE,Off,NA,2\n1,OFF,Yes,3\n"
	expectReadings(t, map[string]reading{
		"every spelling":     {files: []string{switches}, want: "[a b c] [1 1 0 1 0 1] [1 3]"},
		"named":              {o: Options{Features: []string{"b"}}, files: []string{switches}, want: "[b] [1 0 0]"},
		"as the target":      {files: []string{"x,y\n1,yes\n5,no\n"}, want: "[x] [1 5] [1 0]"},
		"one value a file":   {files: []string{"a,y\non,1\non,2\n", "a,y\n0,3\n"}, want: "[a] [0] [3]"},
		"constant":           {files: []string{"a,x,y\non,1,1\non,5,2\n"}, want: "[a (constant)]"},
		"a third value":      {o: Options{Features: []string{"a"}}, files: []string{"a,y\nauto,1\n", "a,y\non,1\noff,2\n"}, want: "[a=off a=on] [0 1 1 0]"},
		"among readings":     {files: []string{"x,y\n1.5,1\noff,2\n3,3\n"}, want: `line 3: "off" in column "x" is not a number`},
		"with a stray word":  {files: []string{"a,x,y\n" + strings.Repeat("on,1,1\noff,5,2\n", 5) + "lost,2,2\n"}, want: "--missing a=lost"},
		"as they were":       {o: Options{BooleansAreText: true}, files: []string{"a,x,y\non,1,1\noff,5,2\n"}, want: "[x] [1 5] [1 2] [a (text)]"},
		"as they were named": {o: Options{BooleansAreText: true, Features: []string{"b"}}, files: []string{switches}, want: "[b=on] [1 0 0]"},
	})
}

func TestAMarkMayHoldInOneColumn(t *testing.T) {
	const table = "rh,Wind Speed,y\n99,1,1\n80,99.0,2\n70,3,99\n"
	missing := func(marks ...string) Options { return Options{Missing: marks} }
	expectReadings(t, map[string]reading{
		"one column":      {missing("wind_speed=99"), []string{table}, "[99 1 70 3] [1 99]"},
		"two columns":     {missing("wind speed=99", "y=99"), []string{table + "60,4,5\n"}, "[99 1 60 4] [1 5]"},
		"a word":          {missing("x=err"), []string{"x,y\n1,1\nERR,2\n3,3\n"}, "[1 3] [1 3]"},
		"a late key":      {missing("x=9"), []string{`{"y":1}` + "\n" + `{"x":9,"y":9}` + "\n" + `{"x":1,"y":9}` + "\n" + `{"x":2,"y":3}`}, "[1 2] [9 3]"},
		"a sign in names": {missing("h=2m=9"), []string{"h=2m,y\n1,9\n9,2\n3,3\n"}, "[1 3] [9 3]"},
		"a sign in cells": {missing("E=3"), []string{"x,y\n1,1\ne=3,2\n3,3\n"}, "[1 3] [1 3]"},
		"all of it":       {missing("*=E=3", "<=0"), []string{table}, "[1 2 99]"},
		"misspelt":        {missing("hr=99"), []string{table}, `--missing hr=99: t.csv has no column "hr"`},
		"a list":          {missing("rh=99,y=99"), []string{table}, "repeat the flag"},
	})
	if got, want := MissingFlag("RH, % (Bob's)", "99"), `--missing 'RH, % (Bob'\''s)=99'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLoggersFitTogetherBySharedNames(t *testing.T) {
	files := func(headers ...string) (all []string) {
		for _, header := range headers {
			all = append(all, header+"\n"+strings.Repeat("1,", strings.Count(header, ";"))+"2\n"+strings.Repeat("5,", strings.Count(header, ";"))+"7\n")
			all[len(all)-1] = `"` + strings.Replace(strings.ReplaceAll(all[len(all)-1], ";", `","`), "\n", "\"\n", 1)
		}
		return all
	}
	hobo := func(serial, unit string) string {
		return fmt.Sprintf("Temp, %s (LGR S/N: %s, SEN S/N: %[2]s);RH, %% (LGR S/N: %[2]s, SEN S/N: %[2]s)", unit, serial)
	}
	rh := Options{Target: "RH"}
	expectReadings(t, map[string]reading{
		"declared":          {rh, files(hobo("1111", "°C"), hobo("2222", "°C")), "[Temp, °C] [1 5] [2 7] [] []"},
		"alone, in full":    {rh, files(hobo("1111", "°C")), "[Temp, °C (LGR S/N: 1111, SEN S/N: 1111)]"},
		"long":              {rh, files("Temp (°C) #20481234;RH (%) #20481234", "Temp (°C) #20481299;RH (%) #20481299"), "[Temp (°C)] [1 5]"},
		"short, repeated":   {rh, files("A12_temp;A12_rh", "B07_temp;B07_rh"), "[temp] [1 5]"},
		"an address":        {rh, files("t a4:c1:38:0a:1b:2c;rh", "t a4:c1:38:ff:1b:00;rh"), "[t] [1 5]"},
		"beside plain":      {rh, files("temp [SN 12];rh [SN 12]", "Temp;RH"), "[temp] [1 5]"},
		"another unit":      {Options{Target: "Temp"}, files(hobo("1111", "°C"), hobo("2222", "°F")), `has no column "Temp, °C"`},
		"a feature's unit":  {rh, files("x;"+hobo("1111", "°C"), "x;"+hobo("2222", "°F")), "are both left out, since their names differ"},
		"years differ":      {rh, files("x;sales_2019;rh", "x;sales_2020;rh"), "sales_2019 (not in t.csv)"},
		"gases differ":      {rh, files("x;CO2 in;CO2 out;rh", "x;NO2 in;NO2 out;rh"), "CO2 in (not in t.csv)"},
		"two in a file":     {Options{Target: "t"}, files("t_11111;t_22222;x"), `several columns that could be "t"`},
		"one of two":        {rh, files("t_11111;t_22222;rh", "t_11111;rh"), "[t_11111] [1 5] [2 7] [t_22222 (not in t.csv)]"},
		"marks by the stem": {Options{Target: "RH", Missing: []string{"temp=1"}}, files(hobo("1111", "°C"), hobo("2222", "°C"))[:2], "Temp, °C (constant)"},
	})
}

func TestLongFormatIsNamed(t *testing.T) {
	long := func(header, layout string) []string {
		return []string{header + lines(12, func(i int) string {
			return fmt.Sprintf(layout, 1700000000+i/3*60, []string{"temp", "rh", "load"}[i%3], i*i%7)
		})}
	}
	load, value := Options{Target: "load"}, Options{Target: "value"}
	const want = "long format"
	expectReadings(t, map[string]reading{
		"entities":           {load, long("entity_id,state,last_changed\n", "sensor.%[2]s,%[3]d,T%[1]d"), want},
		"their states":       {Options{Target: "state"}, long("entity_id,state,last_changed\n", "sensor.%[2]s,%[3]d,T%[1]d"), want},
		"any names":          {load, long("when,what,amount\n", "T%d,%s,%d"), want},
		"with a clock":       {value, long("time,sensor,value\n", "%d,%s,%d"), want},
		"with other numbers": {value, long("table,_field,_value\n", "%d,%s,%d"), want},
		"topics":             {load, long("", "home/%[2]s %[3]d"), want},
		"other topics":       {Options{Target: "power"}, long("", "home/%[2]s %[3]d"), want},
		"measurements":       {load, long("", "%[2]s value=%[3]d %[1]d"), want},
		"a field a line":     {load, long("", "env %[2]s=%[3]d %[1]d"), want},
		"a key a line":       {Options{Target: "load", Features: []string{"rh"}}, long("", `{"t":%d,%q:%d}`), want},
		"as the user says":   {Options{Target: "value", Features: []string{"sensor"}}, long("time,sensor,value\n", "%d,%s,%d"), "[sensor=rh sensor=temp]"},
		"wide":               {value, []string{"sensor,temp,value\na,1,2\nb,5,7\n"}, "[temp] [1 5]"},
	})
}

func TestStreamReadsBooleansAndMarksByItsLayout(t *testing.T) {
	s := followed(t, save(t, "a,x,y\non,1,99\noff,99,2\nNo,off,3\n1,4,5\n"), Mark{})
	await(t, s, func() bool { return s.Buffered() == 4 })
	layout := &Layout{Target: "y", Inputs: []Input{{Name: "a", Boolean: true}, {Name: "x"}}, Features: []string{"a", "x"}, Missing: []string{"x=99"}}
	var got []float64
	for x := []float64{0, 0}; s.Buffered() > 0; {
		y, _, _ := next(s, layout, x)
		got = append(got, x[0], x[1], y)
	}
	const want = "[1 1 99 1 4 5] 1 with a missing value in x and 1 with a word for a number in x"
	if got := fmt.Sprint(got, " ", s.Mark().Tally.Why()); !strings.HasPrefix(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestAStreamWaitsForAKeyThatLaterMessagesMayBring(t *testing.T) {
	for rows, refused := range map[int]bool{1: false, openRows: true} {
		s := followed(t, save(t, strings.Repeat(`{"x":1}`+"\n", rows+4)), Mark{})
		warmUp, err := s.Peek()
		must(t, err)
		if err := CheckNames([]Survey{warmUp.Survey()}, Options{Target: "y"}); (err != nil) != refused {
			t.Errorf("after %d rows: %v", rows+4, err)
		}
	}
}
