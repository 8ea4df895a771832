// The certificate's layout. Every text arrives in `data` as a string, never as markup.
// docs/certificates.md describes `data`, and how a laboratory overrides this file.
#import "parts.typ": *
#import "plot.typ": plot

#let margin = (x: 21mm, top: 25mm, bottom: 22mm)

#let letterhead(data, spread) = {
  set par(justify: false)
  let name = {
    text(size: 15pt, weight: "semibold", fill: ink, typed(data.laboratory.name))
    if data.laboratory.address != "" { linebreak(); caption(typed(data.laboratory.address)) }
  }
  if data.laboratory.logo == none { name } else {
    grid(
      columns: (1fr, 45mm), column-gutter: 6mm, align: (left + horizon, right + horizon),
      name,
      context {
        let logo = image(data.laboratory.logo, height: 18mm)
        if measure(logo).width > 45mm { image(data.laboratory.logo, width: 45mm) } else { logo }
      },
    )
  }
  v(9pt, weak: true)
  line(length: 100%, stroke: 1.2pt + ink)
  v(spread * 28pt, weak: true)
  grid(
    columns: (auto, 1fr), column-gutter: 6mm, align: (left + bottom, right + bottom),
    text(size: 25pt, fill: ink, data.title),
    [#caption[Number] \ #text(size: 13pt, weight: "semibold", data.number)],
  )
  v(11pt, weak: true)
  text(size: 12pt, style: "italic", fill: muted, data.subject)
  v(spread * 24pt, weak: true)
}

#let single-result(result) = panel(breakable: false, {
  set par(justify: false)
  let (first, ..others) = result.figures
  caption[#first.label #result.where]
  v(9pt, weak: true)
  text(size: 21pt, weight: "semibold", fill: ink, first.text)
  v(9pt, weak: true)
  caption(first.detail)
  if others.len() > 0 {
    v(8pt, weak: true)
    line(length: 100%, stroke: hairline)
    v(8pt, weak: true)
    grid(
      columns: (auto, auto, 1fr), column-gutter: 5mm, row-gutter: 6pt,
      align: (left + bottom, left + bottom, right + bottom),
      ..others.map(it => (it.label, strong(it.text), caption(it.detail))).flatten(),
    )
  }
})

// All of the first page above the signatures, with its spaces scaled and its first few plots.
#let front(data, spread, plots) = {
  letterhead(data, spread)
  if data.amendment != none {
    block(width: 100%, stroke: 0.6pt + ink, inset: 9pt, below: 14pt, {
      strong(data.amendment.statement)
      v(7pt, weak: true)
      facts(data.amendment.facts, names: 31mm - 9pt)
    })
  }
  for (index, group) in data.facts.enumerate() {
    if index > 0 { block(spacing: spread * 11pt, line(length: 100%, stroke: hairline)) }
    facts(group, gap: spread * 8pt)
  }
  v(spread * 20pt, weak: true)
  if data.result != none { single-result(data.result) } else { panel(data.overview) }
  if data.conformity != none {
    v(8pt, weak: true)
    panel[*#data.conformity.verdict* #typed(data.conformity.statement)]
  }
  if data.caution != "" { v(8pt, weak: true); text(size: 9.5pt, emph(data.caution)) }
  for chart in data.plots.slice(0, plots) { block(above: 14pt, plot(chart, height: 38mm)) }
}

#let signatures(data) = block(breakable: false, {
  set par(justify: false)
  grid(
    columns: (1fr, 1fr, 32mm), column-gutter: 8mm,
    ..data.signatures.map(((role, name)) => {
      v(8mm)
      line(length: 100%, stroke: hairline)
      v(5pt, weak: true)
      [#caption(role) \ #typed(name)]
    }),
  )
  v(12pt, weak: true)
  text(size: 8.5pt, fill: muted, typed(data.small_print))
})

#let budget(it, padding: 3.6pt) = block(width: 100%, above: 13pt, breakable: it.rows.len() > 24, {
  block(sticky: true, typed(it.caption))
  ruled(columns: (1fr, auto, auto, auto, auto, 18mm), padding: padding, (
    head: it.head + ("",),
    align: ("text", "text", "number", "number", "number", "text"),
    rows: it.rows.zip(it.bars).map(((row, share)) => row + (share-bar(share),)),
  ))
  v(7pt, weak: true)
  block(breakable: false, inset: (x: 4pt), text(size: 9pt, facts(it.totals, names: 58mm)))
})

