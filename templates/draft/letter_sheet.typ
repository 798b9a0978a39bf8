// Lays out letters as letter_sheet.html.j2 does. They arrive as JSON, so no text is ever markup.
// The address starts 25 mm from the left edge, or 120 mm, and 60 mm from the top. Folded in
// three, it shows in the window of a DL or C6/5 envelope.
#let letters = json(bytes(sys.inputs.document))
#let red = rgb("#b00")

#set document(date: none)
#set text(font: "Libertinus Serif", size: 10pt)
#set par(leading: 0.5em, spacing: 0.9em)
#set block(spacing: 0.9em)
#show heading: set text(size: 10.5pt)
#show heading: set block(spacing: 0mm)
// A word that no line could hold may break anywhere.
#show regex("[^ ]{45,}"): it => it.text.clusters().map(box).join()

#let content-of(part) = {
  let (first, ..others) = part.lines
  let style = part.style
  if style == "sender" { first = text(size: 13pt, weight: "bold", first) }
  if style == "details" { first = text(size: 8.5pt, fill: luma(60), first) }
  let lines = (first, ..others).join(linebreak())
  if part.tag == "h2" { heading(part.lines.join(" ")) }
  else if style == "option" { pad(left: 9mm, lines) }
  else if part.tag == "li" { grid(columns: (4mm, 1fr), "–", lines) }
  else if style == "small" { text(size: 8.5pt, fill: luma(60), lines) }
  else if style == "return" { pad(bottom: 1.5mm, text(size: 6.5pt, lines)) }
  else if style == "right" { align(right, lines) }
  else { lines }
}

#let shown(parts) = for part in parts { block(width: 100%, content-of(part)) }

// An empty box keeps a row at its least height. A row that needs more grows, and overprints nothing.
#let at-least(height, body, ..options) = block(spacing: 0mm, grid(columns: (0mm, 1fr), ..options, box(height: height), body))

#let top-of(letter) = {
  let (..above, address) = letter.window
  let window = {
    at-least(14mm, shown(above), align: bottom)
    v(1mm)
    at-least(31mm, shown((address,)))
  }
  let beside = pad(top: 8mm, shown(letter.beside_window))
  at-least(29mm, shown(letter.head))
  block(spacing: 0mm, if letter.window_side == "left" {
    grid(columns: (75mm, 1fr), gutter: 35mm, window, beside)
  } else {
    grid(columns: (1fr, 70mm), gutter: 10mm, beside, window)
  })
}

// The last block has the signature. It stays whole, and on one page with the two blocks before it.
#let body-of(letter) = for (at, part) in letter.body.enumerate() {
  let following = letter.body.len() - 1 - at
  let is-heading = part.tag == "h2"
  block(
    width: 100%,
    above: if is-heading { 1.2em } else if part.tag == "li" { 0.7em } else { 0.9em },
    below: 0.7em,
    sticky: is-heading or following in (1, 2),
    breakable: following > 0 or part.lines.join().len() > 1000,
    content-of(part),
  )
}

#for letter in letters {
  set text(lang: letter.language)
  page(
    paper: "a4",
    margin: (left: 25mm, right: 20mm, top: 16mm, bottom: 18mm),
    header: text(size: 9pt, fill: red, weight: "bold", letter.warning),
    footer: context text(size: 8.5pt, fill: luma(60), [#letter.footer #h(1fr) #counter(page).display()]),
    {
      counter(page).update(1)
      if letter.window.len() > 0 { top-of(letter) }
      body-of(letter)
    },
  )
}
