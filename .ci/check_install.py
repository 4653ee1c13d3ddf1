"""Install from a wheel and from git, and build the example with each, away from the checkout."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
PIP = ("-m", "pip", "--quiet", "--disable-pip-version-check")


def run(*command, cwd):
    print("+", *command, flush=True)
    subprocess.run(command, cwd=cwd, check=True)


def main():
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        run(sys.executable, *PIP, "wheel", "--no-deps", CHECKOUT, cwd=folder)
        [wheel] = folder.glob("*.whl")
        venv.create(folder / "venv", with_pip=True)
        scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        python, reportgen = scripts / "python", scripts / "reportgen"

        for requirement, language, style in (
            (wheel, "ru", "paper"),
            (f"git+{CHECKOUT.as_uri()}", "en", "gost"),
        ):
            run(python, *PIP, "install", requirement, cwd=folder)
            run(reportgen, "template", language, "--lang", language, "--example", cwd=folder)
            run(reportgen, "build", f"{language}.xlsx", "--style", style, cwd=folder)
            run(reportgen, "verify", f"{language}.pdf", cwd=folder)
            run(python, *PIP, "uninstall", "--yes", "reportgen", cwd=folder)


if __name__ == "__main__":
    main()
