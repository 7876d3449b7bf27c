"""A plan with its reasons, for a terminal, a workbook or a page. Start at :func:`explain`.

``call``     solves, and gathers the rest
``trials``   solves again with one thing changed
``limits``   names and changes limits, and tests which of them bind
``reasons``  what more of each limit would buy, and which jobs just missed the cut
``risk``     where the remaining risk lies, by evaluation alone
``wording``  the reasons as tables for reading
``result``   the report, as text, JSON or a file
``page``     the page for a manager, from the template ``page.html``
"""

from .call import explain
from .reasons import Reasons
from .result import Report

__all__ = ["Reasons", "Report", "explain"]
