# A hot stream must be cooled and a cold one heated. An exchanger between them saves steam and cooling
# water but costs area. Each unit comes from one of three size ranges with a concave cost curve of its
# own, so the cost of area is piecewise concave and jumps between the pieces.
#
#   hot:  480 K --> exchanger --> cooler --> 330 K
#   cold: 320 K --> exchanger --> heater --> 500 K
#
# Try --set steam_price=20 to see heat recovery shrink.
description: Size a heat exchanger network whose costs are piecewise concave.

sets:
  UNITS: [exchanger, cooler, heater]
  SIZES: [small, medium, large]
  ENDS: [hot_end, cold_end]

parameters:
  hot_rate: 10                  # heat capacity flows, kW/K
  cold_rate: 8
  steam_price: 80               # per kW and year
  water_price: 20
  transfer[u in UNITS]: {exchanger: 1.2, cooler: 0.5, heater: 1.0}    # kW/(m2 K)
  least_area[k in SIZES]: [0, 10, 25]                                 # m2
  most_area[k in SIZES]: [10, 25, 60]
  base_cost[k in SIZES]: [3000, 12000, 26000]
  area_cost[k in SIZES]: [2800, 1500, 600]

variables:
  duty[u in UNITS]: [0, 1500]                   # kW
  area[u in UNITS]: [0, 60]
  approach[u in UNITS, e in ENDS]: [5, 230]     # temperature differences at the two ends, K
  hot_between: [330, 480]                       # the streams as they leave the exchanger
  cold_between: [320, 500]

expressions:
  mean_difference[u in UNITS]: lmtd(approach[u, hot_end], approach[u, cold_end])

minimize: steam_price*duty[heater] + water_price*duty[cooler]

constraints:
  recovery: hot_rate*(480 - hot_between) == duty[exchanger] == cold_rate*(cold_between - 320)
  cooling: duty[cooler] == hot_rate*(hot_between - 330)
  heating: duty[heater] == cold_rate*(500 - cold_between)
  exchanger_hot: approach[exchanger, hot_end] == 480 - cold_between
  exchanger_cold: approach[exchanger, cold_end] == hot_between - 320
  cooler_hot: approach[cooler, hot_end] == hot_between - 310          # water goes from 295 to 310 K
  cooler_cold: approach[cooler, cold_end] == 330 - 295
  heater_hot: approach[heater, hot_end] == 540 - 500                  # steam condenses at 540 K
  heater_cold: approach[heater, cold_end] == 540 - cold_between
  sizing[u in UNITS]: duty[u] <= transfer[u]*area[u]*mean_difference[u]

disjunctions:
  price_range[u in UNITS]:
    terms:
      size[k in SIZES]:
        cost: base_cost[k] + area_cost[k]*area[u]^0.6
        constraints:
          range: least_area[k] <= area[u] <= most_area[k]

# Confirmed with SCIP on a big-M reformulation.
expect:
  status: optimal
  objective: 83587.02
  booleans: {'size[exchanger,large]': true, 'size[cooler,medium]': true, 'size[heater,small]': true}
