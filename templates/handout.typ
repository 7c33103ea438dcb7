{# `typst(text)` converts Markdown with LaTeX; `typst_string` keeps any other text as text. #}
{% macro instructions() %}{% include "instructions.md" %}{% endmacro %}
#let muted = rgb("#566070")
#let accent = rgb("#1f4e8c")
#let title = {{ handout.title | typst_string }}
#let student = {{ (handout.student.name ~ " (" ~ handout.student.id ~ ")") | typst_string }}
#let small(body) = text(size: 9pt, fill: muted, weight: "regular", body)
#let horizontalrule = line(length: 100%, stroke: 0.5pt + muted)
#let together(body, sticky: false) = block(above: 1.3em, sticky: sticky, layout(page => block(
  width: 100%, breakable: measure(body, width: page.width).height > 0.65 * page.height, body,
)))
#let part(label, points, body, hint) = together(grid(
  columns: (2.2em, 1fr, auto), column-gutter: (0pt, 1em), row-gutter: 0.8em,
  text(fill: accent, weight: "bold", label), body, small(points),
  [], grid.cell(colspan: 2, small(hint)),
))
#let drawing(svg, alt) = align(center, layout(page => {
  let picture(..size) = image(bytes(svg), format: "svg", alt: alt, ..size)
  let natural = measure(picture())
  picture(width: natural.width * calc.min(0.75, page.width / natural.width, 6.5cm / natural.height))
}))

#set document(title: title, date: none)
#set text(font: "New Computer Modern", size: 10.5pt, lang: "en")
#set page(paper: "{% block paper %}a4{% endblock %}", margin: (x: 2.3cm, y: 2.2cm), footer: context small[
  #title · #student #h(1fr) #counter(page).display("1 / 1", both: true)
])
#set table(stroke: (x: none, y: 0.5pt + luma(190)))
#set math.mat(column-gap: 1em)
// A short formula stays on one line.
#show math.equation.where(block: false): it => context if measure(it).width < 6cm { box(it) } else { it }
#show raw: set text(size: 1.05em)
#show heading: it => block(
  width: 100%, above: 1.9em, below: 0.9em, inset: (bottom: 0.45em), stroke: (bottom: 0.5pt + luma(190)),
  sticky: true, text(size: 12.5pt, it.body),
)

{% block heading %}
#text(fill: muted, {{ handout.course | typst_string }})
#block(above: 0.9em, below: 1em, text(size: 19pt, weight: "bold", title))
#text(fill: muted)[#student · {{ handout.points | points }}
{{- " · Practice" if handout.practice }}{% if handout.due %} · Due #{{ handout.deadline | typst_string }}{% endif %}]
{% endblock %}

{% block instructions %}
#block(width: 100%, inset: 9pt, radius: 3pt, fill: rgb("#f4f6f9"), text(size: 9.5pt)[
{{ typst(instructions()) }}
])
{% endblock %}
{% for problem in handout.problems %}

#v(0.8em)
#together(sticky: true)[
#heading[{{ loop.index }}\. {{ typst(problem.title) }} #h(1fr) #small[{{ problem.parts | sum("points") | points }}]]

{{ typst(problem.statement) }}
{% if problem.figure %}

#drawing({{ problem.figure.svg | typst_string }}, {{ problem.figure.alt | typst_string }})
{% endif %}
]
{% for part in problem.parts %}

#part("{{ part.label }}", "{{ part.points | points }}")[
{{ typst(part.prompt) }}
{% if part.form.function %}

{{ typst(part.form.function | described) }}
{% endif %}
{% if part.form.options %}

#enum(numbering: "A.", {% for option in part.form.options %}[{{ typst(option) }}], {% endfor %})
{% endif %}
][{{ typst(part.form | hint) }}]
{% endfor %}
{% endfor %}
