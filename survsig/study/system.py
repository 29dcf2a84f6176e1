"""The system of a study file."""

from fractions import Fraction
from typing import Any

from survsig.errors import listing
from survsig.io.fault_trees.read import TREE_READERS, read_fault_tree, tree_format
from survsig.io.systems import read_system
from survsig.structure.system import System
from survsig.study.blocks import read_blocks
from survsig.study.models import StudyModel
from survsig.study.phases import read_phases
from survsig.study.schema import Sources, StudyTable
from survsig.util.files import read_text

_NETWORK_KEYS = {
    "terminals": (list, str), "failing": (str,), "types": (dict, str), "simplify": (bool,), "both_ends": (str,),
}  # fmt: skip
_TREE_KEYS = {"types": (dict, str), "top": (str,), "format": (str,), "encoding": (str,)}
_FILE_KEYS = {
    **_NETWORK_KEYS, **_TREE_KEYS, "directed": (bool,), "header": (bool,), "ends": (list,), "efficiency": (int, float),
    **dict.fromkeys(("node_names", "lengths", "sheet", "types_sheet"), (str,)),
    "out_of_service": (dict,), "ignore": (list, str),
}  # fmt: skip
_GATE_KEYS = {"types": (dict,), "top": (str,), "house_events": (dict,)}


def read_study_system(
    table: StudyTable, sources: Sources, with_models: bool
) -> tuple[System, dict[str, StudyModel] | None]:
    """``with_models`` asks for those of a fault tree's own file."""
    if "phases" in table:
        return read_phases(table, lambda phase: read_study_system(phase, sources, with_models=False)[0]), None
    table.allow("formula", "gates", "blocks", "phases", "file", "types_file", *_FILE_KEYS, *_GATE_KEYS)
    kind = table.one_of("formula", "file", "gates", "blocks")
    if kind == "formula":
        table.allow(kind, *_NETWORK_KEYS)
        return System.from_formula(table.get(kind, str), **table.present(_NETWORK_KEYS)), None
    if kind == "blocks":
        table.allow(kind, "types")
        return System.from_blocks(read_blocks(table), table.get("types", dict, default=None)), None
    if kind == "gates":
        table.allow(kind, *_GATE_KEYS)
        return System.from_fault_tree(table.get(kind, dict), **table.present(_GATE_KEYS)), None
    table.allow(kind, "types_file", *_FILE_KEYS)
    file, options, models = table.get(kind, str), table.present(_FILE_KEYS), None
    if with_models and _is_tree(sources, file, options):
        table.allow(kind, *_TREE_KEYS)
        tree = read_fault_tree(sources.found(file), **options)
        system, models = (
            tree.system,
            {name: StudyModel(own, _from_tree(own)) for name, own in tree.models.items()},
        )
        sources.note_unit(file, tree._time_unit)
    else:
        if "types_file" in table:
            options["types"] = sources.found(table.get(table.one_of("types_file", "types"), str))
        system = read_system(sources.found(file), **options)
    sources.note(file, _described(system))
    if "types_file" in table:
        sources.note(table.get("types_file", str), f"the types {listing(system.types)}")
    return system, models


def _from_tree(model: Any) -> str:
    if isinstance(model, Fraction):
        return f"Has failed with probability {float(1 - model):g}, by the tree's file"
    return f"A lifetime with mean {model.mean():.6g}, by the tree's file"


def _is_tree(sources: Sources, file: str, options: dict[str, Any]) -> bool:
    if "format" in options or file.lower().endswith((".xlsx", ".csv", ".tsv")):
        return options.get("format") in TREE_READERS
    return tree_format(read_text(sources.found(file), options.get("encoding")), file) is not None


def _described(system: System) -> str:
    if (graph := system._graph) is None:
        return f"a fault tree of {len(system.components):,} basic events"
    kind = "directed links" if graph.directed else "links"
    return f"{len(graph.nodes):,} nodes and {len(graph.links):,} {kind}, of which {len(system.components):,} can fail"
