package learner_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"time"

	"actc/agent/learner"
)

// Three learners share a radio that loses a fifth of the packets, and repeats and delays
// others. The first never sees the wind change, the second never the temperature, and the
// third has no sensor at all. All three learn load = 10 + 2 temperature - 0.5 wind.
func Example() {
	var learners []*learner.Learner
	for id, neighbours := range [][]int{{1, 2}, {0, 2}, {0, 1}} {
		l, err := learner.New(learner.Config{ID: id, Neighbours: neighbours, Features: 2})
		if err != nil {
			log.Fatal(err)
		}
		learners = append(learners, l)
	}

	random := rand.New(rand.NewPCG(1, 2))
	var air [][]byte
	for second := range 3600 {
		for id, x := range [][]float64{{20 + 5*random.NormFloat64(), 4}, {20, 4 + random.NormFloat64()}} {
			if err := learners[id].Learn(x, 10+2*x[0]-0.5*x[1]+0.01*random.NormFloat64()); err != nil {
				log.Fatal(err)
			}
		}
		arriving := air
		air = nil
		for _, data := range arriving {
			if random.Float64() < 0.2 {
				air = append(air, data) // it comes again, after later ones
			}
			for _, l := range learners {
				if random.Float64() < 0.2 {
					continue // this one misses it
				}
				if err := l.Receive(data); err != nil {
					log.Print(err)
				}
			}
		}
		for _, l := range learners {
			packets, _ := l.Send(time.Unix(int64(second), 0))
			for _, packet := range packets {
				air = append(air, packet.Data)
			}
		}
	}

	for _, l := range learners {
		coefficients, intercept := l.Coefficients()
		load, _ := l.Predict([]float64{25, 6})
		fmt.Printf("%.1f %.1f, so at 25 degrees and 6 m/s: %.1f\n", intercept, coefficients, load)
	}
	// Output:
	// 10.0 [2.0 -0.5], so at 25 degrees and 6 m/s: 57.0
	// 10.0 [2.0 -0.5], so at 25 degrees and 6 m/s: 57.0
	// 10.0 [2.0 -0.5], so at 25 degrees and 6 m/s: 57.0
}
