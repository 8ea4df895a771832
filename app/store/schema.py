"""The tables, as the steps that lead from an empty file to the present version.

A released step is never edited: append another, and add a sample under tests/samples.
"""

APPLICATION_ID = int.from_bytes(b"WAVB", "big")

_ISSUED = "A certificate has been issued for this run, so it cannot change. Repeat the run."


def _forbid(name: str, event: str, message: str, when: str = "1") -> str:
    return (
        f"CREATE TRIGGER {name} BEFORE {event} WHEN {when} "
        f"BEGIN SELECT RAISE(ABORT, '{message}'); END"
    )


def _issued(run_id: str) -> str:
    return f"(SELECT status FROM runs WHERE id = {run_id}) = 'issued'"


CERTIFICATE_FIXED = _forbid(
    "certificate_fixed", "UPDATE ON certificates", "A certificate never changes."
)

_VERSION_1 = (
    # The columns from `started_at` on only serve listing and searching.
    """CREATE TABLE runs (
        id TEXT PRIMARY KEY,
        status TEXT NOT NULL,
        finished TEXT,
        body TEXT NOT NULL,
        started_at REAL NOT NULL,
        method TEXT NOT NULL,
        simulated INTEGER NOT NULL,
        item TEXT NOT NULL DEFAULT '{}',
        item_key TEXT NOT NULL DEFAULT '',
        words TEXT NOT NULL DEFAULT ''
    )""",
    "CREATE INDEX runs_by_search ON runs (started_at, status, method, simulated, words)",
    "CREATE INDEX runs_by_item ON runs (item_key)",
    """CREATE TABLE attempts (
        id INTEGER PRIMARY KEY,
        run_id TEXT NOT NULL REFERENCES runs,
        step TEXT NOT NULL,
        status TEXT NOT NULL,
        superseded_by TEXT NOT NULL,
        superseded_at TEXT,
        body TEXT NOT NULL
    )""",
    "CREATE INDEX attempts_by_run ON attempts (run_id)",
    "CREATE UNIQUE INDEX one_accepted ON attempts (run_id, step) WHERE status = 'accepted'",
    """CREATE TABLE readings (
        id INTEGER PRIMARY KEY,
        attempt_id INTEGER NOT NULL REFERENCES attempts,
        body TEXT NOT NULL
    )""",
    "CREATE INDEX readings_by_attempt ON readings (attempt_id)",
    # What an attempt rests on: an entry of the register, or the run behind an entry's data.
    """CREATE TABLE reliance (
        kind TEXT NOT NULL,
        target TEXT NOT NULL,
        attempt_id INTEGER NOT NULL REFERENCES attempts,
        PRIMARY KEY (kind, target, attempt_id)
    ) WITHOUT ROWID""",
    """CREATE TABLE points (
        run_id TEXT NOT NULL REFERENCES runs,
        position INTEGER NOT NULL,
        label TEXT NOT NULL,
        frequency_hz REAL NOT NULL,
        quantity TEXT NOT NULL,
        value REAL NOT NULL,
        uncertainty REAL NOT NULL,
        unit TEXT NOT NULL,
        body TEXT NOT NULL,
        PRIMARY KEY (run_id, position)
    )""",
    """CREATE TABLE certificates (
        number TEXT PRIMARY KEY COLLATE NOCASE,
        run_id TEXT NOT NULL REFERENCES runs,
        issued TEXT NOT NULL,
        issued_at REAL NOT NULL,
        amends TEXT UNIQUE COLLATE NOCASE,
        record TEXT NOT NULL,
        pdf BLOB NOT NULL
    )""",
    "CREATE INDEX certificates_by_run ON certificates (run_id, issued_at, number)",
    "CREATE INDEX certificates_by_time ON certificates (issued_at)",
    """CREATE TABLE numbering (
        prefix TEXT NOT NULL COLLATE NOCASE,
        year INTEGER NOT NULL,
        last INTEGER NOT NULL,
        PRIMARY KEY (prefix, year)
    )""",
    # The register, the benches, the laboratory and the settings.
    """CREATE TABLE documents (
        shelf TEXT NOT NULL,
        key TEXT NOT NULL,
        body TEXT NOT NULL,
        PRIMARY KEY (shelf, key)
    )""",
    _forbid("reading_fixed", "UPDATE ON readings", "A reading is never changed."),
    _forbid("reading_kept", "DELETE ON readings", "A reading is never deleted."),
    _forbid("attempt_kept", "DELETE ON attempts", "An attempt is never deleted."),
    _forbid("run_kept", "DELETE ON runs", "A run is never deleted."),
    CERTIFICATE_FIXED,
    _forbid("certificate_kept", "DELETE ON certificates", "A certificate is never deleted."),
    _forbid(
        "attempt_fixed",
        "UPDATE OF body ON attempts",
        "This step has ended, so it cannot change. Redo the step.",
        "OLD.status IN ('accepted', 'superseded')",
    ),
    _forbid(
        "issued_run", "UPDATE OF status, finished, body ON runs", _ISSUED, "OLD.status = 'issued'"
    ),
    _forbid("issued_new_attempt", "INSERT ON attempts", _ISSUED, _issued("NEW.run_id")),
    _forbid("issued_attempt", "UPDATE ON attempts", _ISSUED, _issued("OLD.run_id")),
    _forbid("issued_new_point", "INSERT ON points", _ISSUED, _issued("NEW.run_id")),
    _forbid("issued_point_fixed", "UPDATE ON points", _ISSUED, _issued("OLD.run_id")),
    _forbid("issued_point_kept", "DELETE ON points", _ISSUED, _issued("OLD.run_id")),
    _forbid(
        "issued_new_reading",
        "INSERT ON readings",
        _ISSUED,
        _issued("(SELECT run_id FROM attempts WHERE id = NEW.attempt_id)"),
    ),
)

_VERSION_2 = (
    # The headline in words, where it is stated as a bound.
    "ALTER TABLE points ADD COLUMN bound TEXT NOT NULL DEFAULT ''",
    """CREATE TABLE digests (
        number TEXT PRIMARY KEY COLLATE NOCASE,
        record TEXT NOT NULL,
        pdf TEXT NOT NULL
    )""",
    # A withdrawal; or a replacement by a certificate that this station does not hold.
    """CREATE TABLE endings (
        number TEXT NOT NULL COLLATE NOCASE,
        replaced_by TEXT NOT NULL,
        time TEXT NOT NULL,
        authoriser TEXT NOT NULL,
        reason TEXT NOT NULL,
        PRIMARY KEY (number, replaced_by)
    )""",
    # The laboratory's profiles and template. Only a backup has rows here.
    """CREATE TABLE files (
        path TEXT PRIMARY KEY,
        sha256 TEXT NOT NULL,
        content BLOB NOT NULL
    )""",
    _forbid("digest_fixed", "UPDATE ON digests", "A digest never changes."),
    _forbid("digest_kept", "DELETE ON digests", "A digest is never deleted."),
    _forbid("ending_fixed", "UPDATE ON endings", "A withdrawal never changes."),
    _forbid("ending_kept", "DELETE ON endings", "A withdrawal is never undone."),
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (_VERSION_1, _VERSION_2)
