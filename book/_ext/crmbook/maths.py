"""Let the equations that read well in JupyterLab typeset on the site too."""

from docutils import nodes
from sphinx.application import Sphinx


def keep_own_tags(app: Sphinx, doctree: nodes.document) -> None:
    r"""Stop Sphinx from wrapping an equation in ``split``, where ``\tag`` is not allowed."""
    for equation in doctree.findall(nodes.math_block):
        if r"\tag" in equation.astext():
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]
            equation["nowrap"] = True
