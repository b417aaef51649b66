import gc
import signal

import pytest

# As in the `lsdop` command. With the default, Python scans all loaded modules again and again while numba
# compiles.
gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def _neutral_environment():
    """Keep a developer's own settings, a scheduler above all, out of the tests."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("LSDOP_WORKERS", "LSDOP_SCHEDULER", "LSDOP_TRACEBACK", "HYDRA_FULL_ERROR"):
            patch.delenv(name, raising=False)
        patch.setenv("DVC_NO_ANALYTICS", "1")
        yield


@pytest.fixture(autouse=True, scope="session")
def _ctrl_c_interrupts():
    """A shell's background job starts with Ctrl-C ignored, and a test that sends it would wait for ever."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
