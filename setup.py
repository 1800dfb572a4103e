"""Compile the Cython modules.

ETSCHED_BOUNDSCHECK=1 checks every array index. ETSCHED_COMPILE=0 compiles nothing, for an editable
install whose modules come from `build_ext --inplace`: unlike pip, that keeps what has not changed.
"""

import os
import platform
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("ETSCHED_BOUNDSCHECK", "0") not in ("", "0")
BUILD = "build/checked" if CHECKED else "build/fast"
WORKERS = min(os.cpu_count() or 1, 16)  # each is a process, and Cython starts them all at once
# Without contraction to fused multiply-adds, every processor rounds alike.
FLAGS = [] if os.name == "nt" else ["-g0", "-ffp-contract=off"]
if FLAGS and sys.maxsize < 2**32 and platform.machine() in ("i386", "i586", "i686", "x86_64"):
    FLAGS += ["-msse2", "-mfpmath=sse"]  # and so does 32-bit x86, without its 80-bit registers
# Cython generates its memoryview support once, as this module, instead of in every module.
SHARED = "etsched._core._memoryview"

# No inner loop runs in these, and -O1 takes half the time.
GLUE = {SHARED, "etsched._core.interface"}


def extension(name, source):
    level = "-O1" if name in GLUE else "-O3"
    return Extension(name, [source], extra_compile_args=[level, *FLAGS] if FLAGS else [])


def modules():
    sources = {
        ".".join(path.with_suffix("").parts): path.as_posix()
        for path in sorted(Path("etsched").rglob("*.pyx"))
    }
    sources[SHARED] = "etsched/_core/_memoryview.c"
    return cythonize(
        [extension(name, source) for name, source in sources.items()],
        build_dir=BUILD,
        nthreads=WORKERS,
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    )


if __name__ == "__main__":  # Cython's workers may import this file
    setup(
        ext_modules=[] if os.environ.get("ETSCHED_COMPILE") == "0" else modules(),
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": WORKERS}},
    )
