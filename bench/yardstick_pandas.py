"""The yardstick: the least that a pandas script could do with the bookings.

It multiplies floats by a made-up rate and prints as many lines as a settlement would. It checks nothing.
"""

import sys

import pandas as pd

COLUMNS = [
    *("month", "operator", "shipper", "charge", "booking", "point", "site", "direction"),
    *("quantity", "quantity_unit", "amount", "currency"),
]

bookings = pd.read_csv(f"{sys.argv[1]}/bookings.csv")
bookings["quantity"] = (bookings["capacity"] * 0.024).round(3)
charged = [
    bookings.assign(charge="capacity"),
    bookings[bookings["operator"] == "eustream"].assign(charge="neutrality"),
    bookings.dropna(subset="premium").assign(charge="premium"),
]
lines = pd.concat(charged).assign(month="2019-01", site="", quantity_unit="MWh/d", currency="EUR")
lines["amount"] = (lines["quantity"] * 0.86).round(2)
lines.to_csv(sys.stdout, columns=COLUMNS, index=False)
