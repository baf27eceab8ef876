"""Charts. Each takes an optional matplotlib Axes as `ax`, and returns the Axes that it drew on."""

from lifecast.output.charts import *  # noqa: F403
