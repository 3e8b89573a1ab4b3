// The look of the PDF. The report's text is appended to this file, and calls these functions.

#let ink = rgb("#1f3a5f")
#let grey = rgb("#4d4d4d")
#let rule = rgb("#c8ced6")
#let tint = rgb("#e9eef4")

#let mark(anchor) = if anchor != "" [#metadata(none)#label(anchor)]
#let refer(anchor, name) = box(link(label(anchor), name))

#let running(left-side, right-side) = {
  set text(size: 8.5pt, fill: grey)
  grid(columns: (1fr, auto), column-gutter: 1cm, left-side, right-side)
}

#let title-block(title, details, logo, logo-width) = {
  if logo != "" { block(below: 0.7cm, image(logo, width: logo-width * 1cm, alt: "Logo")) }
  block(below: 0.4cm, par(leading: 0.9em, text(size: 22pt, weight: "bold", fill: ink, title)))
  line(length: 100%, stroke: 1pt + ink)
  if details.len() > 0 {
    set text(size: 10pt)
    block(above: 0.35cm, grid(
      columns: (2.2cm, 1fr),
      row-gutter: 0.65em,
      ..details.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
    ))
  }
}

#let report(title: "", details: (), head: (), fingerprint: "", logo: "", logo-width: 0, body) = {
  let author = details.filter(((name, _)) => name == "Author").map(((_, value)) => value)
  set document(title: title, author: author, date: none)
  set text(
    font: ("Libertinus Serif", "DejaVu Sans", "New Computer Modern Math"),
    size: 11pt,
    lang: "en",
    region: "AU",
    hyphenate: false,
  )
  set smartquote(enabled: false)
  set par(leading: 0.58em, spacing: 1em)
  set list(indent: 0.1cm, body-indent: 0.35cm, spacing: 0.85em)
  set enum(indent: 0.1cm, body-indent: 0.25cm, spacing: 0.85em)
  set page(
    paper: "a4",
    margin: 2.5cm,
    header: context if counter(page).get().first() > 1 {
      running(..head)
      v(-0.6em)
      line(length: 100%, stroke: 0.4pt + rule)
    },
    footer: context running(
      [Input fingerprint #fingerprint],
      [Page #counter(page).display() of #counter(page).final().first()],
    ),
  )
  show heading: it => block(sticky: true, if it.numbering == none { it.body } else {
    let number = (it.numbering)()
    if number.ends-with(":") [#number #it.body] else {
      let width = calc.max(1cm, measure(number).width + 0.3cm)
      grid(columns: (width, 1fr), number, it.body)
    }
  })
  show heading: set text(fill: ink, size: 11pt)
  show heading: set block(above: 1.4em, below: 0.8em)
  show heading.where(level: 1): set text(size: 15pt)
  show heading.where(level: 2): set text(size: 12.5pt)
  show raw: set text(size: 1.03em)
  show link: it => if type(it.dest) == str { underline(text(fill: ink, it)) } else { it }
  show regex("AS/NZS|\b[A-Z]/\(?[A-Z]\b"): box  // a slash is otherwise a place to break
  // A word too long for its line may break anywhere.
  show regex("\S{40,}"): it => it.text.clusters().map(box).join()
  title-block(title, details, logo, logo-width)
  body
}

#let section(level: 1, number: "", anchor: "", new-page: false, title) = {
  if new-page { pagebreak(weak: true) }
  let numbered = number != ""
  [#heading(
    level: level,
    outlined: numbered,
    bookmarked: true,
    numbering: if numbered { (..) => number },
    title,
  )#if numbered { label(anchor) }]
}

#let contents(new-page: true) = {
  if new-page { pagebreak(weak: true) }
  heading(outlined: false, bookmarked: true)[Contents]
  show outline.entry: it => {
    let top = it.level == 1
    let number = (it.element.numbering)()
    let width = if number.ends-with(":") { auto } else if top { 0.6cm } else { 0.9cm }
    set text(size: 10pt, weight: if top { "bold" } else { "regular" })
    block(above: if top { 0.85em } else { 0.55em }, inset: (left: if top { 0cm } else { 0.6cm }))[
      #link(it.element.location())[#box(width: width, number) #it.inner()]
    ]
  }
  set outline.entry(fill: text(weight: "regular", fill: grey, repeat(gap: 0.2em)[.]))
  outline(title: none, depth: 2)
  v(0.5cm)
}

