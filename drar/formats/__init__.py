"""Builds a request from an airline's own files: tables, BTS on-time records and IATA SSIM.

The names below are public. The modules are not, and the data runs through them in order:

    text       bytes to lines: encodings, archives (`unpacking`) and sheets (`workbooks`)
    template   the workbook that needs no guessing, from one declaration of its tables
    tables     lines to rows of named cells, by a layout that is guessed or in a `mapping`;
               and the reading that shows them
    values     a cell to a code, a date or a time
    flights    rows and SSIM records to `legs`
    rules      rows to tails, turn times, checks, slots, hangars, tasks, end positions, duties,
               itineraries and curves
    assembly   legs and rules to the parts of a request, also a live one; `whole` has their order
    importing  all of that, in one call
    writing    and back: a result's new times into an SSIM file
"""

from drar.formats.importing import import_request
from drar.formats.options import ReadOptions
from drar.formats.template.workbook import template_workbook
from drar.formats.writing.ssim import RetimedSsim, retime_ssim
from drar_documents.imports.files import FileError, InputFile
from drar_documents.imports.imported import Imported
from drar_documents.imports.mapping import Column, Layout, Mapping
from drar_documents.imports.readings import FileReading

__all__ = [
    "Column",
    "FileError",
    "FileReading",
    "Imported",
    "InputFile",
    "Layout",
    "Mapping",
    "ReadOptions",
    "RetimedSsim",
    "import_request",
    "retime_ssim",
    "template_workbook",
]
