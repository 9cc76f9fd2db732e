"""What `analyse` and `manage` compute, one study to a file, and the sentences and tables made from the results."""

from .advice import DESCRIBED, advice, strategy_table, threshold_table
from .levers import Levers
from .results import SCALARS
from .summaries import outlook, overview

__all__ = ["DESCRIBED", "SCALARS", "Levers", "advice", "outlook", "overview", "strategy_table", "threshold_table"]
