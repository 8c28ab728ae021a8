"""A template with no instance is checked for the faults that every instance would have, and for no others."""

import pytest

from relang.formats.loading import read_text
from relang.semantics.elaborate import examine

SOUND = """
component bus: reliability(0.9)
template Unit(rate, supply) { component x: exponential(rate); block works = series(x, supply) }
template Idle(n, k, rate, supply, spares, other, span) {
  param share = rate / n
  house out = n > 2
  component unit[1..n]: Unit(share * 2, supply)
  component same: Unit(rate, other.x)
  component valve[1..2]: reliability(0.9)
  for i in 1..n-1 {
    param wear[i] = rate * i
    component seal[i]: exponential(wear[i])
    block pair[i] = parallel(unit[i], unit[i + 1].x, spares[i], seal[i])
  }
  for i in 1..k { block either = series(bus) }
  for i in 1..1-k { block either = series(supply) }
  block mesh = network { junction j; start -> supply -> j; for i in 1..n { j -> end via unit[i] } }
  block works = kofn(k, pair[*], spares[*], mesh, out, either, same, valve[k])
  common_cause valves(valve[*]): beta_factor(rate * span)
  require reliability(supply, span) > reliability(span)
}
"""


def codes(text):
    return [each.code for each in examine(read_text(text)).diagnostics]


def test_unknown_arguments_are_no_fault():
    assert codes(SOUND) == []


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("component a: reliabilty(n)", "E0209"),
        ("component a: reliability(98)", "E0735"),
        ("event a; block b = a or n", "E0401"),
        ("for i in 1..n { block b[i] = series(typo[i]) }", "E0203"),
        ("gate a = b; gate b = a", "E0402"),
        ("component a: T(n)", "E0502"),
        ("event a; require reliability(a) > 1 h", "E0302"),
    ],
)
def test_faults_are_found(body, code):
    assert codes(f"template T(n) {{ {body} }}") == [code]
