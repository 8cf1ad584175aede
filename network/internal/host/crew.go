package host

// coreWork is the agents times dimension, with 30 for each agent's own overhead, that are
// worth a core of their own, given that cores must meet after every round.
const coreWork = 15_000

// Cores is the most that a host of so many agents has a use for.
func Cores(agents, dimension int) int {
	return int(max(min(int64(agents)*int64(dimension+30)/coreWork, int64(agents)), 1))
}

// A crew does one task on several cores at once: the caller's, and one for each helper.
type crew []helper

type helper struct {
	tasks chan func(core int)
	done  chan any // what the task panicked with, or nil
}

func newCrew(cores int) crew {
	c := make(crew, cores-1)
	for i := range c {
		h := helper{make(chan func(int), 1), make(chan any, 1)}
		c[i] = h
		go func() {
			for task := await(h.tasks); task != nil; task = await(h.tasks) {
				h.done <- attempt(task, i+1)
			}
		}()
	}
	return c
}

// do returns once every core has finished. A panic on any of them goes on in the caller.
func (c crew) do(task func(core int)) {
	for _, h := range c {
		h.tasks <- task
	}
	cause := attempt(task, 0)
	for _, h := range c {
		if other := await(h.done); cause == nil {
			cause = other
		}
	}
	if cause != nil {
		panic(cause)
	}
}

func (c crew) dismiss() {
	for _, h := range c {
		close(h.tasks)
	}
}

func attempt(task func(int), core int) (cause any) {
	defer func() { cause = recover() }()
	task(core)
	return nil
}

// await polls for about 0.1 ms before it sleeps, because to wake a core can take as long as a round.
func await[T any](c <-chan T) T {
	for range 50_000 {
		select {
		case value := <-c:
			return value
		default:
		}
	}
	return <-c
}
