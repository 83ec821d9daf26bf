"""Prints Storm's unreliability for Galileo files, a line each: python storm_side.py TIME SETTINGS FILE...

It runs in a Python that has `stormpy`. SETTINGS may hold `symmetry`, `modules`, and `minimum` in place of the maximum.
"""

import sys

import stormpy
import stormpy.dft

time, settings, *files = sys.argv[1:]
environment = stormpy.dft.DftEnvironment()
environment.model_builder_environment.use_symmetry_reduction = "symmetry" in settings
environment.analysis_environment.use_modularisation = "modules" in settings
query = stormpy.parse_properties(f'P{"min" if "minimum" in settings else "max"}=? [F<={time} "failed"]')
for file in files:
    try:
        tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(file))
        print("unreliability", stormpy.dft.analyze_dft(tree, query, environment=environment)[0], flush=True)
    except (RuntimeError, stormpy.dft.StormError):
        print("unreliability refused", flush=True)
