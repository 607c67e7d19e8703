"""Makes every `*.cert` file a pytest test. The checker is imported only when one is run."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import pytest

import verifier

# TLS certificates, in PEM or DER, share our suffix.
_TLS_OPENINGS = (b"-----BEGIN ", b"\x30\x82")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() != ".cert" or _is_tls(file_path):
        return None
    return CertificateFile.from_parent(parent, path=file_path)


def _is_tls(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(16).startswith(_TLS_OPENINGS)
    except OSError:
        return False  # The test then fails, and says why.


class CertificateFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield CertificateItem.from_parent(self, name="check")


class CertificateItem(pytest.Item):
    def runtest(self) -> None:
        result = verifier.check(self.path)
        if result.passed:
            return
        from click import unstyle

        from verifier.base.terminal_text import printable
        from verifier.report.terminal import gist, render

        # The first line is what pytest's short summary shows.
        summary = printable(f"{result.verdict}: {gist(result)}")
        pytest.fail(f"{summary}\n\n{unstyle(render(result))}", pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.path.name
