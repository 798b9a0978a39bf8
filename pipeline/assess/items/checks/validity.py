"""The longest term of the certificate, item 11, and of the gas attestation, item 50."""

from collections.abc import Iterator
from dataclasses import replace

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.facts.fact import Fact
from hawse.rules.bounds import Bounds, choose
from hawse.rules.editions.items import GasAttestation, Validity
from hawse.rules.items import terms


def _term(
    craft: Craft, name: str, item: str, of: str, years: Bounds, rule: Validity | GasAttestation
) -> Figure:
    """Returns the figure `name`: a document's term in years, and the most `years` allowed.

    The dates are the fields `<of>_issued` and `<of>_expires`, and `item` is the number in the
    certificate. An extension is tolerated. Reading: the term runs from the document's issue.
    """
    issued, expires = craft.facts[f"{of}_issued"], craft.facts[f"{of}_expires"]
    term = terms.term(issued.bounds, expires.bounds)
    dated = issued.on_record & expires.on_record
    found = Fact.absent(name, expires.cell).with_range(dated, term)
    return Figure(
        name,
        item,
        years,
        rule.provision,
        "most",
        listed=False,
        found=replace(found, evidence=craft.certificate_entry(name).evidence),
        tolerated=years + rule.extension_months / terms.MONTHS_A_YEAR,
        fails_as="term_too_long",
        tolerated_as="term_extended",
    )


def _certificate(craft: Craft, rule: Validity) -> Iterator[Figure]:
    """Yields the longest term of the certificate."""
    years = terms.longest_term(craft.passenger | craft.fast, rule)
    figure = _term(craft, "validity_years", "11", "certificate", years, rule)
    union_months = rule.union_extension_months or rule.extension_months
    months = choose(craft.facts.one_of("regime", "union"), union_months, rule.extension_months)
    yield replace(figure, listed=True, tolerated=years + months / terms.MONTHS_A_YEAR)


def _gas(craft: Craft, rule: GasAttestation) -> Iterator[Figure]:
    """Yields the longest term of the gas attestation, if the register has its expiry."""
    if "gas_attestation_expires" in craft.facts.listed:
        years = Bounds.of(rule.years)
        yield _term(craft, "gas_validity_years", "50", "gas_attestation", years, rule)


CHECKS = (Check("validity", _certificate), Check("gas_attestation", _gas))
