"""`levtool size`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import Options


@click.command("size", cls=GroupedCommand)
@click.argument("file")
@click.argument("stages", nargs=-1, metavar="[STAGE]...")
@flags(Options, "steps", "plot_kind", OutputOptions)
def command(file: str, stages: tuple[str, ...], **given: Any) -> None:
    """Size a sequence, or find what given reactors convert.

    FILE is a rate table, a problem file or a workbook that levtool wrote; - is standard input. Every part
    of a problem file is sized, unless stages are given. The stages come in flow order:

    \b
      cstr:0.4  pfr:70%  pbr:0.6  batch:0.8   reach this conversion
      cstr:120L  pbr:20kg  batch:30min        this size; find the conversion
      cstr:0.9,n=3  cstr:0.8,parallel=4       equal tanks, in series or parallel
      pfr:0.8,recycle=1  pfr:0.8,recycle=best
      pfr:0.8,diameter=5cm,length=10m         also count the tubes
      cstr:30L,state=low                      use the lowest steady state
      "pfr:50L+pfr:30L|pfr:40L"               parallel branches

    \b
    Example:
      levtool size cstr_pfr_cstr.csv cstr:0.4 pfr:0.7 --fa0 2mol/s -o design.png
    """
    report(levtool.size, file, stages, **given)
