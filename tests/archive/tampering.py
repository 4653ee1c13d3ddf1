"""Editing a report as someone with a PDF library could."""

import hashlib
import io
import json

import pypdf


def attachment(pdf, name):
    return pypdf.PdfReader(io.BytesIO(pdf)).attachments[name][0]


def edited(pdf, change, incremental=False):
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    writer = pypdf.PdfWriter(reader, incremental=incremental)
    change(writer)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def with_files(pdf, files, incremental=False):
    def change(writer):
        for file in writer.attachment_list:
            if file.alternative_name in files:
                file.pdf_object["/EF"]["/F"].set_data(files[file.alternative_name])

    return edited(pdf, change, incremental)


def forged_files(pdf, change_result=dict, **manifest_values):
    """A changed result, and a manifest with its right checksum."""
    result = json.loads(attachment(pdf, "result.json"))
    change_result(result)
    content = json.dumps(result).encode()
    manifest = json.loads(attachment(pdf, "manifest.json"))
    manifest.update(result_sha256=hashlib.sha256(content).hexdigest(), **manifest_values)
    return {"result.json": content, "manifest.json": json.dumps(manifest).encode()}


def lower_the_risk(result):
    result["variants"]["element"]["R"] = 1.5
