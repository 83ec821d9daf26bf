"""Simulink models: sections -> diagram -> parts and wires -> components. MATLAB text is never evaluated."""
