"""Stage 5: statements to reports, and the reports of one transmission made to agree."""
