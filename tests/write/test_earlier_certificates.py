"""A vessel's page in the report lists the certificates that no longer count."""

from playwright.sync_api import expect

from hawse.pipeline.write.report.page import write_report
from support.records.registers import ENI, judged, version


def test_earlier_certificates_are_on_the_page(page, tmp_path):
    results = judged([version("K-1", "2012-05-01"), version("K-2", "2022-05-01")])
    write_report(results, None, "none", tmp_path / "report.html")
    page.goto(f"{(tmp_path / 'report.html').as_uri()}#{ENI}")
    expect(page.locator("#other-certificates td")).to_contain_text(
        ["K-1", "2012-05-01", "–", "Superseded or no longer current"]
    )
