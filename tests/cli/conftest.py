import pytest

from crashdesk import save


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Saves a project in the working folder, which is a temporary one, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def saved(project):
        save(project, "plan.crashdesk")
        return "plan.crashdesk"

    return saved


@pytest.fixture
def plan(saved, diamond):
    return saved(diamond)
