// The layout of a PDF. pdf.py passes in the document.
#let doc = json(bytes(sys.inputs.document))
#set document(title: doc.title)
#set page(
  paper: "a4",
  flipped: doc.landscape,
  margin: 2cm,
  footer: context align(center, text(9pt, counter(page).display((n, of) => [Page #n of #of], both: true))),
)
#set text(font: "Libertinus Serif", size: 11.5pt, lang: "en", region: "gb", hyphenate: false)
#show heading: set block(above: 1.3em, below: 0.8em)

#let rich(runs) = for (words, italic) in runs { if italic { emph(words) } else { words } }
#let hanging(mark, body, left: 0cm) = grid(columns: (left, 1cm, 1fr), [], mark, body)

#let shown(cell, bold) = {
  if bold { strong(rich(cell.text)) } else { rich(cell.text) }
  if cell.note != "" { linebreak() + text(8.5pt, luma(64), cell.note) }
}
#let cells-of(row) = if row.group {
  table.cell(colspan: row.cells.len(), shown(row.cells.first(), true))
} else {
  row.cells.map(cell => table.cell(breakable: row.tall, shown(cell, row.bold)))
}

// No function that is called for each cell may refer to the whole table. Typst would hash all of it
// at each call, and the time would grow with the square of its length.
#let tabled(it) = {
  let headed = it.head.len() > 0
  set text(it.size * 1pt)
  let whole = table(
    columns: it.widths.map(share => share * 1fr),
    align: range(it.widths.len()).map(at => if at in it.figures { right } else { left }),
    inset: (x: 3pt, y: 4pt),
    stroke: (x: none, y: 0.4pt + luma(180)),
    fill: (_, y) => if y == 0 and headed { rgb("e8ecf0") },
    ..if headed { (table.header(..it.head.map(strong)),) },
    ..it.rows.map(cells-of).flatten(),
  )
  // A short table is kept on one page. Typst lets a block that cannot break run off the page, so
  // one that may not fit is measured first. That is slow, and is not done for the others.
  if it.rows.len() > 15 { whole } else if it.short { block(breakable: false, whole) } else {
    layout(page => block(
      breakable: measure(whole, width: page.width).height > 0.7 * page.height,
      whole,
    ))
  }
}

#strong({
  if doc.court != "" or doc.claim_number != "" {
    grid(columns: (1fr, auto), column-gutter: 1em, align: (left, right), upper(doc.court), doc.claim_number)
  }
  for (at, (name, role)) in doc.parties.enumerate() {
    if doc.parties.len() == 2 { align(if at == 0 { left } else { center }, doc.joining.at(at)) }
    grid(columns: (1fr, 3fr, 1fr), align: (left, center, right + bottom), [], name, role)
  }
})
#block(width: 100%, inset: (y: 10pt), stroke: (y: 1pt), align(center, text(14pt, strong(doc.title))))
#if doc.has_contents { outline(title: text(11.5pt)[Contents], depth: 1) }

#for (at, it) in doc.blocks.enumerate() {
  if it.kind == "Heading" {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, it.text)
  } else if it.kind == "Paragraph" {
    let body = if it.lead != "" { strong(it.lead) + " " } + rich(it.text)
    let next = doc.blocks.at(at + 1, default: (kind: ""))
    block(
      sticky: it.spaced or next.kind in ("Table", "Bullets"),
      below: if it.spaced { 1.8em } else { 1em },
      if it.number == none { body } else { hanging(str(it.number) + ".", body) },
    )
  } else if it.kind == "Bullets" {
    for (mark, runs) in it.items { block(spacing: 0.8em, hanging(mark, rich(runs), left: 1cm)) }
  } else if it.kind == "Picture" {
    block(image(bytes(it.figure), width: 100%, alt: it.title))
  } else {
    tabled(it)
  }
}
