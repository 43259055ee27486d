import json

import pytest

from tests.support.files import ROSTER
from tests.support.processes import json_lines, parassist


@pytest.mark.slow
def test_evaluate_counts_a_false_par(tmp_path):
    labels = [
        {"text": "Engine 6 PAR", "reports": [{"kind": "par", "unit": "Engine 6"}]},
        {"text": "Engine 6 PAR", "reports": [{"kind": "no_par", "unit": "Engine 6"}]},
        {"text": "Mayday", "reports": [{"kind": "mayday"}]},
    ]
    (tmp_path / "labels.jsonl").write_text("\n".join(map(json.dumps, labels)))
    (score,) = json_lines(parassist("evaluate", tmp_path, "--roster", ROSTER, "--json"))
    shares = {
        name: (score[name]["count"], score[name]["of"])
        for name in ("replies", "trouble", "maydays", "false_par")
    }
    assert shares == {"replies": (1, 2), "trouble": (0, 1), "maydays": (1, 1), "false_par": (1, 3)}
