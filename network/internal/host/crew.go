package host

// coreWork is the agents times dimension, with 30 for each agent's own overhead, that are
// worth a core of their own, given that cores must meet after every round.
const coreWork = 15_000

// Cores is the most that a host of so many agents has a use for.
func Cores(agents, dimension int) int {
	return int(max(min(int64(agents)*int64(dimension+30)/coreWork, int64(agents)), 1))
}

// A crew does one task on several cores at once: the caller's, and one for each helper.
type crew struct {
	helpers []helper
	patience
}

type helper struct {
	tasks chan func(core int)
	done  chan any // what the task panicked with, or nil
}

func newCrew(cores int) *crew {
	c := &crew{helpers: make([]helper, cores-1)}
	for i := range c.helpers {
		h := helper{make(chan func(int), 1), make(chan any, 1)}
		c.helpers[i] = h
		go func() {
			var p patience
			for task := await(h.tasks, &p); task != nil; task = await(h.tasks, &p) {
				h.done <- attempt(task, i+1)
			}
		}()
	}
	return c
}

// do returns once every core has finished. A panic on any of them goes on in the caller.
func (c *crew) do(task func(core int)) {
	for _, h := range c.helpers {
		h.tasks <- task
	}
	cause := attempt(task, 0)
	for _, h := range c.helpers {
		if other := await(h.done, &c.patience); cause == nil {
			cause = other
		}
	}
	if cause != nil {
		panic(cause)
	}
}

func (c *crew) dismiss() {
	for _, h := range c.helpers {
		close(h.tasks)
	}
}

func attempt(task func(int), core int) (cause any) {
	defer func() { cause = recover() }()
	task(core)
	return nil
}

// patience counts the waits that are to be short, after a long one was in vain: the other
// core is then taken by another process, or the host waits on its network.
type patience struct{ short int }

// await polls for up to about 0.1 ms before it sleeps, because to wake a core can take as long as a round.
func await[T any](c <-chan T, p *patience) T {
	const long, short, shortWaits = 30_000, 2000, 15
	polls := long
	if p.short > 0 {
		polls = short
	}
	for range polls {
		select {
		case value := <-c:
			p.short = 0
			return value
		default:
		}
	}
	p.short = (p.short + 1) % (shortWaits + 1)
	return <-c
}
