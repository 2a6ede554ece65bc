// Sets the blocks of `blocks.py`. Every text comes as a string, and is never evaluated.
#let data = json("data.json")
#let red = rgb("#a4161a")
#let green = rgb("#1b5e20")
#let grey = luma(85)
#let rule = 0.4pt + luma(150)

#set document(title: data.title, author: data.authors)
#set text(font: "Libertinus Serif", size: 10pt, lang: data.language, hyphenate: false, ligatures: false)
#set smartquote(enabled: false)
#set par(leading: 0.5em, spacing: 0.75em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context {
    set text(size: 8pt, fill: grey)
    grid(columns: (1fr, auto), column-gutter: 1em, data.footer, counter(page).display("1 / 1", both: true))
  },
)
#set heading(numbering: if data.numbered { "1.1" } else { none })
#show heading.where(level: 1): set text(size: 12.5pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading.where(level: 3): set text(size: 8.5pt)
// A long name or path breaks, and does not run off the page.
#let breakable(words) = if words.contains(regex("\S{28}")) {
  show regex("\S{28,}"): it => it.text.clusters().map(box).join()
  words
} else { words }

#let styles = (
  "": words => words,
  bold: strong,
  code: words => text(font: "DejaVu Sans Mono", size: 0.82em, words),
  note: words => text(size: 0.88em, fill: grey, words),
  pass: words => text(fill: green, words),
  fail: words => text(fill: red, weight: "bold", words),
  open: words => highlight(fill: luma(225), extent: 0.5pt, words),
  moot: words => text(fill: grey, words),
  sup: words => super(typographic: false, size: 0.75em, words),
)
#let inline(runs) = runs.map(((style, words)) => if style == "hash" {
  text(font: "DejaVu Sans Mono", size: 7.5pt, words)
} else { styles.at(style)(breakable(words)) }).join()
#let dots = box(width: 100%, height: 1.5em, stroke: (bottom: (thickness: 0.5pt, dash: "dotted")))

#let set-out(blocks) = for b in blocks {
  if b.kind == "heading" {
    heading(level: b.level, breakable(b.text))
  } else if b.kind == "paragraph" {
    block(sticky: b.at("leads", default: false), par(inline(b.runs)))
  } else if b.kind == "bullets" {
    set text(size: 9pt)
    list(indent: 0.5em, ..b.items.map(inline))
  } else if b.kind == "lines" {
    set text(size: 7.5pt)
    set par(spacing: 0.45em, leading: 0.35em, hanging-indent: 2em)
    for item in b.items { par(inline(item)) }
  } else if b.kind == "framed" {
    block(width: 100%, above: 1em, inset: 6pt, stroke: if b.danger { 1.2pt + red } else { 0.6pt }, set-out(b.blocks))
  } else if b.kind == "together" {
    let body = set-out(b.blocks)
    block(above: 1.5em, layout(size => {
      block(breakable: measure(body, width: size.width).height > 16.5cm, body)
    }))
  } else if b.kind == "sideways" {
    page(flipped: true, set-out(b.blocks))
  } else if b.kind == "columns" {
    columns(2, gutter: 6mm, set-out(b.blocks))
  } else if b.kind == "fields" {
    grid(
      columns: (42mm, 1fr), column-gutter: 0.8em, row-gutter: 0.6em,
      ..b.rows.map(((title, runs)) => if runs == () {
        (align(bottom, text(fill: grey, title)), dots)
      } else { (text(fill: grey, breakable(title)), inline(runs)) }).flatten(),
    )
  } else if b.kind == "table" {
    set text(size: if b.tall { 10pt } else if b.head.len() > 7 { 8pt } else { 8.5pt })
    set par(leading: 0.42em)
    table(
      columns: b.widths.map(share => if share == 0 { auto } else { share * 1fr }),
      stroke: rule,
      inset: (_, y) => (x: 3.5pt, y: if b.tall and y > 0 { 12pt } else { 3.2pt }),
      table.header(..b.head.map(title => strong(breakable(title)))),
      ..b.cells.map(runs => table.cell(breakable: runs.len() > 120, inline(runs))),
    )
  } else if b.kind == "blank" {
    for _ in range(b.count) { par(dots) }
  } else if b.kind == "picture" {
    block(breakable: false, {
      image(b.file, width: 100%, height: 9.5cm, fit: "contain", alt: b.text)
      par(styles.at("note")(b.text))
    })
  } else if b.kind == "title" {
    grid(
      columns: (1fr, 62mm), column-gutter: 6mm,
      stack(spacing: 9pt, text(fill: grey, b.above), text(size: 19pt, weight: "bold", breakable(b.text))),
      block(width: 100%, inset: 6pt, stroke: 1.5pt + if b.passed { green } else { red }, align(center, {
        text(size: 17pt, weight: "bold", fill: if b.passed { green } else { red }, b.verdict)
        for line in b.lines { linebreak(); text(size: 9pt, line) }
      })),
    )
  }
}
#set-out(data.blocks)
