"""The part of the HTML page in which a person judges a sample of the differences."""

import hashlib
import json
from importlib import resources

from . import survey
from .comparison import Comparison
from .crops import crops_of

_FORM = """<div id="judging"><h3>Which reading of the marked place is right?</h3>
<p class="note">Thirty answers are usually enough. The two readings come in random order.</p>
<div id="question"><small id="place"></small><img id="crop" alt="The scan at this place">
<button id="choice-1"><kbd>1</kbd><span dir="auto"></span></button>
<button id="choice-2"><kbd>2</kbd><span dir="auto"></span></button>
<button id="choice-0"><kbd>0</kbd><span class="none">neither</span></button></div>
<p id="finished" hidden>You have judged the whole sample.</p>
<div aria-live="polite"><p id="verdict" class="verdict"></p><p id="numbers"></p>
<p id="basis" class="note"></p></div>
<button id="back"><kbd>⌫</kbd>Back</button><button id="save">Save the answers</button>
<small>for <code>lineclean compare --answers</code></small>
<p id="unkept" class="alert" hidden>This browser keeps no answers: save them before you go.</p>
<noscript><p class="alert">Judging needs JavaScript.</p></noscript></div>
"""


def judging_html(comparison: Comparison) -> str:
    own, answers = comparison.survey, comparison.answers
    asked = [*dict.fromkeys([*own.judged(answers), *own.sample])]
    if not asked:
        return ""
    crops = crops_of(asked, comparison.scans)
    sample = [
        {
            "id": difference.id,
            "stratum": survey.stratum(difference),
            "stakes": survey.stakes(difference),
            "place": f"{difference.file}, page {difference.page}",
            "crop": crops[difference],
            "before": " ".join(difference.before),
            "after": " ".join(difference.after),
            "order": ["before", "after"][:: 1 if int(difference.id[-1], 16) % 2 else -1],
        }
        for difference in asked
    ]
    everything = "".join(sorted(difference.id for difference in own.differences))
    facts = {
        "schema": survey.SCHEMA,
        "key": f"lineclean-{hashlib.sha256(everything.encode()).hexdigest()}",
        "sample": sample,
        "answers": {difference.id: answers[difference.id] for difference in own.judged(answers)},
        "totals": own.totals,
        "count": len(own.differences),
        "more_words": own.more_words,
        "junk_cost": survey.JUNK_COST,
        "z": survey.Z,
    }
    data = json.dumps(facts).replace("<", "\\u003c")  # so that no word can end the script
    script = resources.files(__package__).joinpath("judging.js").read_text("utf-8")
    data = f'<script type="application/json" id="survey">{data}</script>'
    return f"{_FORM}{data}<script>{script}</script>"
