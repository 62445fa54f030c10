"""The steps from an empty folder to the table. Each skips what an earlier run has done."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

import permea

from combined_figures import draw_boundary, draw_three_parameters
from contacts import record_contacts
from figures import draw_figures
from files import FIGURES, FINDINGS, STORE, record_sources, write_whole
from findings import run_searches
from pivot_figures import draw_collapse, draw_growth
from plan import Budget
from sampling import UnfinishedJobError, run_jobs
from table import tabulate


def reproduce(budget_name: str, output: Path, program: Path, server: Path) -> int:
    """Returns the exit status."""
    budget = Budget.named(budget_name)
    try:
        for folder in FIGURES, FINDINGS:
            (output / folder).mkdir(parents=True, exist_ok=True)
        os.chdir(output)
        with permea.open_store(STORE, program=server) as client:
            cpu_seconds = run_jobs(client, budget)
            record_sources(client.jobs(), [program, server])
            run_searches(client)
            record_contacts(client)
            missing = draw_figures(program, budget)
            draw_boundary(program)
        draw_three_parameters(budget)
        draw_growth()
        draw_collapse()
        version = subprocess.check_output([program, "--version"], text=True).strip()
        table = tabulate(cpu_seconds, budget, version)
        write_whole(Path("table.md"), table.encode())
    except (OSError, UnfinishedJobError, permea.PermeaError, subprocess.SubprocessError) as error:
        print(f"reproduce: {error}", file=sys.stderr)
        return 2 if isinstance(error, permea.InvalidArgumentError) else 1

    print(table, end="", flush=True)
    print(f"The table and the figures are in {Path.cwd()}. Where there is no number, findings/ "
          "gives the reason.", file=sys.stderr)
    if missing:
        print("reproduce: not drawn, for the reasons above:", *missing, file=sys.stderr)
    return 1 if missing and budget.name != "tiny" else 0
