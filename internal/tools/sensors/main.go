// Sensors writes the example table: the hourly load of six sites, which is
//
//	load = 120 - 2.5 temperature + 0.4 humidity + 1.8 wind
//
// plus noise of deviation 3. Each site has its own narrow climate, so that none
// learns the model as well alone as all do together.
package main

//go:generate go run . ../../../examples/sensors.csv

import (
	"bytes"
	"fmt"
	"log"
	"math/rand/v2"
	"os"

	"actc/internal/files"
)

const (
	rowsPerSite  = 100
	missingShare = 0.015
)

var sites = []struct {
	name                        string
	temperature, humidity, wind float64 // means
}{
	{"harbour", 12, 82, 7},
	{"ridge", 3, 58, 11},
	{"valley", 16, 70, 2.5},
	{"airfield", 14, 48, 8},
	{"forest", 9, 86, 2},
	{"town", 20, 52, 3.5},
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: sensors FILE")
	}
	if err := files.Write(os.Args[1], generate()); err != nil {
		log.Fatal(err)
	}
}

func generate() []byte {
	random := rand.New(rand.NewPCG(1, 2))
	out := bytes.NewBufferString("site,temperature,humidity,wind,load\n")
	for range rowsPerSite {
		for _, site := range sites {
			temperature := site.temperature + 1.5*random.NormFloat64()
			humidity := min(site.humidity+4*random.NormFloat64(), 100)
			wind := max(site.wind+0.8*random.NormFloat64(), 0)
			load := 120 - 2.5*temperature + 0.4*humidity + 1.8*wind + 3*random.NormFloat64()
			reading := fmt.Sprintf("%.1f", wind)
			if random.Float64() < missingShare {
				reading = "NA"
			}
			fmt.Fprintf(out, "%s,%.1f,%.0f,%s,%.1f\n", site.name, temperature, humidity, reading, load)
		}
	}
	return out.Bytes()
}
