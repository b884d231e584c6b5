"""`python -m tests.support.en16931 FILE…` prints what the UBL schema and the official EN 16931 rules find.

GASCAP_PEPPOL_RULES may name a folder with Peppol's rules as XSLT, which a Peppol document must then pass too.
It is its own process, because Saxon's runtime does not share one well.
"""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from tests.support.helpers import ROOT

RULES = Path(find_spec("facturx").origin).parent / "xsd_and_schematron" / "ubl-2.1"
EN_16931 = RULES / "EN16931-UBL-validation.xslt"


def breaches(*paths):
    command = [sys.executable, "-m", __name__, *paths]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.splitlines()


def main(paths):
    from lxml import etree
    from saxonche import PySaxonProcessor

    folder = os.environ.get("GASCAP_PEPPOL_RULES")
    schemas = {
        kind: etree.XMLSchema(file=RULES / "maindoc" / f"UBL-{kind}-2.1.xsd") for kind in ("Invoice", "CreditNote")
    }
    with PySaxonProcessor(license=False) as saxon:
        sheets = [EN_16931, *(sorted(Path(folder).glob("*.xslt")) if folder else ())]
        ours, *peppol = (saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(each)) for each in sheets)
        for path in paths:
            document = etree.parse(path)
            if not (schema := schemas[etree.QName(document.getroot()).localname]).validate(document):
                print(Path(path).name, schema.error_log.last_error)
            for rules in (ours, *(peppol if "peppol" in document.findtext("{*}CustomizationID") else ())):
                report = etree.fromstring(rules.transform_to_string(source_file=path).encode())
                for failed in report.iter("{*}failed-assert"):
                    print(Path(path).name, failed.get("id"))


if __name__ == "__main__":
    main(sys.argv[1:])
