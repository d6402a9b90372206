# Which warehouses should open, and which towns should each serve? Handling has economies of scale, so
# its cost is concave. The data are invented, and come from CSV tables in both layouts: a row for each
# member, and a matrix.
#
# Try --set freight=0.01 to see the warehouses merge.
description: Locate warehouses with economies of scale, from CSV data.

sets:
  SITES: {csv: data/sites.csv}                      # the table's first column
  TOWNS: {csv: data/towns.csv}

parameters:
  rent[s in SITES]: {csv: data/sites.csv}           # the column headed rent
  capacity[s in SITES]: {csv: data/sites.csv}
  demand[t in TOWNS]: {csv: data/towns.csv}
  distance[s in SITES, t in TOWNS]: {csv: data/distances.csv}
  freight: 0.08                                     # for each tonne and km
  handling: 14

variables:
  shipped[s in SITES, t in TOWNS]: 0 .. demand[t]
  throughput[s in SITES]: 0 .. capacity[s]

minimize: freight*sum(distance[s, t]*shipped[s, t] for s in SITES for t in TOWNS)

constraints:
  served[t in TOWNS]: sum(shipped[s, t] for s in SITES) == demand[t]
  handled[s in SITES]: sum(shipped[s, t] for t in TOWNS) == throughput[s]

disjunctions:
  warehouse[s in SITES]:
    terms:
      open:
        cost: rent[s] + handling*sqrt(throughput[s])
      closed:
        - throughput[s] == 0

# Confirmed with SCIP on a big-M reformulation.
expect:
  status: optimal
  objective: 989.6835
  booleans: {'open[harbour]': true, 'open[junction]': false, 'open[airfield]': true}
