import hashlib
import re
import subprocess
import tarfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from solderlife import InputError, SolverError
from solderlife.adapters.solver import build, source, toolchain


def test_an_archive_with_another_checksum_is_refused(tmp_path):
    (tmp_path / "ccx.tar.bz2").write_bytes(b"not ccx")
    with pytest.raises(InputError, match="checksum"):
        build.install(tmp_path / "ccx.tar.bz2")


def test_missing_packages_are_named_with_their_command(monkeypatch):
    monkeypatch.setitem(toolchain._HEADER_AND_LIBRARY, "libspooles-dev", ("absent.h", "spooles"))
    with pytest.raises(SolverError, match=r"apt-get install libspooles-dev$"):
        toolchain.require_toolchain()


def test_two_builds_at_once_give_one_working_executable(tmp_path, monkeypatch, ccx):
    monkeypatch.setenv("SOLDERLIFE_CACHE", str(tmp_path / "new"))
    home = build.executable_path().parents[1]
    home.mkdir(parents=True)
    for library in ccx.parents[1].glob("ccx-*.a"):
        (home / library.name).symlink_to(library)
    with ThreadPoolExecutor(2) as pool:
        (executable,) = set(pool.map(lambda _: build.install(), range(2)))
    assert "Version 2.23" in subprocess.run([executable, "-v"], capture_output=True, text=True, env={}).stdout
    assert [path.name for path in executable.parent.iterdir()] == ["ccx"]


def test_an_interrupted_build_goes_on_where_it_stopped(tmp_path):
    names = [f"f{k}.c" for k in range(40)]
    (tmp_path / "src").mkdir()
    for name in (*names, f"ccx_{source.VERSION}.c"):
        (tmp_path / "src" / name).write_text(f"int {name[:3].strip('.')};")
    (tmp_path / "src/Makefile.inc").write_text(" ".join(names))
    with tarfile.open(tmp_path / "small.tar", "w") as archive:
        archive.add(tmp_path / "src", "ccx/src")

    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build._build_library(tmp_path / "small.tar", tmp_path / "lib.a", interrupt)
    kept = {path: path.stat().st_ino for path in (tmp_path / "lib.build").glob("*.o")}
    assert len(kept) >= 3
    assert not (tmp_path / "lib.a").exists()

    def untouched(done, total):
        assert all(path.stat().st_ino == inode for path, inode in kept.items())

    build._build_library(tmp_path / "small.tar", tmp_path / "lib.a", untouched)
    assert len(subprocess.run(["ar", "t", tmp_path / "lib.a"], capture_output=True).stdout.split()) == 41


def test_the_source_comes_from_the_first_origin_that_has_the_right_file(tmp_path, monkeypatch):
    """The mirrors are folders: one has moved on to another version, and one serves a changed file."""
    for mirror, content in (("changed", b"another"), ("sound", b"the source")):
        pool = tmp_path / mirror / "pool/main/c/calculix-ccx"
        pool.mkdir(parents=True)
        (pool / source._DEBIAN_NAME).write_bytes(content)
    mirrors = [(f"copy:{tmp_path / name}/", "main") for name in ("moved-on", "changed", "sound")]
    monkeypatch.setattr(source, "CHECKSUM", hashlib.sha256(b"the source").hexdigest())
    monkeypatch.setattr(source, "UPSTREAM", (tmp_path / "author").as_uri())
    monkeypatch.setattr(source, "_mirrors", lambda: mirrors)
    if source._APT_HELPER.exists():
        source.fetch(tmp_path / "from-mirror")
        assert (tmp_path / "from-mirror").read_bytes() == b"the source"

    mirrors.pop()
    (tmp_path / "author").write_bytes(b"another")
    with pytest.raises(SolverError, match=r"(?s)moved-on.*changed.*author: its checksum is wrong.*--source FILE"):
        source.fetch(tmp_path / "from-author")
    assert not (tmp_path / "from-author").exists()
    (tmp_path / "author").write_bytes(b"the source")
    source.fetch(tmp_path / "from-author")
    assert (tmp_path / "from-author").read_bytes() == b"the source"


def arguments_in(text):
    """The type and name of each argument, without the lengths of texts that Fortran passes last."""
    found = [re.fullmatch(r"(.*?)(\w*?)_?", argument.strip()).groups() for argument in text.split(",")]
    typed = [("".join(kind.replace("ITG", "int").replace("const", "").split()), name) for kind, name in found]
    return [(kind, name) for kind, name in typed if kind not in ("size_t", "")]


def arguments_in_ccx(folder, routine):
    if not routine.endswith("_"):
        text = re.sub(r"(?s)/\*.*?\*/", "", (folder / f"{routine}.c").read_text("latin-1"))
        return arguments_in(re.search(rf"\b{routine} *\(([^;{{]*?)\)\s*{{", text)[1])
    command = [*build._COMPILE_CCX[".f"], "-fsyntax-only", "-fc-prototypes-external", f"{routine[:-1]}.f"]
    prototypes = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return arguments_in(re.search(rf"\b{routine} \((.*?)\);", prototypes, re.S)[1])


def test_every_routine_of_ccx_that_we_wrap_or_call_has_the_arguments_of_its_source(tmp_path):
    """The linker checks names alone, so a list that is one argument off would read the wrong arrays."""
    source.unpack(build.source_archive(), tmp_path)
    files = [str(path) for path in build._our_files() if path.suffix == ".c" and "link" in path.parts]
    expanded = subprocess.run([*build._COMPILE_OURS, "-E", "-P", *files], capture_output=True, text=True, check=True)
    declared = set(re.findall(r"\bvoid \*?(?:__real_|__wrap_)?(\w+) ?\(([^()]*)\)", expanded.stdout))
    checked = set()
    for routine, arguments in sorted(declared):
        if (tmp_path / (f"{routine[:-1]}.f" if routine.endswith("_") else f"{routine}.c")).is_file():
            assert arguments_in(arguments) == arguments_in_ccx(tmp_path, routine), routine
            checked.add(routine)
    of_libraries = {"pthread_create", "pthread_join", "_gfortran_st_write"}
    of_ccx = set(re.findall(r"__wrap_(\w+)", expanded.stdout)) - of_libraries
    assert checked >= of_ccx | {"mechmodel_", "shape8h_", "spooles"}
