package host

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestStalledDiskIsLeftAloneUntilItAnswers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h, disk, jobs := new(host), make(chan struct{}), 0
		job := func() error {
			jobs++
			<-disk
			return nil
		}
		for _, want := range []string{"has not answered in 2s", "still does not answer"} {
			if err := h.onDisk(2*time.Second, job); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
		close(disk)
		synctest.Wait()
		if err := h.onDisk(2*time.Second, job); err != nil || jobs != 2 {
			t.Errorf("got %v after %d jobs", err, jobs)
		}
	})
}
