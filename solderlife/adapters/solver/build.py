"""Builds ccx with our laws into the cache.

No file of ccx is edited: the linker's --wrap joins our code to it. Every product is renamed into place
when whole, so an interrupted build goes on where it stopped, and a lock makes a second build wait.
"""

import hashlib
import os
import platform
import re
import shutil
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from pathlib import Path

from ..._files import cache_folder, replacing
from ...errors import SolverError
from . import source
from .process import available_cores
from .toolchain import INCLUDES, LIBRARIES, require_toolchain

BuildProgress = Callable[[int, int], None]

_HERE = Path(__file__).parent
_DEFINES = ["-DARCH=Linux", "-DSPOOLES", "-DARPACK", "-DMATRIXSTORAGE", "-DUSE_MT=1"]
# ccx predates the stricter defaults of GCC 14.
_LENIENT = ["-std=gnu17", "-w", "-Wno-implicit-function-declaration", "-Wno-incompatible-pointer-types",
            "-Wno-int-conversion", "-Wno-implicit-int"]  # fmt: skip
_COMPILE_CCX = {
    ".c": ["gcc", "-O2", *_LENIENT, *_DEFINES, *INCLUDES],
    ".f": ["gfortran", "-O2", "-cpp", "-w", "-fallow-argument-mismatch"],
}
_VECTORISING = ["-fno-math-errno", "-fno-trapping-math", "-Wno-psabi"]
_COMPILE_OURS = ["gcc", "-std=gnu11", "-O3", *_VECTORISING, "-fopenmp", *INCLUDES]
# `make sanitize` sets this. Only our C is instrumented, and the executable has its own folder and build id.
_SANITIZED = bool(os.environ.get("SOLDERLIFE_SANITIZE"))
if _SANITIZED:
    _COMPILE_OURS += ["-O1", "-g", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
    # Linked as two shared libraries, the second would not write its reports to a file.
    _COMPILE_OURS += ["-static-libasan", "-static-libubsan"]
_LEFT_OUT = {
    "dgesv.f",  # its reference dgemm and dtrsm would shadow OpenBLAS's
    "mafillmm.c",  # listed in ccx's makefile, but not in its archive
}


def _our_files() -> list[Path]:
    return sorted([*_HERE.rglob("*.[ch]"), *_HERE.rglob("*.f90")])


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@cache
def build_id() -> str:
    """Changes with our C sources or a flag. It is the same on every machine, so that they can share runs."""
    texts = [path.read_text(encoding="utf-8") for path in _our_files()]
    return _digest(source.VERSION, _COMPILE_CCX, _COMPILE_OURS, texts)


def _home() -> Path:
    return cache_folder() / "solver" / platform.machine()


def executable_path() -> Path:
    return _home() / ("sanitized-" * _SANITIZED + build_id()) / "ccx"


def source_archive() -> Path:
    """The verified source of ccx, downloaded now if the cache lacks it."""
    archive = _archive_path()
    source.fetch(archive)
    return archive


def _archive_path() -> Path:
    return _home().parent / f"ccx-{source.VERSION}.tar.bz2"


def install(archive: Path | None = None, progress: BuildProgress | None = None) -> Path:
    """Returns the executable, built now if it is not yet there."""
    if archive:
        source.verify(archive)
        with replacing(_archive_path()) as temporary:
            shutil.copyfile(archive, temporary)
    return _built(executable_path(), _our_files(), progress)


def install_stock() -> Path:
    """The same ccx with none of our code, for tests and benchmarks to compare with."""
    return _built(_home() / f"stock-{_library_id()}" / "ccx", our_files=[], progress=None)


def build_for_wheel(executable: Path) -> None:
    """As `install` builds it, but with SPOOLES inside: its shared library would bring all of MPI into the wheel."""
    libraries = ["-l:libspooles.a" if name == "-lspooles" else name for name in LIBRARIES]
    _built(executable, _our_files(), None, libraries)


def _library_id() -> str:
    return _digest(source.VERSION, _COMPILE_CCX)


def _built(
    executable: Path, our_files: list[Path], progress: BuildProgress | None, libraries: list[str] = LIBRARIES
) -> Path:
    if executable.is_file():
        return executable
    require_toolchain()
    _home().mkdir(parents=True, exist_ok=True)
    from filelock import FileLock  # it brings asyncio, and few commands build

    with FileLock(_home() / "build.lock"):
        # ccx's own objects are kept apart, so that a change to our laws costs seconds.
        library = _home() / f"ccx-{_library_id()}.a"
        if not library.is_file():
            _build_library(source_archive(), library, progress)
        if not executable.is_file():
            _link(library, our_files, libraries, executable)
    return executable


def _tool(command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise SolverError(
            f"the build of ccx failed in {command[0]}:\n{done.stderr[-2000:]}\n"
            "Mend that and run 'solderlife solver install' again; it goes on where it stopped."
        )


def _compile(name: str, folder: Path) -> None:
    product = folder / f"{name}.o"
    if not product.exists():
        with replacing(product) as temporary:
            _tool([*_COMPILE_CCX[Path(name).suffix], "-c", name, "-o", temporary.name], folder)


def _build_library(archive: Path, library: Path, progress: BuildProgress | None) -> None:
    folder = library.with_suffix(".build")
    source.unpack(archive, folder)
    listed = set(re.findall(r"[\w.]+\.[cf]\b", (folder / "Makefile.inc").read_text())) | {f"ccx_{source.VERSION}.c"}
    names = sorted(listed - _LEFT_OUT, key=lambda name: (-(folder / name).stat().st_size, name))
    with ThreadPoolExecutor(available_cores()) as pool:
        try:
            for count, future in enumerate(as_completed(pool.submit(_compile, name, folder) for name in names), 1):
                future.result()
                if progress:
                    progress(count, len(names))
        finally:
            pool.shutdown(cancel_futures=True)
    with replacing(library) as temporary:
        _tool(["ar", "rcs", str(temporary), *(f"{name}.o" for name in names)], folder)
    shutil.rmtree(folder)


def _link(library: Path, our_files: list[Path], libraries: list[str], executable: Path) -> None:
    sources = [path for path in our_files if path.suffix != ".h"]
    code = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    wrapped = sorted(set(re.findall(r"__wrap_(\w+)\(", code)))
    with replacing(executable) as temporary:
        wraps = [f"-Wl,--wrap={name}" for name in wrapped]
        compiler = _COMPILE_OURS if sources else ["gcc"]  # a stock build is never sanitized
        command = [*compiler, *map(str, sources), str(library), *wraps, "-lgfortran", *libraries]
        _tool([*command, "-o", temporary.name], executable.parent)
