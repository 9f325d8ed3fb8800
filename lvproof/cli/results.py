"""The verdicts of blocks as lines of text and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from lvproof.cli import status
from lvproof.cli.terminal import Display, counted, display
from lvproof.language.printer import print_expr, print_step
from lvproof.language.sentences import Sentence
from lvproof.language.source import SourceFile
from lvproof.verification.blocks import BlockResult, verify_sources

if TYPE_CHECKING:
    from lvproof.verification.memory import Memory

_INDENT = " " * 10
_MOST_NAMED = 10


def verify_and_list(
    sources: Sequence[SourceFile],
    *,
    timeout: float,
    jobs: int | None,
    explain: bool = False,
    show_steps: bool = False,
    show_checks: bool = False,
    quiet: bool = False,
    memory: Memory | None = None,
) -> list[BlockResult]:
    """`verify_sources`, with a progress bar and, unless `quiet`, a line for each block.

    A block that `memory` has seen gets a line only if its verdict is not as expected.
    """
    total = sum(len(source.blocks) for source in sources)
    named: set[str] = set()
    with display("Verifying", total, quiet=quiet) as out:

        def show(result: BlockResult) -> None:
            if memory is None or not result.as_expected or not memory.has_seen(result.block):
                if result.file not in named:
                    named.add(result.file)
                    out.line(lead=result.file, colour="bold")
                show_result(out, result, steps=show_steps, checks=show_checks)
            out.advance()

        return verify_sources(
            sources, timeout=timeout, jobs=jobs, explain=explain, on_result=show, decide=memory
        )


def show_result(
    out: Display, result: BlockResult, *, steps: bool = False, checks: bool = False
) -> None:
    block, outcome = result.block, result.outcome
    text = f"  {block.kind} {block.id}"
    if block.caption:
        text += f'  "{block.caption}"'
    if outcome.trusts:
        text += f"  [trusts {', '.join(outcome.trusts)}]"
    if result.as_expected:
        colour = "yellow" if outcome.verdict == "unknown" else "green"
        out.line(text, lead=f"  ok    {outcome.verdict:7}", colour=colour)
    else:
        text += f"  ({result.file}:{block.line})"
        out.line(text, lead=f"  FAIL  {outcome.verdict:7}", colour="bold red")
    if values := _counterexample(result):
        listed = ", ".join(f"{name} = {value}" for name, value in values.items())
        out.line(f"{_INDENT}counterexample: {listed}")
    for line in step_lines(outcome.remarks + outcome.derivation * steps + outcome.checks * checks):
        out.line(f"{_INDENT}{line}")


def step_lines(steps: Iterable[Sentence]) -> Iterator[str]:
    """Each step as a sentence, with its details indented beneath it."""
    for step in steps:
        yield print_step(step)
        yield from (f"  {line}" for line in step_lines(step.details))


def summary(results: Sequence[BlockResult]) -> str:
    if not results:
        return "There is no claim, erratum or conjecture to verify."
    verdicts = Counter(result.outcome.verdict for result in results)
    counts = ", ".join(f"{verdicts[name]} {name}" for name in ("proved", "refuted", "unknown"))
    text = f"{counted(len(results), 'block')}: {counts}"
    if trusting := sum(bool(result.outcome.trusts) for result in results):
        text += f"; {trusting} on an outside solver's word"
    failed = [result.block.id for result in results if not result.as_expected]
    if not failed:
        return f"{text}. All as expected."
    names = ", ".join(failed[:_MOST_NAMED]) + " and more" * (len(failed) > _MOST_NAMED)
    return f"{text}. {len(failed)} not as expected: {names}."


def exit_status(results: Iterable[BlockResult]) -> int:
    all_well = all(result.as_expected for result in results)
    return status.SUCCESS if all_well else status.UNEXPECTED_VERDICT


def as_json(result: BlockResult) -> dict[str, Any]:
    """One entry of the list `claims`."""
    block, outcome = result.block, result.outcome
    entry = {
        "file": result.file,
        "id": block.id,
        "kind": block.kind,
        "verdict": outcome.verdict,
        "seconds": round(result.seconds, 3),
        "trusts": list(outcome.trusts),
        "counterexample": _counterexample(result) if outcome.verdict == "refuted" else None,
        "line": block.line,
        "caption": block.caption,
        "as_expected": result.as_expected,
        "remarks": list(step_lines(outcome.remarks)),
    }
    if outcome.derivation:
        entry["derivation"] = list(step_lines(outcome.derivation))
    return entry


def _counterexample(result: BlockResult) -> dict[str, str]:
    return {name: print_expr(value) for name, value in result.outcome.counterexample.items()}
