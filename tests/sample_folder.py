"""The folder that each test works in. Putting the last one in order is much quicker than a new copy."""

import os
import shutil
from itertools import count

from support import SAMPLES

_FILES = {path.relative_to(SAMPLES): path.read_bytes() for path in SAMPLES.rglob("*") if path.is_file()}
_LONG_AGO = 1_000_000_000  # a time of writing that any edit changes


class SampleFolder:
    def __init__(self, parent):
        self._paths = (parent / f"test-{number}" for number in count())
        self._path = next(self._paths)
        self._path.mkdir()
        self._as_written = {}  # the state of each sample, by its name
        self._folders = {str(name.parent) for name in _FILES}

    def as_new(self):
        """It gets a new path, so that nothing that was remembered of the last test's files applies."""
        self._path = self._path.rename(next(self._paths))
        untouched = set(self._cleared(""))
        for name, content in _FILES.items():
            if str(name) not in untouched:
                path = self._path / name
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(content)
                os.utime(path, (_LONG_AGO, _LONG_AGO))
                self._as_written[str(name)] = _state(path.lstat())
        return self._path

    def _cleared(self, folder):
        """Remove all but the untouched samples, and yield their names."""
        for entry in list(os.scandir(self._path / folder)):
            name = os.path.join(folder, entry.name)
            if entry.is_dir(follow_symlinks=False):
                if name in self._folders:
                    yield from self._cleared(name)
                else:
                    shutil.rmtree(entry)
            elif _state(entry.stat(follow_symlinks=False)) == self._as_written.get(name):
                yield name
            else:
                os.unlink(entry)


def _state(stat):
    return stat.st_mtime_ns, stat.st_size, stat.st_mode
