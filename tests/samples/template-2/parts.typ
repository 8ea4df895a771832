// The pieces that the certificate is built from. A laboratory's own template may import them.
#let ink = rgb("#17375e")
#let muted = luma(85)
#let tint = rgb("#f1f4f8")
#let hairline = 0.4pt + luma(185)

// A word too long for its line, such as a serial number, may break without a hyphen being added.
#let breakable-words(body) = {
  show regex("[\p{Latin}\p{Greek}\p{Cyrillic}\d\p{P}\p{S}]{34,}"): word => {
    word.text.clusters().chunks(4).map(chunk => box(chunk.join())).join()
  }
  body
}

#let typed(words) = if words.len() < 34 { words } else { breakable-words(words) }

#let caption(words) = text(size: 9pt, fill: muted, words)

// Pairs of a name and its value.
#let facts(pairs, names: 31mm, gap: 6.5pt) = {
  set par(justify: false)
  grid(
    columns: (names, 1fr), column-gutter: 3mm, row-gutter: gap,
    ..pairs.map(((name, value)) => (text(fill: muted, name), typed(value))).flatten(),
  )
}

#let panel(body, ..look) = block(
  width: 100%, fill: tint, inset: (x: 12pt, y: 10pt), stroke: (left: 2pt + ink), ..look, body,
)

// A table of `head`, `rows` and, for each column, `align`: "text", "number" or "centre".
#let ruled(listing, columns: auto, size: 9pt, padding: 3.6pt) = {
  set text(size: size)
  set par(justify: false, leading: 0.5em)
  let sides = listing.align.map(kind => (text: left, number: right, centre: center).at(kind))
  let wide = listing.align.map(kind => kind == "text")
  let rows = listing.rows
  if true in wide {
    rows = rows.map(row => row.map(cell => if type(cell) == str { typed(cell) } else { cell }))
  }
  block(stroke: (bottom: 0.6pt + ink), breakable: rows.len() > 10, table(
    columns: if columns == auto { wide.map(is => if is { 1fr } else { auto }) } else { columns },
    align: sides, stroke: none, inset: (x: 5pt, y: padding),
    fill: (_, y) => if y > 0 and calc.even(y) { tint },
    table.header(
      table.hline(stroke: 0.6pt + ink),
      ..listing.head.map(name => table.cell(
        inset: (y: 4.5pt), align(bottom, text(weight: "semibold", fill: ink, name)),
      )),
      table.hline(stroke: 0.4pt + ink),
    ),
    ..rows.flatten(),
  ))
}

#let share-bar(share) = box(width: 100%, align(left, box(
  width: calc.max(share, 0.004) * 100%, height: 5pt, fill: ink.lighten(25%),
)))

#let sentences(items) = list(marker: text(fill: ink)[•], spacing: 0.7em, ..items.map(typed))
