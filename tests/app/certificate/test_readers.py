"""Every warning and waivable finding in the source opens with a fact that a customer can read."""

import ast
import re

import pytest

from app.certificate.readers import for_customer, for_operator
from resources import FOLDER

# Advice, a worksheet's table, or one of its keys.
NOT_FOR_CUSTOMERS = re.compile(
    r"(^|: )(Check|Choose|Give|Use|Set|Have|Lower|Raise|Take|Read|Type|Add|Redo|Do|Did)\b"
    r"|\b([Yy]ou|your|this form|worksheet|key)\b|\[[a-z]+\]|[a-z]_[a-z]|\b[a-z]{3,}\.[a-z]{3,}"
)


def literal(node):
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.JoinedStr(parts):
            return "".join(map(literal, parts))
        case ast.BinOp(left, _, right):
            return literal(left) + literal(right)
    return "1"


def printable_messages():
    for path in (FOLDER.parent / "core").glob("[mpw]*/**/*.py"):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and call.args:
                name = ast.unparse(call.func)
                waivable = name == "Finding" and "WAIVABLE" in ast.unparse(call)
                if waivable or name.endswith("warnings.append"):
                    yield literal(call.args[0])


def test_no_first_sentence_has_advice_or_a_key():
    # What opens with a whole sentence that is filled in cannot be judged here.
    texts = (text for text in printable_messages() if not re.match(r"(\S+: )?1( [A-Z1]|$)", text))
    facts = [for_customer(text, "net-power") for text in texts]
    assert len(facts) > 25
    assert [fact for fact in facts if NOT_FOR_CUSTOMERS.search(fact)] == []


@pytest.mark.parametrize(
    ("text", "fact"),
    [
        ("gamma.load: It is 0.2, not 0.1. Check it.", "The load's reflection: It is 0.2, not 0.1."),
        ("Meter 1 reads 1.5 mW. Did you mean 15 mW?", "Meter 1 reads 1.5 mW."),
        ("Meter no. 2 (e.g. a diode) is noisy. Zero it.", "Meter no. 2 (e.g. a diode) is noisy."),
    ],
)
def test_the_customer_gets_the_fact_and_the_operator_all_of_it(text, fact):
    assert for_customer(text, "net-power") == fact
    assert for_operator(text, "net-power").startswith(f"{fact} ")
