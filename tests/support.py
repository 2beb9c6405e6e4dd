"""Helpers that several test modules share."""

import io
import os
import re
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

import fishsim
from fishsim.cli import dispatch
from fishsim.runner.plan.study import prepare

ROOT = Path(__file__).resolve().parent.parent
FISHSIM = [sys.executable, "-m", "fishsim"]


def command(*arguments, cwd=None, env=None, **options):
    """Runs the command line as a user would, 80 columns wide."""
    environment = os.environ | {"COLUMNS": "80", "PYTHONUTF8": "1"} | (env or {})
    line = [*FISHSIM, *map(str, arguments)]
    return subprocess.run(line, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", timeout=300, **options)


def config_of(experiment, overrides=None):
    """The validated config, for testing a model's functions directly."""
    return prepare({"experiment": experiment}, overrides).config(0)


def refusal(config, overrides=None, vary=None):
    """The message with which a config is refused."""
    with pytest.raises(fishsim.InputError) as caught:
        prepare(config, overrides, vary)
    return str(caught.value)


def assert_same_tables(first, second):
    """Two runs' summaries and results are equal, bit for bit."""
    for ours, theirs in ((first.summary, second.summary), (first.results, second.results)):
        assert list(ours) == list(theirs)
        for name in ours:
            pd.testing.assert_frame_equal(ours[name], theirs[name], check_exact=True, obj=name)


def invoke(*arguments):
    """As `command`, but in this process, which is much quicker."""
    line, out, error = ["fishsim", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        mock.patch.dict(os.environ, COLUMNS="80"),
        redirect_stdout(out),
        redirect_stderr(error),
        pytest.raises(SystemExit) as ended,
    ):
        dispatch(line[1:])
    return subprocess.CompletedProcess(line, ended.value.code, out.getvalue(), error.getvalue())


def blocks_of(page):
    """The language and text of each code block of a Markdown page."""
    return re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"))
