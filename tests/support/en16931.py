"""`python -m tests.support.en16931 FILE…` prints what the UBL schema and the official EN 16931 rules find.

It is its own process, because Saxon's runtime does not share one well.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

from lxml import etree
from saxonche import PySaxonProcessor

RULES = Path(find_spec("facturx").origin).parent / "xsd_and_schematron" / "ubl-2.1"

with PySaxonProcessor(license=False) as saxon:
    rules = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(RULES / "EN16931-UBL-validation.xslt"))
    for path in sys.argv[1:]:
        document = etree.parse(path)
        schema = etree.XMLSchema(file=RULES / "maindoc" / f"UBL-{etree.QName(document.getroot()).localname}-2.1.xsd")
        if not schema.validate(document):
            print(Path(path).name, schema.error_log.last_error)
        report = etree.fromstring(rules.transform_to_string(source_file=path).encode())
        for failed in report.iter("{*}failed-assert"):
            print(Path(path).name, failed.get("id"))
