"""The `dryingbook` command: one module a subcommand."""
