package main

import (
	"io"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/terminal"
	"actc/internal/model"
	"actc/internal/predict"
	"actc/internal/text"
)

func predictCommand(console *terminal.Console) *cobra.Command {
	o := predict.Options{Warn: console.Warn}
	var follow bool
	command := &cobra.Command{
		Use:   "predict MODEL FILE",
		Short: "Apply a saved model to a table",
		Long: `Apply the model.json that "actc fit --out" saved to a table, matching columns by name.
It prints the table as CSV, with a last column of predictions; - is standard input.`,
		Example: `  actc predict results/model.json tomorrow.csv > predictions.csv
  mosquitto_sub -t 'sensors/#' | actc predict results/model.json - --follow`,
		Args: takes(2, 2),
		RunE: func(command *cobra.Command, args []string) error {
			out := &watchedWriter{Writer: command.OutOrStdout()}
			if terminal.IsTerminal(out.Writer) {
				out.Writer = terminal.Tamed(out.Writer)
			}
			var summary predict.Summary
			var m *model.Model
			var err error
			if follow {
				ctx, release := interruptible(command.Context())
				defer release()
				summary, err = predict.Follow(ctx, args[0], args[1], o, out)
			} else if m, err = model.Load(args[0]); err == nil {
				summary, err = predict.Table(m, args[1], o, out)
			}
			if out.broken {
				return failed(err)
			}
			if err == nil {
				sumUpPredictions(console, summary)
			}
			return err
		},
	}
	addReadingFlags(command, &o.Missing, &o.Sheet)
	command.Flags().StringVar(&o.As, "as", "", "answer every row with the own model of this `SITE`, from a fit with --per-site")
	command.Flags().BoolVar(&follow, "follow", false, "answer each row of a growing file or a pipe as it comes, with the newest model in MODEL")
	return command
}

func sumUpPredictions(console *terminal.Console, s predict.Summary) {
	if len(s.Tally.Dropped) > 0 {
		console.Warn("some rows have no prediction: " + s.Tally.Why())
	}
	if s.Shared > 0 {
		console.Warn(text.Counted(s.Shared, "row") + " got the shared model, for want of a site that has its own; --as names one for all rows")
	}
	if s.Scored > 0 {
		console.Say("RMSE %.6g on the rows that hold %s (%s)", s.RMSE(), s.Target, humanize.Comma(int64(s.Scored)))
	}
}

// A watchedWriter tells a failure to write from a fault of the input.
type watchedWriter struct {
	io.Writer
	broken bool
}

func (w *watchedWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	w.broken = w.broken || err != nil
	return n, err
}
