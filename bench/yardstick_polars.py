"""The job of the pandas yardstick in Polars, on every core, and with the lines in order."""

import sys

import polars as pl

bookings = pl.read_csv(f"{sys.argv[1]}/bookings.csv", schema_overrides={"premium": pl.Float64})
charged = {
    "capacity": bookings,
    "neutrality": bookings.filter(operator="eustream"),
    "premium": bookings.drop_nulls("premium"),
}
quantity = (pl.col("capacity") * 0.024).round(3)
lines = pl.concat(
    rows.select(
        pl.lit("2019-01").alias("month"),
        "operator",
        "shipper",
        pl.lit(charge).alias("charge"),
        "booking",
        "point",
        pl.lit("").alias("site"),
        "direction",
        quantity=quantity,
        quantity_unit=pl.lit("MWh/d"),
        amount=(quantity * 0.86).round(2),
        currency=pl.lit("EUR"),
    )
    for charge, rows in charged.items()
)
lines.sort("operator", "shipper", "charge", "booking").write_csv(sys.stdout.buffer)
