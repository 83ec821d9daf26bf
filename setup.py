"""Compiles the kernel where a C compiler exists, and ships `grammars/` and `docs/diagnostics/` inside the package."""

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

KERNEL = [
    Extension(f"hiphops_py.logic.kernel.{name}", [f"hiphops_py/logic/kernel/{name}.py"])
    for name in ("manager", "passes")
]

SHIPPED = {"hiphops_py.grammars": "grammars", "hiphops_py.diagnostics.pages": "docs/diagnostics"}

extensions = cythonize(KERNEL, build_dir="build/cython")
for extension in extensions:
    extension.optional = True  # without a compiler, the same source runs interpreted

setup(
    packages=[*find_packages(include=["hiphops_py*"]), *SHIPPED],
    package_dir=SHIPPED,
    package_data={
        "": ["*.lark", "py.typed"],
        "hiphops_py.diagnostics.pages": ["*.md"],
        "hiphops_py.writers.pdf": ["*.typ"],
        "hiphops_py.writers.report": ["assets/*"],
        "hiphops_py.readers.electronics.catalogs": ["*.yaml"],
    },
    ext_modules=extensions,
)
