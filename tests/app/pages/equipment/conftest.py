from tests.support.record_pages import store

__all__ = ["store"]
