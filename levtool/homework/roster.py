"""The class list, and finding a student on it by an id, an account or a team."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from levtool.homework.variants import same_id

# What Moodle drops from a name, or turns into a space, when it names a folder. It writes & as "amp;".
_NOT_IN_A_FOLDER_NAME = re.compile(r"""amp;|[\s_&<>"`|':\\/*?]""")
_ID_WORD = re.compile(r"[^\W_]+")
_MOST_WORDS = 30


class Account(NamedTuple):
    """A number that Canvas or Moodle puts in file names. It is unrelated to any other id of the student."""

    system: str
    number: str


@dataclass(frozen=True)
class Member:
    """A student on the roster, with every id that it knows them by."""

    id: str
    aliases: frozenset[str]
    row: int
    account: Account | None = None


@dataclass(frozen=True)
class Roster:
    """The class list. One from a course system keeps its `rows`, to be filled in and sent back."""

    members: tuple[Member, ...]
    system: str | None = None  # whose file can be filled in
    rows: Sequence[Sequence[str]] = ()
    grade_column: int | None = None  # in a Moodle worksheet, as are the next two
    comments_column: int | None = None
    team_column: int | None = None  # if its header shows it
    notes: tuple[str, ...] = ()

    def called(self, name: str) -> list[Member]:
        """Those who go by this id or email address. A student's own id comes before another's alias."""
        name = same_id(name)
        members = self._by_alias.get(name) or self._by_alias.get(name.partition("@")[0], [])
        return [member for member in members if same_id(member.id) == name] or members

    def named_in(self, file_name: str) -> dict[Member, str]:
        """Those who have an id among the words of a file's name, each with that id."""
        words = _ID_WORD.findall(same_id(file_name))[:_MOST_WORDS]
        named = {}
        for first, last in combinations(range(len(words) + 1), 2):
            for member, alias in self._by_words.get(tuple(words[first:last]), []):
                named[member] = alias
        return named

    def with_its_zeros(self, name: str) -> str:
        """The id as the roster has it, if a spreadsheet has dropped the zeros in front: 0000037 for 37."""
        padded = self._padded_numbers.get(name.strip(), set())
        if len(padded) != 1 or self.called(name):
            return name
        return next(iter(padded))

    def holding(self, account: Account) -> list[Member]:
        """Those with this account. A plain list has no accounts, unless its ids are those numbers."""
        if not self._by_account:
            return self.called(account.number)
        member = self._by_account.get(account)
        return [member] if member else []

    def may_be_named(self, member: Member, folder_name: str) -> bool:
        """Whether a Moodle folder's name shares a word with the student's name, or with "Participant"."""
        if self.grade_column is None:
            return True
        names = _words(" ".join(self.rows[member.row][:2]))
        in_folder = _words(folder_name)
        return not in_folder or not set(names).isdisjoint(in_folder) or "".join(in_folder) in "".join(names)

    def is_late(self, member: Member) -> bool:
        """Whether the Status in a Moodle worksheet says so, in English."""
        if self.grade_column is None or "Status" not in self.rows[0]:
            return False
        return bool(re.search(r"\blate\b", self.rows[member.row][self.rows[0].index("Status")]))

    def team_column_for(self, folder_names: set[str]) -> int | None:
        """Moodle's Group column. In a language that is not known, it is the one that names the folders."""
        if self.grade_column is None or self.team_column is not None:
            return self.team_column
        wanted = {team_key(name) for name in folder_names} - {""}

        def folders_named(column: int) -> int:
            return len(wanted & {team_key(row[column]) for row in self.rows[1:]})

        # Column 1 has the students' names, and wins a tie.
        best = max(range(1, self.grade_column), key=folders_named, default=1)
        return best if best > 1 else None

    @cached_property
    def _by_alias(self) -> dict[str, list[Member]]:
        members: dict[str, list[Member]] = {}
        for member in self.members:
            for alias in member.aliases:
                members.setdefault(alias, []).append(member)
        return members

    @cached_property
    def _by_words(self) -> dict[tuple[str, ...], list[tuple[Member, str]]]:
        """Ids such as "5" are left out, since "Homework 5" would name that student."""
        members: dict[tuple[str, ...], list[tuple[Member, str]]] = {}
        for alias, called in sorted(self._by_alias.items(), key=lambda pair: len(pair[0])):
            if len(alias) > 2:
                members.setdefault(tuple(_ID_WORD.findall(alias)), []).extend(
                    (each, alias) for each in called
                )
        return members

    @cached_property
    def _padded_numbers(self) -> dict[str, set[str]]:
        numbers: dict[str, set[str]] = {}
        for alias in self._by_alias:
            if re.fullmatch(r"0+[1-9][0-9]*", alias):
                numbers.setdefault(alias.lstrip("0"), set()).add(alias)
        return numbers

    @cached_property
    def _by_account(self) -> dict[Account, Member]:
        return {member.account: member for member in self.members if member.account}


def team_key(name: str) -> str:
    """What a group's name in the worksheet and in its folder have in common."""
    return _NOT_IN_A_FOLDER_NAME.sub("", same_id(name))


def _words(name: str) -> list[str]:
    """Its words, without accents, apostrophes or numbers."""
    letters = (each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return re.findall(r"[^\W\d_]+", "".join(letters).lower().replace("'", ""))
