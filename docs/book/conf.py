"""Sphinx's settings for `make book`: the README, the course and the manual as one site.

The pages are read where they lie, and the lessons' saved outputs are shown as they are. The
static site goes in `site/`, with a page for each dashboard that a lesson opens.
"""

import json
import os
import re
import shutil
from html import escape
from importlib.resources import files
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

from ogdenkit.apps.site.build import build_site
from ogdenkit.apps.site.packages import MissingError
from ogdenkit.apps.site.pages import DASHBOARDS

project = html_title = "ogdenkit"
root_doc = "README"
include_patterns = [
    "README.md",
    "docs/*.md",
    "docs/reference/*.md",
    "notebooks/*.ipynb",
    "course/*.ipynb",
]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
# The API reference is built from the docstrings, which give each type in words.
autodoc_default_options = {"members": True, "exclude-members": "model_config, model_post_init"}
autodoc_typehints = "none"
autodoc_inherit_docstrings = napoleon_google_docstring = napoleon_use_rtype = False
napoleon_use_ivar = True
default_role = "code"
toc_object_entries_show_parents = "hide"
nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
# The manual's TOML and shell samples leave parts out, which the highlighter cannot parse.
suppress_warnings = ["misc.highlighting_failure"]
html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = False
# A browser will not fetch the pages to quote from when the site is opened from a folder.
html_show_search_summary = False

CHART = "application/vnd.plotly.v1+json"


def contents(root, readme):
    """Every lesson, and every page of the manual, beginning with those in the README's table."""

    def found(pattern):
        return sorted(path.relative_to(root).as_posix() for path in root.glob(pattern))

    named = re.findall(r"\]\((docs/[\w-]+\.md)\)", readme.partition("## The manual")[2])
    first = [*found("docs/tutorial-*.md"), "docs/glossary.md"]
    course = [
        "docs/course.md",
        "docs/teaching.md",
        *found("notebooks/*.ipynb"),
        *found("course/*.ipynb"),
    ]
    manual = [
        page for page in dict.fromkeys(named + found("docs/*.md")) if page not in first + course
    ]
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```\n"])
        for caption, pages in (("Start here", first), ("Manual", manual), ("Course", course))
    )


def prepare_page(app, name, source):
    """Make a lesson's charts live, and give the README the contents.

    A link to a folder becomes text, and one to a notebook that is not a page becomes a download.
    """
    path = Path(app.env.doc2path(name))
    if path.suffix == ".ipynb":
        source[0] = with_live_outputs(source[0], path.stem)
        return

    def for_the_site(link):
        target = (path.parent / link[2]).resolve()
        if target.is_dir():
            return link[1]
        if target.suffix == ".ipynb" and app.env.path2doc(target) not in app.env.found_docs:
            return f"[{link[1]}](path:{link[2]})"
        return link[0]

    source[0] = re.sub(r"\[([^\]]+)\]\(([^)#:]+)\)", for_the_site, source[0])
    if name == "docs/reference":
        source[0] += "\n```{toctree}\n:hidden:\n:glob:\n\nreference/*\n```\n"
    if name == root_doc:
        link = '<p><a href="site/index.html">Open the calculators in this site.</a></p>'
        source[0] = source[0].replace("\n## ", f"\n{link}\n\n## ", 1) + contents(
            path.parent, source[0]
        )


def dashboards_in(notebook, lesson):
    """Each output that is one of the site's dashboards, by the name of the page that shows it."""
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
    found = (output for output in outputs if "site" in output.get("metadata", {}))
    return {f"{lesson}-{number}": output for number, output in enumerate(found, 1)}


def with_live_outputs(text, lesson):
    notebook = json.loads(text)
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if CHART in data:
                chart = escape(json.dumps(data[CHART]))
                output["data"] = {"text/html": f'<div class="chart" data-chart="{chart}"></div>'}
    for name, output in dashboards_in(notebook, lesson).items():
        title, page = (
            DASHBOARDS[output["metadata"]["site"]["dashboard"]].title,
            f"../site/{name}.html",
        )
        frame = f'<iframe class="dashboard" src="{page}" title="{title}" loading="lazy"></iframe>'
        output["data"] = {
            "text/html": f'<p><a href="{page}">Open it in a window of its own.</a></p>{frame}'
        }
    return json.dumps(notebook)


def add_chart_scripts(app, name, template, context, doctree):
    if 'class="chart"' in context.get("body", ""):
        app.add_js_file("plotly.min.js", loading_method="defer")
        app.add_js_file("charts.js", loading_method="defer")


def hide_private_fields(app, what, name, thing, options, signature, returns):
    """A result's class is made only by the package, so its fields are not shown as parameters."""
    if what == "class" and "Parameters\n" not in (thing.__doc__ or ""):
        return "", None
    return None


def write_formula(writer, node):
    """Browsers draw MathML themselves, so a formula needs no script or font from elsewhere."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def add_site(root, folder):
    more = {
        name: (output["metadata"]["site"]["dashboard"], output["metadata"]["site"]["address"])
        for path in root.glob("notebooks/*.ipynb")
        for name, output in dashboards_in(json.loads(path.read_bytes()), path.stem).items()
    }
    # The lessons' figures rest on the shipped tables.
    os.environ.pop("OGDENKIT_TABLES", None)
    try:
        build_site(folder, print, more)
    except MissingError as error:
        print(f"The book's dashboards will show only still figures. {error.problem}")
        build_site(folder, print, more, live=False)


def finish(app, error):
    if error is None:
        site = Path(app.outdir)
        shutil.copyfile(
            files("plotly") / "package_data/plotly.min.js", site / "_static/plotly.min.js"
        )
        shutil.copyfile(site / f"{root_doc}.html", site / "index.html")
        add_site(Path(app.srcdir), site / "site")


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("autodoc-process-signature", hide_private_fields)
    app.connect("source-read", prepare_page)
    app.connect("html-page-context", add_chart_scripts)
    app.connect("build-finished", finish)
