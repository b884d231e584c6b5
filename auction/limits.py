"""How much input gascap takes. Each limit is far above real use; docs/files.md states them."""

FILE_BYTES = 512 * 2**20
SMALL_FILE_BYTES = 8 * 2**20  # tariff and auction files
MESSAGE_BYTES, MESSAGE_DEPTH = 32 * 2**20, 16  # of an Edig@s message
UNPACKED_BYTES = 256 * 2**20
PLANNED_YEARS, PLANNED_LEGS = 15, 10  # a yearly auction offers no more gas years
ROWS = 5_000_000
COLUMNS = 256
DIGITS = 30
TEXT_LENGTH = 200
FIRST_YEAR, LAST_YEAR = 1990, 2100
ROUNDS = 1_000
BODY_BYTES = 8 * 2**20
BATCH_MONTHS = 25_000  # that the totals of one batch of quotes run over
BATCH = 10_000  # requests or rows in one body
FAULTS_OF_A_KIND = 1_000
HEAVY_JOBS = 4  # at once on one worker
FAILED_KEYS = 30  # in a minute, from one address on one worker
UPLOADED_FILES = 50
