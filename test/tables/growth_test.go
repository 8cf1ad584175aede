package tables

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"actc/network"
)

// writeRows makes a table of eight features, a target and ten sites.
func writeRows(b *testing.B, rows int) string {
	path := filepath.Join(b.TempDir(), "rows.csv")
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 0))
	fmt.Fprintln(out, "a,b,c,d,e,f,g,h,y,site")
	for i := range rows {
		y := random.NormFloat64()
		for j := range 8 {
			x := random.NormFloat64()
			y += float64(j) * x
			fmt.Fprintf(out, "%.4f,", x)
		}
		fmt.Fprintf(out, "%.4f,s%d\n", y, i%10)
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return path
}

// BenchmarkRows reports the time for each row, and the live heap when all has been read.
func BenchmarkRows(b *testing.B) {
	for _, rows := range []int{100_000, 1_000_000} {
		data := network.Data{Files: []string{writeRows(b, rows)}, Target: "y", Site: "site"}
		for _, data.Follow = range []bool{false, true} {
			b.Run(fmt.Sprintf("follow=%v/rows=%d", data.Follow, rows), func(b *testing.B) {
				var memory runtime.MemStats
				for b.Loop() {
					ctx, cancel := context.WithCancel(b.Context())
					memory.HeapAlloc = 0
					observe := func(result *network.Result) {
						if result.Rows == rows && memory.HeapAlloc == 0 {
							runtime.GC()
							if runtime.ReadMemStats(&memory); data.Follow {
								cancel()
							}
						}
					}
					_, err := network.Run(ctx, &network.Scenario{Data: data}, network.Options{Observe: observe})
					if cancel(); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
				b.ReportMetric(float64(memory.HeapAlloc)/1e6, "MB-live")
			})
		}
	}
}
