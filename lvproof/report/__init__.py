"""Writes up verified files: one document tree, and a renderer for each format."""

from lvproof.report.output import render_report, report_names, write_report

__all__ = ["render_report", "report_names", "write_report"]
