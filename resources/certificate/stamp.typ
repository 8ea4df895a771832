// The SIMULATED and DRAFT marks. They are laid over the finished pages, out of a template's reach.
#let data = json(bytes(sys.inputs.stamp))
#let ink = rgb(data.colour)
#set text(font: "Libertinus Serif", weight: "bold", kerning: false)

#for (width, height) in data.sizes {
  page(width: width * 1pt, height: height * 1pt, margin: 0pt, fill: none, {
    place(top + center, dy: 7mm, box(
      fill: ink, inset: (x: 10pt, y: 4.5pt), radius: 2pt,
      text(size: 9.5pt, fill: white, data.banner),
    ))
    place(center + horizon, rotate(-50deg, box(
      width: 2 * width * 1pt,
      text(size: 104pt, fill: ink.transparentize(91%), data.word),
    )))
  })
}
