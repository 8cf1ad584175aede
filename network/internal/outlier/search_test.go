package outlier

import (
	"math"
	"math/rand/v2"
	"testing"

	"actc/internal/model"
	"actc/messages"
)

func normal(deviation float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return deviation * r.NormFloat64() }
}

func student(freedom int) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 {
		squares := 0.0
		for range freedom {
			squares += square(r.NormFloat64())
		}
		return r.NormFloat64() / math.Sqrt(squares/float64(freedom))
	}
}

func logNormal(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) }

// seldom is size on one row in twenty, and otherwise rest.
func seldom(size, rest func(*rand.Rand) float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 {
		if r.IntN(20) == 0 {
			return size(r)
		}
		return rest(r)
	}
}

func TestBadRowsAreNamedAndDropped(t *testing.T) {
	const rows, target = 400, 3
	set := func(column int, value float64) func(int, []float64) {
		return func(_ int, z []float64) { z[column] = value }
	}
	// move changes a feature of a sound row.
	move := func(z []float64, column int, value float64) { z[target], z[column] = z[target]+value-z[column], value }
	for name, c := range map[string]struct {
		bad, column int
		spoil       func(line int, z []float64)
		shape       func(line int, z []float64) // of every row, before that
	}{
		"a spike":                    {bad: 1, column: 1, spoil: set(1, 2e8)},
		"a spike in the target":      {bad: 1, column: target, spoil: set(target, -999)},
		"a burst of one code":        {bad: 40, column: 0, spoil: set(0, 85)},
		"a target that reads zero":   {bad: 30, column: target, spoil: set(target, 0)},
		"codes of very unlike sizes": {bad: 12, column: 2, spoil: func(line int, z []float64) { z[2] = math.Pow(10, float64(2+3*line)) }},
		"zeros in every column":      {bad: 5, column: 0, spoil: func(_ int, z []float64) { clear(z) }, shape: func(_ int, z []float64) { z[0] += 1000 }},
		"a code in a column of zeros": {bad: 3, column: 0, spoil: set(0, 6553.5), shape: func(line int, z []float64) {
			move(z, 0, float64(line%10/9)*math.Abs(5*z[0]))
		}},
		"a code beside a real load": {bad: 3, column: 0, spoil: set(0, 65535), shape: func(line int, z []float64) {
			move(z, 0, z[0]+float64(line%50/49)*2000)
		}},
		"a code beside a clock": {bad: 2, column: 1, spoil: set(1, -127), shape: func(line int, z []float64) {
			move(z, 0, float64(line)/100)
			z[0] = 1.7e9 + 6000*z[0]
		}},
		"an ordinary value that breaks a pair": {bad: 2, column: -1, spoil: func(_ int, z []float64) { z[0] = z[1] + 1.5 }, shape: func(_ int, z []float64) {
			z[target], z[0] = z[target]-z[1], z[1]+z[0]/100
		}},
	} {
		for _, agents := range []int{1, 5, rows} {
			t.Logf("seed %d", seed)
			table := draw(rand.New(rand.NewPCG(seed, 0)), rows, target, agents, normal(1), normal(0.3))
			for line, z := range table.rows {
				if c.shape != nil {
					c.shape(line, z)
				}
				if line < c.bad {
					c.spoil(line, z)
				}
			}
			search := table.search(false)
			for _, kept := range []Screened{must(t, search.Deciding), must(t, search.Robust)} {
				if kept.Rows() != rows-c.bad || int(kept.Worst[0].Line) >= c.bad || c.column >= 0 && int(kept.Worst[0].Column) != c.column {
					t.Errorf("%s, on %d agents: %d rows are dropped, and the worst are %v", name, agents, rows-kept.Rows(), kept.Worst)
				}
			}
		}
	}
}

func TestCodesAreFoundAmongManySkewedColumns(t *testing.T) {
	t.Logf("seed %d", seed)
	table := draw(rand.New(rand.NewPCG(seed, 0)), 200, 40, 2, logNormal, normal(0.3))
	for _, z := range table.rows[:8] {
		z[5] = 9999
	}
	if kept := must(t, table.search(false).Deciding); kept.Rows() != 192 {
		t.Errorf("%d rows are kept", kept.Rows())
	}
}

// In a small table with heavy tails one row can truly decide the model, so a few warnings are right.
func TestCleanTablesAreSeldomSaidToBeDecided(t *testing.T) {
	const tables = 120
	for name, c := range map[string]struct {
		feature, noise func(*rand.Rand) float64
		allowed        int
	}{
		"normal":              {normal(1), normal(1), 0},
		"heavy noise":         {logNormal, student(3), 2},
		"skewed noise":        {normal(1), logNormal, 2},
		"heavy features":      {student(1), normal(1), 1},
		"a rare load":         {seldom(normal(2000), normal(10)), normal(1), 1},
		"a rare switch":       {seldom(func(*rand.Rand) float64 { return 30 }, normal(0)), normal(1), 0},
		"an exact fit":        {logNormal, normal(0), 0},
		"a target of no rain": {normal(0), seldom(logNormal, normal(0)), 2},
	} {
		warned := 0
		for i := range tables {
			rows := []int{6, 12, 30, 100, 500}[i%5]
			table := draw(rand.New(rand.NewPCG(seed, uint64(i))), rows, 1+i%4, 1+i%3, c.feature, c.noise)
			if must(t, table.search(i%7 == 0).Deciding).Screen != nil {
				warned++
			}
		}
		if warned > c.allowed {
			t.Errorf("%s, from seed %d: %d of %d tables are said to be decided by a few rows", name, seed, warned, tables)
		}
	}
}

func TestEachSiteIsJudgedByItsOwnModel(t *testing.T) {
	const rows, sites = 1200, 30
	t.Logf("seed %d", seed)
	r := rand.New(rand.NewPCG(seed, 0))
	table := draw(r, rows, 2, sites, normal(1), normal(0.1))
	for line, z := range table.rows {
		switch z[2] += float64(line%sites) * z[0]; line % sites {
		case 3:
			z[2] += 5000
		case 4:
			z[2] += r.NormFloat64() // a noisier sensor
		}
	}
	table.rows[7][2] += 12 // far less than the sites differ by
	search := table.search(true)
	for _, kept := range []Screened{must(t, search.Deciding), must(t, search.Robust)} {
		if kept.Rows() != rows-1 || kept.Worst[0].Line != 7 {
			t.Errorf("%d rows are dropped, and the worst are %v", rows-kept.Rows(), kept.Worst)
		}
	}
}

func FuzzJudge(f *testing.F) {
	table := draw(rand.New(rand.NewPCG(seed, 0)), 20, 2, 2, normal(1), normal(1))
	search := table.search(true)
	for _, screen := range []*messages.Screen{search.fenced(3), search.fit(search.all()).narrow(), search.fit(search.all()).screen(1)} {
		encoded, _ := screen.MarshalVT()
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		screen := new(messages.Screen)
		if screen.UnmarshalVT(encoded) != nil {
			return
		}
		if kept, err := table.measure(screen); err == nil && model.Pool(kept.Moments, 2).Rows+len(kept.Worst) > len(table.rows) {
			t.Errorf("a row both passes and fails")
		}
	})
}
