// Draws a plot whose coordinates and ticks arrive as fractions of its frame.
#let series-colours = ("#17375e", "#b4530a", "#1d7a5f", "#8a2a6b", "#55606e", "#7d6a00").map(rgb)

// Each series has a shape of its own, since certificates are copied in black and white.
#let marker(index, size: 4pt) = {
  let colour = series-colours.at(index)
  let look = (fill: if index < 3 { colour } else { white }, stroke: 0.6pt + colour)
  let shape = calc.rem(index, 3)
  if shape == 0 { circle(radius: size / 2, ..look) }
  else if shape == 1 { square(size: size, ..look) }
  else { polygon((0pt, size), (size / 2, 0pt), (size, size), ..look) }
}

#let plot(chart, height: 52mm) = block(breakable: false, width: 100%, layout(room => {
  set text(size: 8pt)
  set par(justify: false)
  let gutter = 15pt + calc.max(..chart.y_ticks.map(tick => measure(tick.text).width)) + 4pt
  let width = room.width - gutter - 8pt
  let at(x, y) = (x * width, (1 - y) * height)
  let path(points, ..look) = place(curve(
    ..look,
    curve.move(at(..points.first())),
    ..points.slice(1).map(point => curve.line(at(..point))),
  ))
  let faint = 0.3pt + luma(215)

  pad(left: gutter, top: 4pt, bottom: 25pt, box(width: width, height: height, {
    for tick in chart.x_ticks {
      path(((tick.at, 0), (tick.at, 1)), stroke: faint)
      place(dx: tick.at * width - 30pt, dy: height + 4pt, box(width: 60pt, align(center, tick.text)))
    }
    for tick in chart.y_ticks {
      path(((0, tick.at), (1, tick.at)), stroke: faint)
      place(dx: -64pt, dy: (1 - tick.at) * height - 2.5pt, box(width: 60pt, align(right, tick.text)))
    }
    for (index, series) in chart.series.enumerate() {
      let colour = series-colours.at(index)
      if series.band.len() > 0 { path(series.band, fill: colour.transparentize(82%), stroke: none) }
      if series.joined {
        path(series.points, stroke: (paint: colour, thickness: 0.7pt, join: "round"))
      }
      for (x, low, high) in series.bars {
        path(((x, low), (x, high)), stroke: 0.6pt + colour)
        for y in (low, high) { path(((x - 0.005, y), (x + 0.005, y)), stroke: 0.6pt + colour) }
      }
      for point in series.marks {
        let (x, y) = at(..point)
        place(dx: x - 2pt, dy: y - 2pt, marker(index))
      }
    }
    for limit in chart.limits {
      path(((0, limit.at), (1, limit.at)), stroke: (paint: luma(60), thickness: 0.6pt, dash: "dashed"))
      place(dx: 3pt, dy: (1 - limit.at) * height + if limit.at > 0.8 { 3pt } else { -8pt }, emph(limit.text))
    }
    place(rect(width: width, height: height, stroke: 0.5pt + luma(90)))
    place(dy: height + 16pt, box(width: width, align(center, chart.x_label)))
    place(dx: -gutter, dy: height, rotate(-90deg, origin: top + left,
      box(width: height, align(center, chart.y_label))))
  }))
  if chart.series.len() > 1 {
    v(4pt, weak: true)
    align(center, chart.series.enumerate()
      .map(((index, series)) => box[#box(marker(index), baseline: -0.5pt) #series.name])
      .join(h(12pt)))
  }
  v(6pt, weak: true)
  align(center, text(size: 8.5pt, chart.caption))
}))
