"""A base for the classes that have cached properties and are sent to a job."""


class Sendable:
    """A base class that can be pickled while another thread fills a cached property, which adds to its attributes."""

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__.copy()