#let caption(name, words) = text(size: 10pt)[#text(weight: "bold", fill: ink, name) #words]

#let data-table(
  name: "",
  anchor: "",
  widths: (),
  aligns: (),
  indents: (),
  spans: (),
  size: 9,
  whole: true,
  titles: (),
  dividers: (),
  fills: (),
  title,
  remarks,
  ..cells,
) = block(above: 1.4em, below: 1.5em, breakable: not whole, {
  let across = widths.len()
  let rows = cells.pos().chunks(across)
  let head = if titles == () { 0 } else { 1 } // the row of the columns' own headings
  let bold(words) = text(weight: "bold", fill: ink, words)
  let spanning = titles.map(((words, span)) => table.cell(colspan: span, align: center + bottom, bold(words)))
  if name != "" { block(sticky: true, below: 0.6em, mark(anchor) + caption(name, title)) }
  set text(size: (size + 0.5) * 1pt, number-width: "tabular")
  set par(leading: 0.45em, spacing: 0.6em)
  // A row stays on one page, unless it might be taller than one.
  let cell(words, ..options) = table.cell(breakable: repr(words).len() > 1500, ..options, words)
  let row(((first, ..others), span)) = (
    ..if span > 0 { (cell(first, rowspan: span),) },
    ..others.map(cell),
  )
  // A last column of no width holds one cell that ties the remarks to the row above them.
  let body = rows.slice(1).zip(spans).map(row)
  let tall = (..rows.last(), remarks).map(words => repr(words).len()).sum() > 5000
  let tie = table.cell(rowspan: if remarks == [] { 1 } else { 2 }, breakable: tall, stroke: none)[]
  table(
    columns: (..widths, 0).map(width => width * 1cm),
    align: (x, y) => (
      (left: left, center: center, right: right).at(aligns.at(x, default: "left"))
        + if y <= head { bottom } else { top }
    ),
    inset: (x, _) => (left: (0.14 + indents.at(x, default: 0)) * 1cm, right: 0.14cm, y: 0.15cm),
    fill: (x, y) => if y <= head { tint } else {
      let fill = fills.at(y - head, default: ()).at(x, default: "")
      if fill != "" { rgb(fill) }
    },
    stroke: (x, y) => {
      (:)
      if y == 0 { (top: 0.7pt + ink) }
      if y == head { (bottom: 0.7pt + ink) } else if y > head { (bottom: 0.4pt + rule) }
      if x in dividers { (left: 0.5pt + ink) }
    },
    table.header(..if head > 0 { (..spanning, []) }, ..rows.first().map(bold), []),
    ..body.intersperse([]).flatten(),
    tie,
    table.hline(stroke: 0.7pt + ink),
    ..if remarks != [] {
      let shown = text(size: 8.5pt, fill: grey, remarks)
      let style = (align: left, inset: (x: 0pt, top: 0.2cm, bottom: 0pt), stroke: (bottom: none))
      (table.cell(colspan: across, ..style, shown),)
    },
  )
})

#let picture(name: "", anchor: "", file: "", alt: "", width: 16, title) = block(
  above: 1.4em,
  below: 1.5em,
  breakable: false,
  width: 100%,
  {
    block(below: 0.7em, width: 100%, {
      mark(anchor)
      align(center, image(file, width: width * 1cm, alt: alt))
    })
    caption(name, title)
  },
)

#let equation(number: "", anchor: "", formula) = layout(space => {
  // A formula wider than the text is set in line, where it can break.
  let fits = measure(formula).width <= space.width - 1.2cm
  let shown = if fits { formula } else { math.equation(math.display(formula.body)) }
  block(breakable: not fits, width: 100%, mark(anchor) + grid(
    columns: (1fr, 1.2cm),
    align: (left + horizon, right + horizon),
    shown, if number != "" [(#number)],
  ))
})

#let lead-in(words) = block(sticky: true, words)

#let work(entry) = par(hanging-indent: 0.75cm, entry)

