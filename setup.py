"""Builds the Cython core. Everything else is in pyproject.toml.

NAADSM_SANITIZE=1 builds it with bounds checks and the address and undefined-behaviour sanitizers.
NAADSM_UNOPTIMISED=1 builds a slow core quickly, for testing the packaging.
"""

import multiprocessing
import os
import sys
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("src/naadsm/_core")
NUMPY = Path(numpy.get_include()).parent
SANITIZE = os.environ.get("NAADSM_SANITIZE") == "1"
BUILD = "build/sanitize" if SANITIZE else "build"
UNOPTIMISED = os.environ.get("NAADSM_UNOPTIMISED") == "1"
# These mostly talk to Python: they take the longest to compile, and hardly any time to run.
GLUE = {"engine", "ledger", "model", "probes", "views"}
JOBS = os.cpu_count() or 1

link_flags = []
if sys.platform == "win32":
    compile_flags = ["/std:c++17", "/EHs"]
else:
    # Without fused multiply-adds a seed gives the same outbreak on x86 and ARM.
    compile_flags = ["-std=c++17", "-ffp-contract=off", "-fno-math-errno", "-Wno-sign-compare"]
    if SANITIZE:
        link_flags = ["-fsanitize=address,undefined"]
        compile_flags += [*link_flags, "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS", "-O1", "-g1"]
    else:
        compile_flags += ["-fno-wrapv", "-g0"]


def optimisation(source: Path) -> list[str]:
    if sys.platform == "win32" or SANITIZE:
        return []
    return ["-O0" if UNOPTIMISED else "-O1" if source.stem in GLUE else "-O3"]


def extension(source: Path) -> Extension:
    uses_numpy_samplers = source.stem == "sampling"
    return Extension(
        f"naadsm._core.{source.stem}",
        [source.as_posix()],
        language="c++",
        include_dirs=[CORE.as_posix(), numpy.get_include()],
        depends=[header.as_posix() for header in sorted(CORE.glob("*.hpp"))],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_2_0_API_VERSION")],
        libraries=["npyrandom", "npymath"] if uses_numpy_samplers else [],
        library_dirs=[str(NUMPY.parent / "random" / "lib"), str(NUMPY / "lib")] if uses_numpy_samplers else [],
        extra_compile_args=compile_flags + optimisation(source),
        extra_link_args=link_flags,
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(CORE.glob("*.pyx"))],
        build_dir=f"{BUILD}/cython",
        # Where processes are spawned, each would run this script again.
        nthreads=JOBS if multiprocessing.get_start_method() == "fork" else 0,
        include_path=["src"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": JOBS}, "build": {"build_base": BUILD}},
)
