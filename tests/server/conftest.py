import pytest

from tests.support.editor import PROFILES, Editor


@pytest.fixture
async def start():
    """Starts servers, and stops them after the test."""
    editors = []

    async def starter(*arguments, **settings):
        editors.append(await Editor.start(*arguments, **settings))
        return editors[-1]

    yield starter
    for each in editors:
        await each.stop()


@pytest.fixture
async def editor(start):
    return await start()


@pytest.fixture(params=PROFILES)
async def any_editor(request, start):
    return await start(request.param)
