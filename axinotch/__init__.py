"""Elasto-plastic stress and strain at the root of notched bars. The public names are listed in __init__.pyi."""

import lazy_loader

from axinotch.display import PROVIDERS as _PROVIDERS

_PROVIDERS.update(
    grid="axinotch.views.scene:section_grid",
    scene="axinotch.views.scene:Scene",
    html="axinotch.views.text.html:summary_html",
)

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
