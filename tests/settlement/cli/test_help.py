"""What `--help` says."""

import typer.main

from settlement import cli


def commands(command=None, path=()):
    command = command or typer.main.get_command(cli.app)
    if children := getattr(command, "commands", None):
        return [each for name, child in children.items() for each in commands(child, (*path, name))]
    return [(path, command)]


def test_every_argument_has_help_and_every_value_an_example(gascap, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert len(commands()) > 45
    for path, command in commands():
        for each in command.params:
            explanation, _, example = each.help.partition("Example: ")
            assert explanation.strip() and bool(example) != getattr(each, "is_flag", False), (path, each.name)
        shown = gascap(*path, "--help").out
        assert f"Example: gascap {' '.join(path)}" in shown and "<bool>" not in shown


def test_an_option_that_means_nothing_is_hidden_and_still_accepted(gascap):
    assert "--decimal" not in gascap("keys", "list", "--help").out and "--decimal" in gascap("settle", "--help").out
    gascap("keys", "create", "--role", "analyst", "--decimal", "comma")
