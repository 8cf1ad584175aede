package model

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestAModelWithSitesIsSavedAsVersion2(t *testing.T) {
	const sitesPath = "testdata/model-v2-sites.json"
	m, err := Load(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	shared, north := Linear{10, []float64{2, -3}}, Linear{12, []float64{2.5, -3}}
	m.SetSites("farm", map[string]Linear{"North": north})
	path := filepath.Join(t.TempDir(), "model.json")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	saved, _ := os.ReadFile(path)
	if want, _ := os.ReadFile(sitesPath); string(saved) != strings.ReplaceAll(string(want), "\r", "") {
		t.Errorf("saved %s", saved)
	}
	if m, err = Load(sitesPath); err != nil {
		t.Fatal(err)
	}
	for site, want := range map[string]Linear{"North": north, "South": shared, "": shared} {
		if got, own := m.For(site); !reflect.DeepEqual(got, want) || own != (site == "North") {
			t.Errorf("site %q has %v (its own: %v), want %v", site, got, own, want)
		}
	}
	for _, c := range []struct{ from, to, want string }{
		{`"intercept": 12`, `"intercept": null`, `site "North": it has no "intercept"`},
		{`"wind": 2.5`, `"rain": 2.5`, `site "North": it has no coefficient for "wind"`},
		{`"North"`, `""`, "empty or repeated"},
	} {
		if _, err := parse("m.json", []byte(strings.Replace(string(saved), c.from, c.to, 1))); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %s", c.to, err, c.want)
		}
	}
}

func TestSiteOfFile(t *testing.T) {
	m := &Model{Sites: map[string]Equation{"data/North.csv": {}, "a/log.csv": {}, `b\log.csv`: {}, "east.csv@10.0.0.2:7000": {}}}
	for file, want := range map[string]string{
		"/new/north.tsv.gz": "data/North.csv", "./b/log.csv": `b\log.csv`, "east.csv": "east.csv@10.0.0.2:7000",
		"c/log.csv": "", "data/west.csv": "", "-": "",
	} {
		if got := m.SiteOfFile(file); got != want {
			t.Errorf("%s is of site %q, want %q", file, got, want)
		}
	}
}
