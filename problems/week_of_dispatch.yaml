# When should two engines run, hour by hour for a week, if they sell their power and must cover a demand for
# heat, with a boiler and a store? Their fuel use is curved, and each start is paid for. The week repeats, so
# the store ends as it began. The data are invented.
#
# Scales by --set hours=672. The store and the starts make a chain, which is solved in windows: see
# docs/large-models.md.
description: Dispatch two engines, a boiler and a heat store for a week.

sets:
  T: 1..hours
  E: [small, large]

parameters:
  hours: 168
  heat[t in T]: 9 + 3*cos(2*pi*(t - 7)/24) + 1.5*sin(t/11)                         # MW
  price[t in T]: 62 + 28*sin(2*pi*(t - 8)/24) + 9*sin(t/3.1) + 12*cos(t/19)        # for each MWh
  power[e in E]: [2.5, 4.5]                                                        # MW at full load
  start_cost[e in E]: [60, 110]
  gas: 34

variables:
  load[e in E, t in T]: [0, 1]
  fuel[e in E, t in T]: [0, 15]
  made[e in E, t in T]: [0, 6]
  start[e in E, t in T]: [0, 1]
  boiler[t in T]: [0, 16]
  level[t in T]: [0, 20]

minimize: >
  sum(gas*fuel[e, t] - price[t]*power[e]*load[e, t] + start_cost[e]*start[e, t] for e in E for t in T)
  + gas/0.9*sum(boiler[t] for t in T)

constraints:
  store[t in T]: >
    level[t] == 0.99*level[hours if t == 1 else t - 1] + sum(made[e, t] for e in E) + boiler[t] - heat[t]
  starting[e in E, t in T if t > 1]: start[e, t] >= on[e, t] - on[e, t - 1]

disjunctions:
  engine[e in E, t in T]:
    terms:
      on:
        - load[e, t] >= 0.4
        - fuel[e, t] == 2.4*power[e]*(0.1 + 1.1*load[e, t] - 0.2*load[e, t]^2)
        - made[e, t] == 1.1*power[e]*load[e, t]^0.8
      not on:
        - load[e, t] == 0
        - fuel[e, t] == 0
        - made[e, t] == 0

# Confirmed with --without decomposition.
expect:
  status: optimal
  objective: 29875.56
