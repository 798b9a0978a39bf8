"""What an inspector does with the survey form, in the browser and in the workbook."""

from openpyxl import load_workbook


def open_vessel(page, folder, vessel_id):
    page.goto("about:blank")
    page.goto(f"{(folder / 'report.html').as_uri()}#{vessel_id}")
    page.wait_for_selector("#survey")


def fill_in(page, answers):
    """`answers` go by the end of a field's name, such as `stern.1.mass_kg`."""
    for name, answer in answers.items():
        control = page.locator(f'#survey [name$="{name}"]')
        if control.evaluate("it => it.tagName") == "SELECT":
            control.select_option(label=answer)
        else:
            control.fill(str(answer))


def save(page, folder):
    with page.expect_download() as started:
        page.click("#save-survey")
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def fill_in_workbook(path, answers):
    """`answers` go by a part's title, the number of its yellow line, and a heading."""
    book = load_workbook(path)
    lines, heads, left = {}, [], {key: dict(values) for key, values in answers.items()}
    for row in book.worksheets[0].iter_rows(min_col=2):
        if row[0].fill.fgColor.rgb.endswith("DDE3EC"):
            heads = [(cell.value or "").removesuffix("\u00a0*") for cell in row]
            lines[heads[0]] = 0
        elif any(not cell.protection.locked for cell in row):
            lines[heads[0]] += 1
            wanted = left.get((heads[0], lines[heads[0]]), {})
            for head, cell in zip(heads, row, strict=True):
                if head in wanted and not cell.protection.locked:
                    cell.value = wanted.pop(head)
                    cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    assert not any(left.values()), left
    book.save(path)
