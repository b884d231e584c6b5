"""Our choices where a decision is silent or unclear. Derivations quote them, and docs/rules.md lists them."""

READINGS = {
    "instalments": "Each gas day carries its share of the price, and a month pays the rounded total through its "
    "last day less the rounded total before its first, so that the months add up to the price.",
    "transfer-payer": "The buyer of a booking's capacity pays for it at the seller's rate and premium, and gets its "
    "refunds. Each of the booking's lines is shared by the capacity that each shipper owned on each day. The seller "
    "pays the rest, so the parts add up to the cent.",
    "curtailment-shares": "A curtailment takes interruptible capacity before firm, and each kind pro rata. A cut of "
    "some hours counts as those hours' share of the booking's day.",
    "eustream-decision": "A contract falls under the decision that it names, else one that covers contracts by "
    "the day they were concluded, else the one that covers its term's first day, and stays under it to its end.",
    "eustream-indexed-rounding": "An indexed initial rate is rounded each year to the decimals of its table.",
    "eustream-quarters": "A term of quarters counts its months, also when there are four.",
    "eustream-months-apart": "Each booking of months is a term of its own, also beside others of its contract.",
    "eustream-months-joined": "Consecutive months of one contract form one term, whenever each was booked.",
    "eustream-quarters-joined": "Consecutive quarters of one contract, booked on one day, form one term, as they do "
    "under ÚRSO 0021/2017/P.",
    "eustream-quarters-apart": "Each booking of quarters is a term of its own, because this decision joins none.",
    "eustream-part-years": "Where overlapping years make a term of no whole number of years, its months count ÷ 12.",
    "eustream-incremental": "The coefficient multiplies the rounded final rate, which is then rounded again.",
    "eustream-neutrality": "Allocated capacity is what is held on the gas day, whenever it was booked. Contracts "
    "under a decision with no neutrality charge are exempt.",
    "eustream-neutrality-since": "Capacity that was allocated before the neutrality charge began does not pay it. "
    "It counts as allocated on its `booked` day, else on its term's first day.",
    "eustream-simultaneous": "The cheaper direction is the cheaper per gas day, and the entry in a tie. Several "
    "bookings in one direction are matched earliest first, each unit once.",
    "eustream-flow-decision": "A flow falls under the decision of the shipper's latest-starting booking in force "
    "at that point and direction, else under the one that covers the day.",
    "eustream-overrun": "The decisions defer to a decree whose annex we lack. The formula is that of its "
    "successor, ÚRSO decree 147/2024 § 9(14), and is unconfirmed for earlier years.",
    "eustream-ceghix": "The CEGHIX fallbacks of ÚRSO 0021/2017/P also apply under the 2015 tariffs.",
    "eustream-holidays": "Working days are Monday to Friday, less Slovakia's public holidays, and the gas day counts.",
    "net4gas-rounding": "A reserve price is rounded like the price steps, and paid as rounded.",
    "net4gas-energy": "A within-day booking pays the day's price on the energy of the hours that it runs.",
    "net4gas-whole-day": "A within-day booking pays a whole day on its daily capacity, which is 24 × its hourly rate.",
    "net4gas-premium": "An interruptible day or within-day booking pays its premium, though points 1.9 and 1.10 "
    "name only the reserve price.",
    "net4gas-escalation": "Both indices are index numbers, previous year = 100, filed under the year of their April.",
    "net4gas-per_day": "Cpp is one gas day's share of the product's price.",
    "net4gas-whole_product": "Cpp is the whole product's price, and a period's refunds are capped at that price.",
    "net4gas-fallback": "A missing gas price or exchange rate falls back to an earlier one only for a limited "
    "number of days. Past that the gas price is the market operator's latest, and the exchange rate is an error.",
    "net4gas-fallback-unlimited": "A missing gas price or exchange rate falls back to the last one, however old.",
    "plinovodi-rounded-once": "A reserve price is rounded once, after all its factors.",
    "plinovodi-rounded-each": "Each multiplication in a reserve price is rounded, by Official Gazette 8/20.",
    "plinovodi-within-day": "The within-day multiplier is that of Table 5, not the daily one to which Article 22 "
    "points. Published auctions agree.",
    "plinovodi-framework": "No factor applies to the framework fee.",
    "plinovodi-framework-factored": "The framework fee takes its site's factors. The consumption group goes by the "
    "site's largest total of daily capacity in the month.",
    "plinovodi-booked": "The discount is on all the capacity that was booked.",
    "plinovodi-curtailed": "The discount is on the capacity that was withdrawn.",
    "plinovodi-cap": "The discount covers every product, and is capped at the booking's capacity line of the month.",
    "plinovodi-overrun": "Quarterly and day-ahead capacity count as booked.",
    "plinovodi-overrun-unfactored": "No consumption-group factor applies to an overrun, as the act was first written.",
    "plinovodi-overrun-factored": "An overrun takes the factor of the consumption group, by Official Gazette 8/20. "
    "The group goes by all the capacity that is booked at the site that day.",
    "plinovodi-unused-largest": "Rows that name one booking on one day speak of the same unused capacity, so the "
    "largest counts.",
    "plinovodi-unused-added": "Rows that name one booking on one day speak of separate parts of it, which add up "
    "to at most the whole booking.",
    "plinovodi-interest": "Interest is simple, by the day over the days of its year, through the day of payment.",
    "tar-refund": "The refund is on all the capacity that was booked, however deep the cut, and has no cap.",
    "bundle-rate": "A side in another currency converts at the last rate published before the auction starts, by "
    "preference the European Central Bank's. A rate more than 7 days older than the auction is refused.",
    "bundle-conversion": "A price in another currency or unit is converted exactly, and rounded to 10 decimals "
    "only if its decimals never end.",
}
