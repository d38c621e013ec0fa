"""Results to standard output, everything else to standard error, and the exit status."""

import codecs
import errno
import functools
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from wakescale.base.errors import InputError, PluginError
from wakescale.checks.kinds import Check
from wakescale.output.blocks import View, printable, printable_lines
from wakescale.output.files import check_writable, write_file
from wakescale.output.study import Study
from wakescale.output.terminal import to_text
from wakescale.records.results import label_of

FAILED, BAD_INPUT = 1, 2
_LONG_RUN = 50_000  # samples
MANY_CASES = 20


def say(kind: str, message: object) -> None:
    click.echo(printable_lines(f"{kind}: {message}"), err=True)


def show_traceback(error: BaseException) -> None:
    import traceback

    click.echo(printable_lines("".join(traceback.format_exception(error))), err=True)


def handled(function: Callable[..., int | None]) -> Callable[..., None]:
    """Turn errors into messages, and the function's return value into the exit status."""

    @functools.wraps(function)
    def command(**arguments: Any) -> None:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        debug = arguments.pop("debug", False)
        try:
            status = function(**arguments)
        except (InputError, PluginError) as error:
            if debug:
                show_traceback(error)
            say("error", error)
            status = BAD_INPUT if isinstance(error, InputError) else FAILED
        except KeyboardInterrupt as interrupt:
            if interrupt.args:  # the plugin that was running
                say("note", interrupt)
            raise
        sys.exit(status or 0)

    return command


def prints_study(function: Callable[..., Study]) -> Callable[..., None]:
    """For a command that returns a study: take the output options, and print it."""

    @functools.wraps(function)
    def command(form: str | None, output: Path | None, **arguments: Any) -> int:
        view = View(*(arguments.pop(name, False) for name in View._fields))
        with results_only():
            study = function(**arguments)
        write_study(study, form, output, view)
        return conclude(study)

    return handled(command)


def check_output(study: Study, output: Path | None) -> None:
    """Refuse an output that cannot be written. A command calls this before it saves an entry."""
    if output is None:
        return
    if (ending := output.suffix.lower()) in (".html", ".xlsx"):
        cause = f"this command writes a table, JSON or CSV, and no {ending} file"
        raise InputError(cause, "`wakescale report` writes pages and workbooks.", file=str(output))
    check_writable(output, study._inputs)


def write_study(study: Study, form: str | None, output: Path | None, view: View) -> None:
    try:
        check_output(study, output)
        _write_study(study, form, output, view)
    except InputError:
        for finding in study._findings:
            if finding.kind == Check.SAVED:  # the user must know that a file has changed
                say("note", finding.text)
        raise


def _write_study(study: Study, form: str | None, output: Path | None, view: View) -> None:
    ending = output.suffix.lower().lstrip(".") if output else ""
    form = form or (ending if ending in ("json", "csv") else "table")
    if form == "table":
        text = to_text(study._outcome.blocks(study, view))
    else:
        text = study.to_json() if form == "json" else study.to_csv()
    # Excel takes a CSV file for UTF-8 only if it starts with a byte-order mark.
    encoding = "utf-8-sig" if form == "csv" and not text.isascii() else "utf-8"
    if output is not None:
        write_file(output, text.encode(encoding), study._inputs)
    elif encoding == "utf-8-sig" and _is_redirected_to_code_page():
        _print(text.encode(encoding))
    else:
        _print(text)


def _is_redirected_to_code_page() -> bool:
    """Windows redirects output in a code page that lacks the letters of most languages."""
    encoding = getattr(sys.stdout, "encoding", None)
    return bool(encoding and codecs.lookup(encoding).name != "utf-8" and not sys.stdout.isatty())


def _print(results: str | bytes) -> None:
    try:
        click.echo(results, nl=False)
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows's closed pipe
            raise BrokenPipeError(errno.EPIPE, error.strerror) from None  # click ends quietly
        cause = f"the results cannot be written ({error.strerror})"
        raise InputError(cause, "Check that the disk is not full, or use --output FILE.") from None


def conclude(study: Study) -> int:
    for warning in study.warnings:
        say("warning", warning)
    for note in study.notes:
        say("note", note)
    failures: dict[tuple[str, str | None], dict[str, None]] = {}
    counted = set(study._outcome.failures(study))
    for result in study.results:
        if result.status == "failed":
            kind = "error" if result in counted else "warning"
            place = label_of(result) if result.configuration else result.method
            if result.loading and "case" in result.details:  # of an archive
                place = f"{result.details['case']}: {place}"
            failures.setdefault((kind, result.reason), {})[place] = None
    for (kind, reason), places in failures.items():
        say(kind, f"{', '.join(places)}: {reason}.")
    if click.get_current_context().params.get("debug"):
        for error in study._errors:
            show_traceback(error)
    elif study._errors:
        say("note", "--debug shows where a plugin failed")
    return 0 if study.ok else FAILED


@contextmanager
def results_only() -> Iterator[None]:
    """Send to standard error what compiled code or a child process writes to standard output.

    Nothing is redirected on a terminal, which shows both streams. On Windows, redirecting would
    close the console handle that click writes to.
    """
    if os.isatty(1) or not (sys.__stdout__ and sys.__stderr__):  # pythonw has neither
        yield
        return
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.__stdout__.flush()
        os.dup2(saved, 1)
        os.close(saved)


@contextmanager
def progress(
    total: int, unit: str = "samples", shown_from: int = _LONG_RUN
) -> Iterator[Callable[[int], None] | None]:
    """Show a bar on a terminal, and elsewhere ten lines. A short run shows nothing."""
    done = 0

    def lines(size: int) -> None:
        nonlocal done
        done += size
        if 10 * done // total > 10 * (done - size) // total:
            say("progress", f"{done:,} of {total:,} {unit}")

    if total < max(shown_from, 1):
        yield None
    elif sys.stderr.isatty():
        bar: Any = click.progressbar(length=total, label=unit.capitalize(), file=sys.stderr)
        with bar:
            yield bar.update
    else:
        yield lines


def quoted(path: Path | str) -> str:
    """A path as it would be typed in a shell."""
    text = printable(str(path))
    if sys.platform == "win32":
        return text if re.fullmatch(r"[\w./:\\-]+", text) else f'"{text}"'
    if re.search(r'[$`"\\!]', text):  # these keep their meaning between double quotes
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w./-]+", text) else f'"{text}"'
