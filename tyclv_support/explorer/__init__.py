"""The explorer: its controls, which the site's page shares, and its panel in JupyterLab."""
