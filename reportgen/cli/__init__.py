"""The command line. Each command imports what it needs, so that none waits for another's."""

import gc
import logging
import os
import warnings


def main() -> None:
    prepare_process()
    from reportgen.cli.commands import app
    from reportgen.cli.terminal import prepare_streams

    prepare_streams()
    try:
        # Click's own expansion on Windows would also rewrite `--set` values and names with "$".
        app(prog_name="reportgen", windows_expand_args=False)
    finally:
        gc.freeze()  # spares the interpreter a last sweep of all that was loaded


def prepare_process() -> None:
    """Process-wide choices, which a library has no right to make. Batch workers run it too."""
    # Our matrices are small: threads only slow the start and fight a batch's other workers.
    for library in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
        os.environ[f"{library}_THREADS"] = "1"
    # Imports and page layout make many objects that live to the end.
    gc.set_threshold(100_000, 20, 20)
    if not os.environ.get("REPORTGEN_DEBUG"):
        logging.getLogger().addHandler(logging.NullHandler())
        warnings.simplefilter("ignore")
