"""Back ends. They sort and format; every figure comes from the analysis, so that all reports agree."""
