// The fleet's overview. It arrives as JSON, so no text is ever markup.
#let overview = json(bytes(sys.inputs.overview))
#let navy = rgb("#1F3A5F")

#set document(title: overview.title, date: none)
#set text(font: "Libertinus Serif", size: 10pt, lang: overview.language, number-width: "tabular")
#set page(paper: "a4", margin: 16mm, footer: context text(size: 8pt, fill: luma(60), {
  overview.subtitle
  h(1fr)
  counter(page).display("1 / 1", both: true)
}))
#show heading: set text(fill: navy)

#let bar-chart(chart) = block(breakable: false, {
  let longest = calc.max(1, ..chart.bars.map(bar => bar.parts.sum()))
  let colours = chart.series.map(series => rgb(series.colour))
  block(below: 2.5mm, strong(chart.title))
  set text(size: 8pt)
  grid(
    columns: (auto, 1fr), column-gutter: 2mm, row-gutter: 0.9mm, align: (right + horizon, left + horizon),
    ..chart.bars.map(bar => (bar.label, stack(
      dir: ltr,
      ..bar.parts.zip(colours).map(((part, colour)) => rect(width: 82% * part / longest, height: 2.6mm, fill: colour)),
      h(1mm),
      bar.sum,
    ))).flatten(),
  )
  block(above: 2.5mm, chart.series.zip(colours).map(((series, colour)) => box({
    box(square(size: 2mm, fill: colour))
    h(1mm)
    series.label
  })).join(h(3mm, weak: true)))
})

#let table-of(figures) = block(breakable: figures.rows.len() > 30, {
  let rows = figures.rows
  if figures.has_total { rows.at(-1) = rows.at(-1).map(strong) }
  let spans = figures.spans.map(((title, count)) => table.cell(
    colspan: count, align: center + horizon, fill: rgb("#DCE4EE"), stroke: (x: 1.5pt + white), strong(title),
  ))
  // A column with longer figures gets more of the width.
  let share(at) = calc.max(6, ..figures.rows.map(row => row.at(at + 1).clusters().len())) * 1fr
  heading(level: 3, figures.title)
  set text(size: 8pt, hyphenate: true)
  table(
    columns: (32mm, ..range(figures.headings.len()).map(share)),
    align: (column, _) => if column == 0 { left } else { right },
    stroke: (bottom: 0.3pt + luma(190), rest: none),
    inset: (x: 1mm, y: 1.1mm),
    table.header(
      ..if spans.len() > 0 { ([], ..spans) },
      ..("", ..figures.headings).map(it => table.cell(fill: navy, text(fill: white, it))),
    ),
    ..rows.flatten(),
  )
})

#heading(text(size: 18pt, overview.title))
#text(fill: luma(60), overview.subtitle)
#list(spacing: 0.8em, ..overview.findings)
#v(3mm)
#grid(columns: (1fr, 1fr), gutter: 6mm, ..overview.charts.map(bar-chart))
#pagebreak(weak: true)

#for section in overview.sections {
  heading(level: 2, section.title)
  block(sticky: true, text(size: 8.5pt, fill: luma(60), section.note))
  section.tables.map(table-of).join()
}
