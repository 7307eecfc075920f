"""Shares a load among the tasks of a cluster. Only `datasource` imports Spark itself."""
