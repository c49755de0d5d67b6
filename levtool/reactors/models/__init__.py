"""The kinds of reactor. A new kind is one file here, and one line in MODELS."""

from levtool.reactors.models.base import ReactorModel
from levtool.reactors.models.plug_flow import Batch, PackedBed, PlugFlow
from levtool.reactors.models.stirred_tank import StirredTank

MODELS: dict[str, ReactorModel] = {
    "cstr": StirredTank(),
    "pfr": PlugFlow(),
    "pbr": PackedBed(),
    "batch": Batch(),
}
SYNONYMS = {"mfr": "cstr"}
