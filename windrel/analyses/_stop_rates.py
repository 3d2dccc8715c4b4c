"""The rates per hour that `availability` and `diagnostics` take: their checks and their notes."""

from collections.abc import Mapping

from windrel import check, words

YEAR = 8760  # hours
Rates = Mapping[str, float]
_FASTEST_USUAL_RETURN = 4  # per hour


def checked_rates(**given: object) -> dict[str, float]:
    """Each rate as a number of zero or more."""
    return {name: check.number(name, value, at_least=0) for name, value in given.items()}


def left_at_default(rates: Rates, defaults: Rates) -> str:
    """The rates that a user who set some of them did not set, as a phrase; else nothing."""
    unchanged = [f"{name} = {rate:g}" for name, rate in rates.items() if rate == defaults[name]]
    return words.joined(unchanged) if len(unchanged) < len(rates) else ""


def notes_on_stop_lengths(rates: Rates, pairs: list[tuple[str, str]]) -> list[str]:
    """A note for each pair of names, into a stop and out of it, that looks like a slip."""
    notes = []
    for into, back in pairs:
        if not rates[into]:
            continue
        if not rates[back]:
            notes.append(f"{back} is 0, so a stop of that kind never ends.")
        elif rates[into] > rates[back]:
            notes.append(
                f"{into} is above {back}, so such a stop lasts longer than the running time "
                "between two of them. Check that both are rates per hour, and not mean times."
            )
        elif rates[back] > _FASTEST_USUAL_RETURN:
            notes.append(
                f"{back} = {rates[back]:g} makes a stop last {words.number(60 / rates[back])} "
                "minutes on average. Check that it is a rate per hour, and not a mean time."
            )
    return notes
