"""Sphinx's settings."""

from pathlib import Path

from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic

project = "trager_sage"
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "matplotlib.sphinxext.plot_directive",
    "myst_nb",
]
default_role = "math"
highlight_language = "sage-session"
exclude_patterns = ["_build", "jupyter_execute"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"

html_theme = "furo"
html_title = "trager_sage"
html_show_copyright = False

plot_formats = ["svg"]
plot_html_show_formats = False
plot_html_show_source_link = False

myst_enable_extensions = ["dollarmath"]
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 600
nb_ipywidgets_js = {}
# Sage's HTML for a formula is for the MathJax of a notebook.
nb_mime_priority_overrides = [("html", "text/latex", 25)]

_here = Path(__file__).parent
(_here / "worksheets").mkdir(exist_ok=True)
for _source in (_here.parent / "examples").glob("*.md"):
    _link = f"\nRun it yourself: {{nb-download}}`{_source.stem}.ipynb`\n"
    (_here / "worksheets" / _source.name).write_text(_source.read_text() + _link)


class SageLexer(RegexLexer):
    """Python after a prompt, and plain text for what Sage prints."""

    tokens = {
        "root": [
            (r"(sage: |\.\.\.\.: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def setup(app):
    app.add_lexer("sage-session", SageLexer)
    app.add_lexer("sage", PythonLexer)
