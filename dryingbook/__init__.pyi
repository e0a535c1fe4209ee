from .errors import InputError, NeverReachedError, RangeWarning

__all__ = ["InputError", "NeverReachedError", "RangeWarning"]
