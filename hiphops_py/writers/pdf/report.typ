// Sets the blocks of blocks.py. Every string is shown as it is: nothing here evaluates one.

#let style = json(bytes(sys.inputs.style))
#let (cover, reference, blocks) = json(bytes(sys.inputs.document))
#let navy = rgb("#1F3A5F")
#let grey = rgb("#4A5563")
#let rule = 0.4pt + rgb("#C5CCD6")
#let margin = style.margin * 1pt

#set document(title: cover.title, date: none)
#set text(font: style.fonts, size: 9pt, hyphenate: false, ligatures: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set heading(numbering: "1.1")
#show heading: set text(fill: navy)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11pt)

#let shortened(words) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > 45 { letters.slice(0, 45).join() + "…" } else { letters.join() }
}

// A page that does not begin with a heading says what it continues.
#let header = context {
  let before = query(heading.where(outlined: true).before(here())).at(-1, default: none)
  let next = query(heading.where(outlined: true).after(here())).at(0, default: none)
  let at = if next != none { next.location().position() }
  let begins = at != none and at.page == here().page() and at.y < margin + 20pt
  if before != none and not begins { text(size: 7.5pt, fill: grey)[#shortened(before.body.text), continued] }
}

#let footer = context {
  set text(size: 7.5pt, fill: grey)
  shortened(if reference == "" { cover.title } else { reference })
  h(1fr)
  [Page #here().page() of #counter(page).final().first()]
}
#set page(paper: "a4", flipped: true, margin: margin, header: header, header-ascent: 7pt, footer: footer, footer-descent: 14pt)

#let caution(body) = block(width: 100%, inset: 6pt, fill: rgb("#FFF6DD"), stroke: (left: 2pt + rgb("#B7791F")), body)

#let set-heading(it) = {
  if it.on_new_page { pagebreak(weak: true) }
  heading(level: it.level, it.text)
}

#let set-paragraph(it) = {
  if it.style == "caution" {
    caution(it.text)
  } else if it.style == "caption" {
    block(sticky: true, above: 1.5em, text(weight: "bold", it.text))
  } else if it.style == "quiet" {
    block(sticky: true, text(size: 8pt, fill: grey, it.text))
  } else {
    par(it.text)
  }
}

#let verdict(words) = {
  let colour = if "MISSED" in words { "#B3261E" } else if words.ends-with("met") { "#1B6B34" } else { "#7A5200" }
  if words.ends-with("no targets") { words } else { text(weight: "bold", fill: rgb(colour), words) }
}

#let set-grid(it) = {
  set text(size: style.table_size * 1pt)
  set par(leading: 0.45em)
  set table.cell(breakable: it.has_tall_rows)
  let verdicts = it.verdicts
  let rows = it.rows
  if verdicts != () {
    rows = rows.map(row => row.enumerate().map(((x, cell)) => if x in verdicts { verdict(cell) } else { cell }))
  }
  let body = table(
    columns: it.widths.map(width => width * 1pt),
    align: range(it.widths.len()).map(x => if x in it.numeric { right } else { left }),
    inset: (x: style.padding * 1pt, y: 3pt),
    stroke: (x: 0.4pt + rgb("#E6EAEF"), y: rule),
    table.header(..it.titles.map(title => table.cell(fill: navy, text(fill: white, title)))),
    ..rows.flatten(),
  )
  if it.abreast > 1 { columns(it.abreast, gutter: style.gutter * 1pt, body) } else { body }
}

#let set-picture(it) = block(width: it.width * 1pt, height: it.height * 1pt, breakable: false, {
  if it.anchor != "" { place[#metadata(none)#label(it.anchor)] }
  place(image(bytes(it.svg), format: "svg", width: 100%, height: 100%))
  for (x, y, width, height, target) in it.links {
    place(dx: x * 1pt, dy: y * 1pt, link(label(target), box(width: width * 1pt, height: height * 1pt)))
  }
})

#page(footer: none, margin: 64pt, {
  v(30pt)
  text(size: 24pt, weight: "bold", fill: navy, cover.title)
  v(10pt)
  set text(size: 10.5pt)
  table(
    columns: (130pt, 1fr),
    inset: (x: 0pt, y: 7pt),
    stroke: (x, y) => (bottom: rule),
    ..cover.details.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
  )
  set text(size: 9pt)
  for words in cover.cautions + json(bytes(sys.inputs.notes)) { caution(words) }
  // After the cautions, so that whoever signs has read them.
  v(1fr)
  block(breakable: false, table(
    columns: (130pt, 2fr, 1fr, 2fr),
    inset: (x: 0pt, top: 18pt, bottom: 5pt),
    stroke: (x, y) => (bottom: rule),
    ..("Reviewed by", "Approved by").map(role => (role, "", "Date", "Signature")).flatten().map(text.with(fill: grey)),
  ))
})

#show outline.entry.where(level: 1): set text(weight: "bold")
#show outline.entry.where(level: 1): set block(above: 1em)
#heading(numbering: none, outlined: false, "Contents")
#columns(2, gutter: 30pt, outline(title: none, depth: 2))

#for it in blocks {
  if it.kind == "heading" { set-heading(it) }
  if it.kind == "paragraph" { set-paragraph(it) }
  if it.kind == "grid" { set-grid(it) }
  if it.kind == "picture" { set-picture(it) }
}
