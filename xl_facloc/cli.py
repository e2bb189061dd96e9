"""The command line's arguments and exit statuses. Nothing heavy is imported until a command runs."""

import argparse
import importlib
import io
import json
import os
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from xl_facloc.errors import InputError, VerificationError
from xl_facloc.starters import TEMPLATES
from xl_facloc.version import VERSION

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that cannot show a name is no reason to fail
    options = _parser().parse_args(arguments)
    try:
        module = "addin.commands" if options.command in ("addin", "doctor") else "commands"
        status = int(getattr(importlib.import_module(f"xl_facloc.{module}"), options.command)(options))
        if arguments is None and any(thread.name == "HiGHS" for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(status)  # Python would wait for a solve that was given up at the time limit
        return status
    except InputError as error:
        count = len(error.faults)
        print(f"{count} problems:\n{error}" if count > 1 else error, file=sys.stderr)
        if getattr(options, "json", False):
            print(json.dumps({"problems": [fault.as_json() for fault in error.faults]}))
        return BAD_INPUT
    except VerificationError as error:
        advice = "No result is shown. Figures of very different sizes in one table are the usual cause."
        print(f"The answer failed the independent check. {error} {advice}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xl-facloc",
        description="Facility location for Excel: how many warehouses, where, of what size, and serving whom.",
        epilog="Exit status: 0 a result; 1 an answer failed the independent check, or doctor found a problem; "
        "2 bad input or usage; 3 infeasible; 4 no plan found in the time allowed.",
    )
    parser.add_argument("--version", action="version", version=f"xl_facloc {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    new = command("new", "create a workbook from a template")
    new.add_argument("template", choices=TEMPLATES, metavar="TEMPLATE", help=", ".join(TEMPLATES))
    new.add_argument("path", nargs="?", type=Path, metavar="PATH", help="a file or folder (default: TEMPLATE.xlsx)")
    _add_input(command("check", "read and validate an input, and list every problem"))
    _add_output(command("setup", "write how an input is read into its Settings, to be corrected there"), "setup")
    _add_output(roads := command("distances", "fill a Distances sheet from a routing server"), "distances")
    roads.add_argument("--osrm", required=True, metavar="URL", help="the OSRM server, which is sent the coordinates")
    roads.add_argument(
        "--radius", type=float, metavar="METRES", help="from a place to its road, at most (default: 2000)"
    )
    _add_solving(command("solve", "solve an input, and write a workbook with the results"))
    _add_solving(command("evaluate", "price the network marked Current, and list the rules that it breaks"))
    _add_solving(command("scenarios", "solve every row of the Scenarios sheet, and compare them"))
    _add_solving(sweep := command("sensitivity", "sweep one target or factor, and find where the plan changes"))
    sweep.add_argument("--sweep", metavar="NAME", help='what to vary, such as "Demand factor"')
    for flag, purpose in ("from", "its first value"), ("to", "its last value"), ("steps", "default: 10"):
        sweep.add_argument(f"--{flag}", dest=f"sweep_{flag}", type=float, metavar="N", help=purpose)
    _add_input(export := command("export", "write the mixed-integer model for another solver"))
    export.add_argument("path", type=Path, metavar="MODEL.lp|MODEL.mps")
    addin = command("addin", "build, install or uninstall the Excel add-in")
    actions = addin.add_subparsers(dest="action", required=True, metavar="ACTION")
    actions.add_parser("build", help="make the .xlam").add_argument("path", type=Path, metavar="PATH")
    actions.add_parser("install", help="put it in Excel for this user, on Windows or macOS")
    actions.add_parser("uninstall", help="take it out again")
    command("doctor", "check the installation, and say how to mend it")
    return parser


def _add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT", help="a workbook, a CSV file, or a folder of them")
    parser.add_argument("--model", metavar="M", help="cost-curve, fixed-charge, dea, goals or network")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help='any setting, such as --set "Number of sites=3"; may be repeated',
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")


def _add_output(parser: argparse.ArgumentParser, what: str) -> None:
    _add_input(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help=f"default: NAME.{what}.xlsx beside INPUT")
    where.add_argument("--in-place", action="store_true", help="write into INPUT itself")


def _add_solving(parser: argparse.ArgumentParser) -> None:
    _add_output(parser, "results")
    parser.add_argument("--map", type=Path, metavar="OUT.html", help="also write an interactive map")
    parser.add_argument("--method", metavar="best|paper|mip", help="default: best")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for the whole solve (default: 60)")
    parser.add_argument(
        "--gap", type=float, metavar="FRACTION", help="stop once this close to the bound (default: 0.0001)"
    )


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form NAME=VALUE')
    return name.strip(), value
