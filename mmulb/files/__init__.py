"""Reading and writing files."""

from mmulb.files.reader import InputWarning, read, read_result, understand
from mmulb.files.reading import Column, Reading

__all__ = ["Column", "InputWarning", "Reading", "read", "read_result", "understand"]
