"""The words by which people mark headings, totals, units, notes and missing values.

A word is only evidence. No row that could be data is left out in silence on the strength of one alone.
"""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.casefold().split())


TOTALS = _words(
    """total totals subtotal subtotals grandtotal sum sums summe gesamt insgesamt gesamtsumme gesamtergebnis
    zwischensumme teilsumme somme totaux totale subtotale somma suma totales soma totaal subtotaal eindtotaal
    totalt summa totalsumma yhteensä razem ogółem celkem součet spolu összesen toplam ukupno jumlah tổng итого
    итог всего сумма разом σύνολο المجموع الإجمالي कुल 合计 总计 小计 合計 總計 総計 小計 합계 총계 소계"""
)
MAYBE_TOTALS = _words("all overall alle ergebnis tous ensemble todos tutti Σ ∑")
"""These are common as members too, so they mark a total only where it adds up."""

BESIDE_TOTALS = _words("grand sub sous of for all général general generale geral complessivo общий")
AVERAGES = _words("average avg mean mittelwert durchschnitt moyenne media média promedio gemiddelde Ø")
STATISTICS = _words("min max minimum maximum median count")

HEADINGS = _words(
    """name id code key label index item member type kind category group site plant location place city town
    region zone country area node depot warehouse store customer supplier product material component part
    sku unit machine generator resource job task order worker employee shift scenario case sample period time
    timestamp date day hour week month year size from to origin destination ort standort stadt werk kunde
    produkt artikel anlage datum zeit monat jahr nom ville produit usine nombre ciudad producto nome"""
)
ROW_NUMBERS = re.compile(r"|#|n[or°º]\.?|row|line|pos\.?|lfd\.? ?nr\.?|unnamed: 0", re.IGNORECASE)

MISSING = re.compile(
    r"[-–—?.…\"〃]+|n[./]?a\.?|n\.?[dv]\.|k\.a\.|nan|null|none|tb[acd]|unknown|missing|\((blank|empty|leer)\)",
    re.IGNORECASE,
)
NO_UNIT = re.compile(r"|[-–—]+|(units?|uom|einheit|unité|unidad):?|\(.*\)|\[.*\]", re.IGNORECASE)
UNIT = re.compile(
    r"\(.*\)|\[.*\]|.*[/%°²³$€£¥].*|in \S+|[kMGTm]?(W|Wh|J|t|g|m|l|L|Pa|V|VA|s)|[kM]?(EUR|USD|GBP|CHF)"
    r"|K|h|d|min|bar|mol|m[23]|deg ?[CF]|ppm|pcs|lbs?|ft|(hour|day|year|ton|tonne|piece|unit)s?"
)
NOTE = re.compile(
    r"(data )?(sources?|notes?|remarks?|comments?|legend|nb|n\.b\.|quellen?|hinweis|anmerkung|stand|fuente"
    r"|notas?|fonte|remarque|bron|(last )?(updated|exported|generated|printed|prepared|created)( \w+)?) ?:.*",
    re.IGNORECASE | re.DOTALL,
)
FOOTNOTE = re.compile(r"([*†‡¹²³]+\)?|//|©|\(?\d\)|\[\d\]) ?\w.*", re.DOTALL)
RULE = re.compile(r"[-=_*`~+:]{3,}")
"""A line that is drawn with signs."""
