package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/serve"
	"actc/cmd/actc/internal/terminal"
	"actc/network"
)

func nodeCommand(console *terminal.Console) *cobra.Command {
	options := network.NodeOptions{Log: func(message string) { console.Say("%s", message) }}
	var serveAddress string
	command := &cobra.Command{
		Use:   "node --listen ADDRESS",
		Short: "Host agents for a coordinator",
		Long: `Host agents for "actc run --hosts" and "actc fit --hosts", one run after another.
Ctrl-C or SIGTERM asks for a checkpoint and exits. Off loopback it needs --tls or --insecure.`,
		Example: `  actc node --listen 127.0.0.1:7001
  actc node --listen :7000 --tls certs --data /srv/tables --state /var/lib/actc`,
		Args:              takes(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, _ []string) error {
			if options.Endpoint.Listen == "" {
				return usageError(command, errors.New("--listen is missing; give an address such as 127.0.0.1:7000"))
			}
			ctx, release := interruptible(command.Context())
			defer release()
			node, err := network.StartNode(options)
			if err != nil {
				return failed(err)
			}
			defer node.Stop()
			if serveAddress != "" {
				server, err := serve.StartNode(serveAddress, node.Stats)
				if err != nil {
					return err
				}
				defer server.Close()
				console.Say("serving metrics at %s", server.URL())
			}
			console.Say("listening on %s", node.Address())
			<-ctx.Done()
			return nil
		},
	}
	flags := command.Flags()
	flags.Var(textFlag(&options.Endpoint.Listen, "ADDRESS"), "listen", "where to listen, as host:port; port 0 takes a free one")
	addDirFlag(command, &options.DataDir, "data", "the only folder that tables are read from")
	addDirFlag(command, &options.StateDir, "state", "keep this node's part of checkpoints here")
	addSecurityFlags(command, &options.Endpoint)
	flags.Var(textFlag(&serveAddress, "ADDRESS"), "serve", "serve metrics at /metrics")
	return command
}

const healthTimeout = 3 * time.Second

func healthCommand() *cobra.Command {
	var endpoint network.Endpoint
	command := &cobra.Command{
		Use:               "health ADDRESS",
		Short:             "Check that a node answers",
		Example:           "  actc health a:7000 --tls certs",
		Args:              takes(1, 1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(command *cobra.Command, args []string) error {
			ctx, cancel := context.WithTimeout(command.Context(), healthTimeout)
			defer cancel()
			if err := network.CheckNode(ctx, args[0], endpoint); err != nil {
				return failed(err)
			}
			return show(command, "ok\n")
		},
	}
	addSecurityFlags(command, &endpoint)
	return command
}
