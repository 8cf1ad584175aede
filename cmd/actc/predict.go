package main

import (
	"io"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/terminal"
	"actc/internal/model"
)

func predictCommand(console *terminal.Console) *cobra.Command {
	var missing []string
	command := &cobra.Command{
		Use:   "predict MODEL FILE",
		Short: "Apply a saved model to a table",
		Long: `Apply the model.json that "actc fit --out" saved to a table, matching columns by name.
It prints the table as CSV, with a last column of predictions; - is standard input.`,
		Example: "  actc predict results/model.json tomorrow.csv > predictions.csv",
		Args:    takes(2, 2),
		RunE: func(command *cobra.Command, args []string) error {
			m, err := model.Load(args[0])
			if err != nil {
				return err
			}
			out := &watchedWriter{Writer: command.OutOrStdout()}
			if terminal.IsTerminal(out.Writer) {
				out.Writer = terminal.Tamed(out.Writer)
			}
			summary, err := m.Predict(args[1], missing, out)
			if out.broken {
				return failed(err)
			}
			if err != nil {
				return err
			}
			if len(summary.Tally.Dropped) > 0 {
				console.Warn("some rows have no prediction: " + summary.Tally.Why())
			}
			if summary.Scored > 0 {
				console.Say("RMSE %.6g on the rows that hold %s (%s)", summary.RMSE, m.Target, humanize.Comma(int64(summary.Scored)))
			}
			return nil
		},
	}
	addMissingFlag(command, &missing)
	return command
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
