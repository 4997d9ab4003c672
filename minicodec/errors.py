"""The errors that minicodec raises on purpose. Each message names a cause and a mend."""


class MinicodecError(ValueError):
    """A bad file, setting or estimator."""


class StreamError(MinicodecError):
    """A coded stream is damaged or cut short."""


class UnsupportedError(StreamError):
    """A stream uses an MPEG-4 tool that minicodec leaves out."""


class SettingError(MinicodecError):
    """An option is out of range, or does not go with another."""
