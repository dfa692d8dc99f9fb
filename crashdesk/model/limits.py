"""The largest project that we accept. Each figure is well above real use."""

from decimal import Decimal

MAX_ACTIVITIES = 200_000
MAX_LINKS = 1_000_000
MAX_MODES = 1_000
MAX_PERIODS = 10_000_000
MAX_MONEY = Decimal(10) ** 13
MAX_CALENDAR_YEARS = 300
MAX_CREW = 10_000
MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_NESTING = 100
