"""The log file."""

import logging
from logging.handlers import RotatingFileHandler
from pathlib import Path

from app.home import data_folder
from core.version import VERSION


def log_path() -> Path:
    return data_folder() / "wavebench.log"


def start_log() -> logging.Handler:
    # Opened at the first entry; the logging module reports a full disk without raising.
    handler = RotatingFileHandler(
        log_path(), maxBytes=2_000_000, backupCount=3, encoding="utf-8", delay=True
    )
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.getLogger().addHandler(handler)
    for package in ("app", "hardware"):
        logging.getLogger(package).setLevel(logging.INFO)
    logging.getLogger(__name__).info("Wavebench %s started", VERSION)
    return handler
