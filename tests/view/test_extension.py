import pytest
from sphinx.errors import ConfigError

from _ext.book.execution import fingerprint
from _ext.book.launch import binder_address, colab_address


@pytest.mark.parametrize(
    "repository",
    ["ada/course", "https://github.com/ada/course/", "https://github.com/ada/course.git"],
)
def test_binder_address_on_github(repository):
    assert binder_address(repository, "labs/a.ipynb") == (
        "https://mybinder.org/v2/gh/ada/course/HEAD?urlpath=lab%2Ftree%2Flabs%2Fa.ipynb"
    )
    assert colab_address(repository, "labs/a.ipynb") == (
        "https://colab.research.google.com/github/ada/course/blob/main/colab/labs/a.ipynb"
    )


def test_binder_address_elsewhere():
    address = binder_address("https://git.example.org/a/b", "c.md")
    assert "/v2/git/https%3A%2F%2Fgit.example.org%2Fa%2Fb/HEAD" in address
    assert colab_address("https://git.example.org/a/b", "c.md") is None


@pytest.mark.parametrize(
    "repository", ["course", "git@github.com:a/b", "https://a:b@example.org/c"]
)
def test_an_address_that_binder_cannot_use_is_refused(repository):
    with pytest.raises(ConfigError, match="TRANSPORT_REPOSITORY"):
        binder_address(repository, "c.md")


def test_the_cache_is_named_after_the_source_alone(tmp_path):
    (tmp_path / "view").mkdir()
    names = []
    for file, text in [("a.py", "1"), ("a.py", "2"), ("view/b.js", "3"), ("a.pyc", "4")]:
        (tmp_path / file).write_text(text)
        names.append(fingerprint(tmp_path))
    assert len(set(names[:3])) == 3 and names[3] == names[2]
