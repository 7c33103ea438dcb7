import json

import pytest


@pytest.fixture
def notebook():
    """A notebook without ids, tags or metadata. A cell is its source, or a dict."""

    def notebook(*cells):
        cells = [{"cell_type": "code"} | (c if isinstance(c, dict) else {"source": c}) for c in cells]
        return json.dumps({"cells": cells, "nbformat": 4, "nbformat_minor": 4}).encode()

    return notebook