#let certificate(data) = {
  // "tight" and "spread" are asked for where the last page would hold only a few lines.
  let fit = data.at("fit", default: "natural")
  let tight = fit == "tight"
  let margin = if tight { margin + (x: 19mm, top: 23mm, bottom: 19mm) } else { margin }
  let padding = if tight { 2.8pt } else { 3.6pt }
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb", hyphenate: false)
  set par(justify: true, spacing: 0.95em)
  set page(
    paper: data.paper,
    margin: margin,
    header: context if here().page() > 1 {
      caption[#data.title #h(1fr) #data.number]
      v(4pt, weak: true)
      line(length: 100%, stroke: hairline)
    },
    footer: context {
      line(length: 100%, stroke: hairline)
      v(5pt, weak: true)
      set text(size: 8.5pt, fill: muted)
      grid(
        columns: (1fr, auto, 1fr), align: (left, center, right), column-gutter: 3mm,
        data.number, [Record #data.fingerprint],
        [Page #here().page() of #counter(page).final().first()],
      )
    },
  )
  set heading(numbering: (..n) => if n.pos().len() == 1 { str(n.pos().first()) + h(4pt) })
  show heading: set text(fill: ink, weight: "semibold")
  show heading.where(level: 1): set text(size: 13pt)
  show heading.where(level: 1): set block(above: 19pt, below: 9pt)
  let subheading(words) = block(sticky: true, above: 12pt, below: 7pt,
    text(weight: "semibold", fill: ink, words))

  // The first page takes the most generous layout that leaves room for its signatures.
  context {
    let room = (width: page.width - 2 * margin.x, height: page.height - margin.top - margin.bottom)
    let choices = ((1, 1), (0.7, 1), (1, 0), (0.7, 0)).filter(it => it.last() <= data.plots.len())
    let fitting = choices.find(choice => {
      let trial = { front(data, ..choice); signatures(data) }
      measure(trial, width: room.width).height <= room.height - 4pt
    })
    let (spread, plots) = if fitting == none { choices.last() } else { fitting }
    front(data, spread, plots)
    if fitting != none { v(1fr) }
    signatures(data)
    if fitting != none { pagebreak() }
    if data.tables.len() > 0 [= Results]
    for chart in data.plots.slice(plots) { block(below: 14pt, plot(chart)) }
  }
  set text(size: 9.5pt) if tight
  set par(leading: 0.52em, spacing: 0.8em) if tight
  show heading.where(level: 1): set block(above: 13pt, below: 7pt) if tight
  for listing in data.tables {
    block(sticky: true, above: 14pt, listing.caption)
    block(sticky: listing.note != "" and listing.rows.len() <= 10, ruled(
      listing, columns: listing.widths.map(n => n * 1fr), size: 8.5pt, padding: calc.min(padding, 2.9pt),
    ))
    if listing.note != "" { v(6pt, weak: true); caption(listing.note) }
  }

  [= Method]
  block(breakable: false, facts(data.method.facts))
  let conditions = data.method.at("conditions", default: ())
  let notes = data.method.notes.filter(note => note not in conditions)
  if notes.len() > 0 { sentences(notes) }
  if conditions.len() > 0 { subheading[Conditions under which the results hold]; sentences(conditions) }
  subheading[Deviations and waived checks]
  if data.method.deviations.len() > 0 { sentences(data.method.deviations) } else [None recorded.]
  if data.method.remarks.len() > 0 { subheading[Remarks]; sentences(data.method.remarks) }

  [= Uncertainty]
  for words in data.uncertainty { par(words) }
  for it in data.budgets { budget(it, padding: padding) }

  if fit == "spread" { pagebreak(weak: true) }
  [= Standards and traceability]
  block(sticky: true, typed(data.traceability.statement))
  if data.traceability.standards != none {
    ruled(data.traceability.standards, columns: (2fr, 1fr, 1fr, auto), padding: padding)
  }
  if data.traceability.chains.len() > 0 { sentences(data.traceability.chains) }
  if data.traceability.instruments != none {
    subheading[Source of the readings]
    block(sticky: data.tuning == none, ruled(data.traceability.instruments, columns: (1fr, 2fr, auto, auto), padding: padding))
  }
  let settings = data.traceability.at("settings", default: ())
  if settings.len() > 0 { subheading[Settings and conditions, as read back]; text(size: 9pt, sentences(settings)) }

  if data.tuning != none {
    [= Tuning evidence]
    block(sticky: true, data.tuning.statement)
    block(sticky: data.tuning.plots == (), ruled(data.tuning.table, columns: (1fr, auto, auto, auto, auto)))
    let across = if data.tuning.plots.len() > 4 { 3 } else { 2 }
    let lines = data.tuning.plots.chunks(across)
    for (index, charts) in lines.enumerate() {
      // The last stays with the record's note, so that this is never alone on a page.
      block(above: 11pt, sticky: index + 1 == lines.len(), grid(
        columns: (1fr,) * across, column-gutter: 3mm,
        ..charts.map(chart => plot(chart, height: if tight { 25mm } else { 32mm })),
      ))
    }
  }

  [= Record]
  block(sticky: true, breakable: false, text(size: if tight { 8.5pt } else { 9.5pt }, typed(data.record)))
  block(width: 100%, above: 13pt, grid(
    columns: (1fr, auto, 1fr), column-gutter: 4mm, align: horizon,
    line(length: 100%, stroke: 0.6pt + ink),
    text(fill: ink, weight: "semibold")[End of certificate],
    line(length: 100%, stroke: 0.6pt + ink),
  ))
}
