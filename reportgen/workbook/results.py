"""The results workbook: the report's tables and curves as numbers, with native charts."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from reportgen.model.edition import Edition
from reportgen.model.names import NONE_MEETS, PUBLISHED_CAVEAT, VARIANT_NAMES, YES_NO
from reportgen.model.text import Language, Text
from reportgen.model.version import VERSION
from reportgen.workbook.results_charts import HEIGHT_CM, draw
from reportgen.workbook.results_economics import economics_tables
from reportgen.workbook.results_mark import KEYWORD
from reportgen.workbook.results_system import SystemTables
from reportgen.workbook.results_tables import (
    Column,
    Label,
    Table,
    Value,
    as_rate,
    as_time,
    columns,
    joined,
)

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NARROWEST, _WIDEST = 16, 70
_ROWS_PER_CHART = 2 * HEIGHT_CM + 1


def results_bytes(edition: Edition) -> bytes:
    """The same edition gives the same bytes."""
    language = edition.language
    book = Workbook()
    charts_sheet = book.active
    charts_sheet.title = Text("Графики", "Charts")[language]
    charts_sheet.sheet_view.showGridLines = False
    row = 1
    for table in _tables(edition):
        sheet = book.create_sheet(table.sheet[language])
        filled = [c for c in table.columns if any(value is not None for value in c.values)]
        _fill(sheet, filled, language)
        for chart in table.charts:
            charts_sheet.add_chart(draw(chart, sheet, filled, language), f"A{row}")
            row += _ROWS_PER_CHART
    book.move_sheet(charts_sheet, 2)
    charts_sheet.sheet_view.tabSelected = False
    for sheet in book:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0

    book.properties.creator = f"reportgen {VERSION}"
    book.properties.keywords = KEYWORD
    issued = datetime.datetime.combine(edition.issued, datetime.time())
    book.properties.created = book.properties.modified = issued
    return _without_clock(book)


def _tables(edition: Edition) -> Iterator[Table]:
    headings = Text("Показатель", "Item"), Text("Значение", "Value")
    facts = [fact for fact in _facts(edition) if fact[1] is not None]
    yield Table(Text("Сводка", "Summary"), columns(headings, facts))
    study, results, curves = edition.study, edition.results.system, edition.curves.system
    if study.system and results and curves:
        yield from SystemTables(study, study.system, results, curves)
    if study.devices:
        yield from economics_tables(edition)


def _facts(edition: Edition) -> Iterator[tuple[Label, Value]]:
    study, results = edition.study, edition.results.system
    yield Text("Название", "Title"), study.imprint.title
    if study.system and results:
        best, unit = results.recommended, study.imprint.loss_unit
        yield Text("Рекомендуется", "Recommended"), VARIANT_NAMES[best] if best else NONE_MEETS
        yield joined(Text("Риск R", "Risk R"), unit), results.variants[best].R if best else None
        yield joined(Text("Допустимый риск [R]", "Allowed risk [R]"), unit), results.allowed_risk
        required = study.system.required_reliability
        yield Text("Требуемая надёжность", "Required reliability"), required
        yield as_time(Text("Время работы t", "Mission time t"), study), study.system.mission_time
        yield as_rate("λc", study), results.system_rate
        if "cheapest" in results.variants:
            proof = results.cheapest_proof
            yield Text("Минимум стоимости доказан", "Lowest cost proved"), proof.proved
            yield Text("Нижняя граница стоимости", "Lower bound of cost"), proof.cost_lower_bound
        if "general_published" in results.variants:
            yield Text("Примечание", "Note"), PUBLISHED_CAVEAT
    for warning in study.warnings:
        yield Text("Предупреждение", "Warning"), warning.describe(edition.language)
    yield Text("Исходный файл", "Source file"), edition.source_name
    yield "SHA-256", edition.source_sha256
    for label, value in edition.overrides:
        yield "--set", f"{label}={value}"
    yield Text("Дата расчёта", "Calculated on"), edition.issued
    yield Text("Программа", "Program"), f"reportgen {VERSION}"


def _fill(sheet: Worksheet, filled: Sequence[Column], language: Language) -> None:
    wrapped = Alignment(wrap_text=True, vertical="top", horizontal="left")
    for index, column in enumerate(filled, 1):
        values = [_plain(value, language) for value in (column.heading, *column.values)]
        longest = max((len(value) for value in values[1:] if isinstance(value, str)), default=0)
        width = min(max(longest + 3, _NARROWEST), _WIDEST)
        sheet.column_dimensions[get_column_letter(index)].width = width
        for row, value in enumerate(values, 1):
            cell = sheet.cell(row, index, value)
            if isinstance(value, str):
                cell.data_type = "s"  # else "=…" would be a formula and "#N/A" an error
                if value.startswith(("=", "+", "-", "@")):
                    cell.quotePrefix = True  # and it stays text when edited
            if longest > _WIDEST // 2:
                cell.alignment = wrapped
    for cell in sheet[1]:
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.fill = PatternFill("solid", fgColor="DDEBF7")
        cell.alignment = Alignment(wrap_text=True, horizontal="center", vertical="center")
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"


def _plain(value: Value, language: Language) -> float | str | datetime.date | None:
    if isinstance(value, bool):
        value = YES_NO[value]
    if isinstance(value, Text):
        value = value[language]
    return _NOT_XML.sub(" ", value) if isinstance(value, str) else value


def _without_clock(book: Workbook) -> bytes:
    """`Workbook.save` would stamp the properties and every zip member with the present time."""
    stamped, plain = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(stamped, "w")).save()
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(plain, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return plain.getvalue()
