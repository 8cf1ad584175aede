package main

import (
	"strings"

	"github.com/spf13/cobra"

	"actc/internal/certs"
)

func certsCommand() *cobra.Command {
	dir := "certs"
	var hosts []string
	command := &cobra.Command{
		Use:               "certs",
		Short:             "Make the authority and certificates that --tls reads",
		Example:           "  actc certs --hosts a.example.org,b.example.org,10.0.0.7",
		Args:              takes(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			written, err := certs.Make(dir, hosts)
			if err != nil {
				return err
			}
			return show(command, strings.Join(written, "\n")+"\n")
		},
	}
	addDirFlag(command, &dir, "out", "the folder to write")
	command.Flags().StringSliceVar(&hosts, "hosts", nil, "the names or addresses `A,B` by which the machines are dialled")
	return command
}
