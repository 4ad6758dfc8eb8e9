"""Builds the tool with one file of a protocol changed, in seconds and outside the checkout."""

import shlex
import shutil
import subprocess
from pathlib import Path

# Every rule includes these, and they take most of its compile time.
SHARED_HEADERS = ["<algorithm>", "<beegees/extension.hpp>"]


class Builder:
    """A folder's objects go ahead of the libraries, so the linker takes their definitions."""

    def __init__(self, root: Path, build: Path, scratch: Path, folders: list[str]) -> None:
        self.root = root
        self.build = build
        self.scratch = scratch
        commands = subprocess.check_output(["ninja", "-t", "commands", "beegees"], cwd=build)
        self.link = shlex.split(commands.decode().splitlines()[-1].split(" && ")[1])
        self.compiler = [self.link[0], "-std=c++20", "-O1", "-w", f"-I{root}/core/include"]
        header = scratch / "shared.hpp"
        header.write_text("".join(f"#include {name}\n" for name in SHARED_HEADERS))
        subprocess.run([*self.compiler, f"-I{root}", str(header)], check=True)
        for source in (file for folder in folders for file in (root / folder).glob("*.cpp")):
            if not self._compile(source, self._unchanged_object(source), root):
                raise RuntimeError(f"{source} does not compile")

    def build_with(self, file: str, source: str, into: Path) -> Path | None:
        """Returns the executable, or nothing if the changed file does not compile."""
        changed = into / file
        folder = Path(file).parent
        shutil.copytree(self.root / folder, changed.parent)
        changed.write_text(source)
        objects = []
        for unit in sorted(changed.parent.glob("*.cpp")):
            is_affected = unit == changed or changed.suffix == ".hpp"
            output = unit.with_suffix(".o") if is_affected else self._unchanged_object(unit)
            if is_affected and not self._compile(unit, output, into):
                return None
            objects.append(str(output))
        executable = into / "beegees"
        link = [self.link[0], "-fuse-ld=gold", "-Wl,-z,muldefs", *objects, *self.link[1:]]
        link[link.index("-o") + 1] = str(executable)
        subprocess.run(link, cwd=self.build, check=True)
        return executable

    def _unchanged_object(self, source: Path) -> Path:
        return self.scratch / f"{source.parent.name}-{source.stem}.o"

    def _compile(self, source: Path, output: Path, tree: Path) -> bool:
        command = [*self.compiler, "-include", str(self.scratch / "shared.hpp"), f"-I{tree}",
                   f"-I{self.root}", "-c", str(source), "-o", str(output)]
        return subprocess.run(command, stderr=subprocess.DEVNULL, check=False).returncode == 0
