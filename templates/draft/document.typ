// Renders the same document as document.html.j2. It arrives as JSON, so no text is ever markup.
#let draft = json(bytes(sys.inputs.document))
#let red = rgb("#d00")

#set document(title: draft.title, date: none)
#set text(font: "Libertinus Serif", size: 10pt, lang: draft.language)
#set par(leading: 0.5em, spacing: 0.8em)
#show heading: set text(size: 11.5pt)
#show heading: set block(above: 1.1em, below: 0.6em)

// A word that is wider than its cell may break anywhere, or it would overprint the next one.
// Measuring is slow, and so is spared where a word is short or a figure.
#let (longish, long) = (regex("[^ ]{7}"), regex("[^ ]{18}"))
#let figure-alone = regex("^[0-9.,]{1,7}(\u{a0}[a-zN²]{1,2})?$")
#let fitted(words, suspect) = if words.contains(suspect) and not words.contains(figure-alone) {
  layout(room => words.split(" ").map(word => {
    if measure(word).width > room.width { word.clusters().map(box).join() } else { word }
  }).join(" "))
} else { words }

#let styled(cell) = {
  let style = cell.style
  if style == "entry" { text(fill: rgb("#00c"), cell.text) }
  else if style == "changed" { text(fill: rgb("#00c"), weight: "bold", cell.text) }
  else if style == "blank" { highlight(fill: rgb("#fff3b0"), cell.text) }
  else if style == "small" { text(size: 8.5pt, fill: luma(60), cell.text) }
  else if style == "option" { pad(left: 5mm, cell.text) }
  else if style == "deleted" { strike(stroke: 1pt + red, cell.text) }
  else if style == "struck" { align(horizon, line(length: 100%, stroke: 1pt + red)) }
  else { cell.text }
}

// In a paragraph, only what no line could hold.
#show regex("[^ ]{60,}"): it => it.text.clusters().map(box).join()

#let in-cell(cell, form) = {
  let narrow = form and cell.style in ("entry", "deleted")
  styled((style: cell.style, text: fitted(cell.text, if narrow { longish } else { long })))
}

#let grid-of(block, tall) = {
  let form = block.look == "form"
  let cells(rows) = rows.flatten().map(cell => table.cell(
    colspan: cell.across,
    rowspan: cell.down,
    breakable: false,
    align: if form and not tall { horizon + if cell.style == "label" { left } else { center } } else { auto },
    ..if form and cell.style == "struck" { (inset: (x: 1mm, y: 3.3mm)) },
    ..if block.look == "plain" and cell.style == "head" { (inset: (top: 3.2mm, bottom: 1.2mm, x: 0mm)) },
    if cell.style != "head" { in-cell(cell, form) } else if form { text(size: 8pt, cell.text) } else { strong(fitted(cell.text, long)) },
  ))
  table(
    columns: block.widths.map(width => width * 1fr),
    rows: if tall { 20mm } else { auto },
    stroke: if form { 0.6pt } else if block.look == "list" { (bottom: 0.4pt + luma(150), rest: none) },
    inset: if form { (x: 1mm, y: 2.2mm) } else if block.look == "list" { 1.4mm } else { (y: 1.2mm, left: 0mm, right: 2mm) },
    ..if block.heading_rows > 0 { (table.header(..cells(block.rows.slice(0, block.heading_rows))),) },
    ..cells(block.rows.slice(block.heading_rows)),
  )
}

#let render(blocks, tall: false) = for block in blocks {
  if block.type == "grid" { grid-of(block, tall) }
  else if block.type == "heading" { heading(block.text) }
  else { par(block.parts.map(styled).join(" ")) }
}

#for sheet in draft.pages {
  page(
    paper: "a4",
    margin: (x: 16mm, top: if draft.banner == "" { 24mm } else { 30mm }, bottom: 16mm),
    header-ascent: if draft.banner == "" { 25% } else { 12% },
    header: {
      if draft.banner != "" {
        rect(width: 100%, stroke: 1.5pt + red, align(center, text(fill: red, weight: "bold", draft.banner)))
      }
      grid(columns: (1fr, auto), gutter: 6mm, strong(sheet.left), sheet.right)
    },
    footer: text(size: 8.5pt, fill: luma(60), draft.edition + " · " + draft.as_of),
    {
      render(sheet.blocks)
      if sheet.foot.len() > 0 {
        v(1fr)
        render(sheet.foot, tall: true)
      }
    },
  )
}
