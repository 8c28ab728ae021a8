"""No Open-PSA or CSV file crashes its reader, and whatever is read survives conversion."""

import hostile_files
import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import EXAMPLES


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("readers")


@pytest.mark.parametrize(("make", "name"), [(hostile_files.openpsa, "m.xml"), (hostile_files.table, "m.csv")])
@given(data=st.data())
def test_files_made_of_the_formats_words(folder, make, name, data):
    hostile_files.check(make(lambda items: data.draw(st.sampled_from(items))).encode(), folder / name)


@pytest.mark.parametrize("name", ["sprinklers.xml", "booster_parts.csv"])
@given(data=st.data())
def test_damaged_examples(folder, name, data):
    content = (EXAMPLES / name).read_bytes()
    words = st.sampled_from([*hostile_files.WORDS, *hostile_files.CELLS]).map(str.encode)
    for _ in range(data.draw(st.integers(1, 3))):
        start, length = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 12))
        content = content[:start] + data.draw(words | st.binary(max_size=3)) + content[start + length :]
    hostile_files.check(content, folder / name)
