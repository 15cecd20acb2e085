from .answers import record as record
from .checking import check as check
