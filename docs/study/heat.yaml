description: Choose and size the heat sources of a small town for a winter's day. Made-up data.
sets:
  T: {xlsx: heat.xlsx, sheet: Day}
  S: {xlsx: heat.xlsx, sheet: Sources}
parameters:
  load[t in T]: {xlsx: heat.xlsx, sheet: Day}
  capex[s in S]: {xlsx: heat.xlsx, sheet: Sources}
  fuel[s in S]: {xlsx: heat.xlsx, sheet: Sources}
  emits[s in S]: {xlsx: heat.xlsx, sheet: Sources}
variables:
  size[s in S]: [0, 25]
  heat[s in S, t in T]: [0, 25]
expressions:
  cost: sum(capex[s]*size[s]^0.7 + 3*sum(fuel[s]*heat[s, t] for t in T) for s in S)
  co2: 3*sum(emits[s]*heat[s, t] for s in S for t in T)
minimize: [cost, co2]
constraints:
  serve[t in T]: sum(heat[s, t] for s in S) == load[t]
  capacity[s in S, t in T]: heat[s, t] <= size[s]
disjunctions:
  invest[s in S]:
    terms:
      built: ["size[s] >= 4"]
      not built: ["size[s] == 0"]
labels:
  cost: Cost (EUR a day)
  co2: Emissions (t a day)
  size: Size (MW)
  heat: Heat (MW)
  S: Source
  T: Time
cases:
  dear_gas: {set: {"fuel[boiler]*": 1.5}}
  outage: {fix: {"heat[boiler, 2027-01-12 06:00..2027-01-12 09:00]": 0}}
