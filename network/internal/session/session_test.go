package session

import (
	"context"
	"testing"
	"time"

	"actc/messages"
	"actc/network/internal/actors"
)

// A checkpoint can come between a stream's last report and its falling idle.
func TestNewsOutlastsAnExchange(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only turns a hang into a failure
	defer cancel()
	system := actors.NewSystem()
	err := Run(ctx, system, Config{}, func(s *Session) error {
		s.root.Send(s.self, &messages.Packet{Body: &messages.Packet_Wake{Wake: true}})
		for range 2 {
			if _, err := s.Exchange(func(int) *messages.Order { return &messages.Order{Task: &messages.Order_Forget{Forget: "0-"}} }); err != nil {
				return err
			}
		}
		if s.Idle(); s.news {
			t.Error("the news would end the next wait too")
		}
		return ctx.Err()
	})
	if err != nil {
		t.Error(err)
	}
}
