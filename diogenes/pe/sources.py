"""The user's Verilog, as the slang compiler reads it. The same files are parsed once a run."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from diogenes.common.errors import InputError, suggest
from diogenes.common.text import read_text
from diogenes.pe.lookup import find_header_folder, reading_order
from diogenes.pe.overrides import probe_module, verilog_overrides

_log = logging.getLogger(__name__)
_VERILOG_2005 = '`begin_keywords "1364-2005" {}\n`end_keywords\n'
_FIXES = {
    "CouldNotOpenIncludeFile": "name the folder that holds it under `include`",
    "UnknownDirective": "give the macro under `defines`, or list the file that defines it",
    "UnknownModule": "list the file that defines it; for a cell or memory of your own flow, an "
    "empty module with its ports will do",
    "UnknownPackage": "list the file that defines it",
    "UnknownClassOrPackage": "list the file that defines it",
    "UnknownInterface": "list the file that defines it",
}
# Verilator takes this without a word.
_TOLERATED = ("AssignToNet",)
_latest: dict[object, "Sources"] = {}


class Place(NamedTuple):
    file: Path
    line: int


def read_sources(
    files: Sequence[Path], defines: Mapping[str, str] | None = None, include: Sequence[Path] = ()
) -> "Sources":
    """Raise InputError at the first syntax error."""
    texts = {path.resolve(): read_text(path) for path in files}
    folders = [folder.resolve() for folder in include]
    key = (tuple(texts.items()), tuple((defines or {}).items()), tuple(folders))
    known = _latest.get(key)
    if not known or any(_bytes(path) != text for path, text in known.headers.items()):
        _latest.clear()
        _latest[key] = Sources(texts, defines or {}, folders)
    return _latest[key]


def _code(problem: Any) -> str:
    return re.sub(r".*\(|\)", "", str(problem.code))


def _bytes(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None


class Sources:
    """`given` are the files as listed, and `texts` those that are read, in reading order.

    `old_style` ones use a keyword of SystemVerilog as a name, and are read as Verilog-2005.
    `include` has the folders in which headers are looked for, after that of the including file.
    `defines` is Verilog that comes before them all.
    """

    def __init__(
        self, texts: Mapping[Path, str], defines: Mapping[str, str], include: Sequence[Path]
    ) -> None:
        self.given = tuple(texts)
        self.defines = "".join(f"`define {name} {value}\n" for name, value in defines.items())
        self.texts = {path: texts[path] for path in reading_order(texts)}
        self.include = list(dict.fromkeys((*include, *(path.parent for path in texts))))
        self.old_style: set[Path] = set()
        self._compilations: list[Any] = []  # a symbol lives only as long as its compilation
        self._parse()
        while self._find_header() or self._drop_included():
            self._parse()
        self._read_old_style()
        self._refuse_errors(self.tree.diagnostics)
        self.headers = {path: path.read_bytes() for path in self._included()}

    @cached_property
    def modules(self) -> tuple[str, ...]:
        names = (name for name, node in self.declarations if node.kind.name == "ModuleDeclaration")
        return tuple(dict.fromkeys(names))

    @property
    def members(self) -> list[Any]:
        """The syntax of all that stands outside modules, and of the modules themselves."""
        root = self.tree.root
        return list(root.members) if root.kind.name == "CompilationUnit" else [root]

    @property
    def declarations(self) -> list[tuple[str, Any]]:
        """Each module, interface and package, with its syntax."""
        kinds = ("ModuleDeclaration", "InterfaceDeclaration", "PackageDeclaration")
        return [(m.header.name.valueText, m) for m in self.members if m.kind.name in kinds]

    def place(self, location: Any) -> Place:
        """Where the user wrote this, or used the macro that made it."""
        location = self.manager.getFullyExpandedLoc(location)
        return Place(self.file_of(location.buffer), self.manager.getLineNumber(location))

    def file_of(self, buffer: Any) -> Path:
        return Path(self.manager.getFullPath(buffer)).resolve()

    def parsed_bytes(self, path: Path) -> bytes:
        """The bytes that the offsets of locations count."""
        if path not in self.texts:
            return self.headers[path]
        text = self.texts[path]
        return (_VERILOG_2005.format(text) if path in self.old_style else text).encode()

    def elaborate(self, top: str, parameters: Mapping[str, str] | None = None) -> Any:
        """The instance of this module. A parameter is a number, a text, a type or an expression."""
        if top not in self.modules:
            fix = suggest(top, self.modules) if self.modules else "list the file that defines it"
            raise InputError(f"there is no module {top!r}", fix, self.given[0])
        values, types = dict[str, str](), dict[str, str]()
        if parameters:
            draft = self._instance(top)
            values, types = verilog_overrides(draft, parameters, self.place(draft.location))
        if types:
            probe = self._instance("diogenes_probe", source=probe_module(draft, values | types))
            instance = probe.body.find(top)
        else:
            instance = self._instance(top, values)
        self._refuse_errors(self._compilations[-1].getAllDiagnostics())
        for name in _unset_parameters(instance):
            cause = f"the parameter {name!r} of {top} has no value"
            raise InputError(cause, "give it under `parameters`", *self.place(instance.location))
        return instance

    def _instance(self, top: str, values: Mapping[str, str] | None = None, source: str = "") -> Any:
        import pyslang
        from pyslang import ast, syntax

        options, flags = ast.CompilationOptions(), ast.CompilationFlags
        options.topModules = {top}
        options.paramOverrides = [f"{name}={value}" for name, value in (values or {}).items()]
        options.defaultTimeScale = pyslang.TimeScale.fromString("1ns/1ps")
        # What Icarus, Verilator or yosys let pass.
        options.flags = (
            flags.AllowUseBeforeDeclare
            | flags.AllowTopLevelIfacePorts
            | flags.AllowInvalidTop
            | flags.AllowMergingAnsiPorts
            | flags.AllowHierarchicalConst
            | flags.RelaxEnumConversions
            | flags.RelaxStringConversions
        )
        compilation = ast.Compilation(pyslang.Bag([options]))
        compilation.addSyntaxTree(self.tree)
        if source:
            compilation.addSyntaxTree(syntax.SyntaxTree.fromText(source, self.manager))
        self._compilations.append(compilation)
        return compilation.getRoot().topInstances[0]

    def _parse(self) -> None:
        import pyslang
        from pyslang import parsing, syntax

        self.manager = pyslang.SourceManager()
        self.manager.setDisableProximatePaths(True)
        options = parsing.PreprocessorOptions()
        options.additionalIncludePaths = list(map(str, self.include))
        self.buffers = {
            path: self.manager.assignText(str(path), self.parsed_bytes(path).decode())
            for path in self.texts
        }
        # As text and not as options, so that a file can define a macro anew, as in other tools.
        buffers = [self.manager.assignText(self.defines), *self.buffers.values()]
        self.tree = syntax.SyntaxTree.fromBuffers(buffers, self.manager, pyslang.Bag([options]))

    def _included(self) -> list[Path]:
        entries = self.tree.getIncludeDirectives()
        return [self.file_of(entry.buffer.id) for entry in entries if entry.buffer.id]

    def _find_header(self) -> bool:
        for problem in self.tree.diagnostics:
            if _code(problem) == "CouldNotOpenIncludeFile":
                name, file = str(problem.args[0]), self.place(problem.location).file
                folder = find_header_folder(name, file, self.given)
                if folder and folder not in self.include:
                    _log.warning("%s: took %s from %s; `include` can say so", file, name, folder)
                    self.include.append(folder)
                    return True
        return False

    def _drop_included(self) -> bool:
        """A listed file that another includes would declare its modules twice."""
        places = Counter(
            (name, self.place(node.header.name.location)) for name, node in self.declarations
        )
        twice = {place.file for (_, place), count in places.items() if count > 1}
        dropped = twice.intersection(self._included(), self.texts)
        self.texts = {path: text for path, text in self.texts.items() if path not in dropped}
        return bool(dropped)

    def _read_old_style(self) -> None:
        """Each .v file with an error is tried as Verilog-2005, and stays so if that mends it."""
        while (file := self._first_bad_file()) and file.suffix == ".v" and file in self.texts:
            first_error = self._errors(self.tree.diagnostics)[0].location
            line = self.place(first_error).line
            if file in self.old_style:
                return
            self.old_style.add(file)
            self._parse()
            errors = self._errors(self.tree.diagnostics)
            if self._first_bad_file() == file and self.place(errors[0].location).line <= line:
                self.old_style.remove(file)
                self._parse()
                return

    def _first_bad_file(self) -> Path | None:
        """The listed file in which, or in whose headers, the first error lies."""
        for problem in self._errors(self.tree.diagnostics):
            location = self.manager.getFullyExpandedLoc(problem.location)
            while self.manager.isIncludedFileLoc(location):
                location = self.manager.getIncludedFrom(location.buffer)
            return self.file_of(location.buffer)
        return None

    @staticmethod
    def _errors(problems: Iterable[Any]) -> list[Any]:
        return [p for p in problems if p.isError() and _code(p) not in _TOLERATED]

    def _refuse_errors(self, problems: Iterable[Any]) -> None:
        import pyslang

        for problem in self._errors(problems):
            cause = pyslang.DiagnosticEngine(self.manager).formatMessage(problem)
            place = self.place(problem.location) if problem.location else None
            if not place or not place.file.is_file():
                raise InputError(cause, "correct `parameters` or `defines`")
            raise InputError(cause, _FIXES.get(_code(problem), "correct the Verilog"), *place)


def _unset_parameters(instance: Any) -> list[str]:
    return [
        parameter.name
        for parameter in instance.body.parameters
        if (
            parameter.targetType.type if parameter.kind.name == "TypeParameter" else parameter.type
        ).isError
    ]
