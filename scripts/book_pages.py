"""A Sphinx extension for the book's pages: solutions, equation letters and line breaks."""

import re
from string import ascii_uppercase

from docutils import nodes
from sphinx.application import Sphinx


def fold_solutions(app: Sphinx, page: nodes.document) -> None:
    """Call a wholly hidden cell a solution, and fold into it the dropdown that explains it."""
    for cell in list(page.findall(nodes.container)):
        if cell.get("hide_mode") != "all":
            continue
        cell["prompt_show"], cell["prompt_hide"] = "Show solution", "Hide solution"
        after = cell.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.admonition) and "dropdown" in after["classes"]:
            after.parent.remove(after)
            _title, *explanation = after.children
            cell.append(nodes.container("", *explanation, classes=["explanation"]))


def letter_equations(app: Sphinx, page: nodes.document) -> None:
    """Letter each page's equations, so that a number always means one in a source."""
    equations = app.env.get_domain("math").equations
    labelled = [block for block in page.findall(nodes.math_block) if block.get("label")]
    for place, block in enumerate(labelled):
        block["number"] = ascii_uppercase[place]
        equations[block["label"]] = (app.env.docname, block["number"])


def keep_punctuation_with_maths(app: Sphinx, page: nodes.document) -> None:
    """Stop a browser from starting a line with the comma or full stop after a formula."""
    for formula in list(page.findall(nodes.math)):
        line = formula.parent
        place = line.index(formula)
        after = line[place + 1] if place + 1 < len(line) else None
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,;:?)")):
            joined = nodes.inline("", "", formula, nodes.Text(after[0]), classes=["unbroken"])
            line[place : place + 2] = [joined, nodes.Text(after[1:])]


def mark_columns(app: Sphinx, page: nodes.document) -> None:
    """Mark printed output that is set in columns, which wrapping on a phone would scramble."""
    for block in page.findall(nodes.literal_block):
        if "stream" in block["classes"] and re.search(r"\S {3,}\S", block.astext()):
            block["classes"].append("columns")


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", fold_solutions)
    app.connect("doctree-read", letter_equations)
    app.connect("doctree-read", keep_punctuation_with_maths)
    app.connect("doctree-read", mark_columns)
